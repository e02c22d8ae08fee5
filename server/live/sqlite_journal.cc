// The format is described in docs/live-ledger.md. A change to it needs a new kFormat, a migration,
// and a fixture beside tests/e2e/journals/format-1.
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <mutex>
#include <system_error>
#include <utility>

#include "core/io/escape.h"
#include "core/status.h"
#include "server/live/journal.h"
#include "server/live/sqlite.h"

namespace kith::server {
namespace {

using transfers::kRowFields;
using transfers::TransferRow;

constexpr int64_t kFormat = 1;
constexpr int64_t kApplicationId = 0x4B697468;  // "Kith".
constexpr std::string_view kSchema = R"(
  CREATE TABLE transfers (
    position INTEGER PRIMARY KEY,
    id TEXT, source TEXT NOT NULL, target TEXT NOT NULL,
    amount TEXT, time TEXT, asset TEXT, symbol TEXT, sequence TEXT);
  CREATE TABLE state (folded INTEGER NOT NULL);
  INSERT INTO state VALUES (0);)";

constexpr size_t kRowsPerInsert = 32;
constexpr size_t kMostRowsRead = 1024;
constexpr size_t kMostBytesRead = size_t{2} << 20;

absl::Status SystemFailure(std::string_view action) {
  return FailedPrecondition("cannot be {}: {}", action, std::generic_category().message(errno));
}

// An open folder, and a lock on it that ends with the process at the latest.
class FolderLock {
 public:
  FolderLock() = default;
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock() {
    if (folder_ >= 0) close(folder_);
  }

  absl::Status Take(const std::string& path) {
    if (mkdir(path.c_str(), S_IRWXU | S_IRGRP | S_IXGRP) != 0 && errno != EEXIST)
      return SystemFailure("made");
    folder_ = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder_ < 0) return SystemFailure("opened as a folder");
    if (flock(folder_, LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK) return SystemFailure("locked");
      return FailedPrecondition("is in use by another server; each needs a --journal of its own");
    }
    // SQLite makes its files durable within the folder, but not the folder within its parent.
    if (const int parent = openat(folder_, "..", O_RDONLY | O_CLOEXEC); parent >= 0) {
      fsync(parent);
      close(parent);
    }
    return absl::OkStatus();
  }

 private:
  int folder_ = -1;
};

// Changes nothing in a database that is no journal of a known format.
absl::Status SetUp(Database& database) {
  KITH_ASSIGN_OR_RETURN(const int64_t tables,
                        database.Number("SELECT count(*) FROM sqlite_schema"));
  KITH_ASSIGN_OR_RETURN(const int64_t application, database.Number("PRAGMA application_id"));
  KITH_ASSIGN_OR_RETURN(const int64_t format, database.Number("PRAGMA user_version"));
  if (tables > 0 && application != kApplicationId) {
    return FailedPrecondition("holds a journal.db that is not a journal of Kith's");
  }
  if (format > kFormat) {
    return FailedPrecondition("has format {}, and this version reads up to {}; use a newer kithd",
                              format, kFormat);
  }
  KITH_RETURN_IF_ERROR(database.Run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL"));
  if (tables > 0) return absl::OkStatus();
  return database.Run(
      fmt::format("BEGIN; {} PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT", kSchema,
                  kApplicationId, kFormat));
}

std::string InsertOf(size_t rows) {
  std::string statement = "INSERT INTO transfers VALUES ";
  for (size_t row = 0; row < rows; ++row) statement += "(?,?,?,?,?,?,?,?,?),";
  statement.pop_back();
  return statement;
}

class SqliteJournal final : public Journal {
 public:
  explicit SqliteJournal(std::string folder) : folder_(std::move(folder)) {}

  absl::Status Open() {
    KITH_RETURN_IF_ERROR(lock_.Take(folder_));
    // With a leading "./", SQLite cannot take the path for a URI.
    const std::string path =
        fmt::format("{}{}/journal.db", folder_.starts_with('/') ? "" : "./", folder_);
    KITH_ASSIGN_OR_RETURN(writer_, Database::Open(path));
    KITH_RETURN_IF_ERROR(SetUp(*writer_));
    KITH_RETURN_IF_ERROR(ReadPositions());
    KITH_ASSIGN_OR_RETURN(insert_one_, writer_->Prepare(InsertOf(1)));
    KITH_ASSIGN_OR_RETURN(insert_many_, writer_->Prepare(InsertOf(kRowsPerInsert)));
    KITH_ASSIGN_OR_RETURN(reader_, Database::Open(path));
    KITH_ASSIGN_OR_RETURN(
        select_, reader_->Prepare(
                     "SELECT * FROM transfers WHERE position BETWEEN ? AND ? ORDER BY position"));
    return absl::OkStatus();
  }

  uint64_t folded() const override { return folded_; }
  uint64_t first() const override { return first_; }
  uint64_t last() const override { return last_; }

  absl::Status Append(std::span<const TransferRow* const> rows) override {
    if (const absl::Status status = Commit(rows); !status.ok()) {
      writer_->Run("ROLLBACK").IgnoreError();
      // If only the sync failed, a restart would find the whole batch in the log. Any other change
      // takes its place there.
      writer_->Run(fmt::format("PRAGMA user_version = {}", kFormat)).IgnoreError();
      return Named("cannot be written, so nothing was stored: ", status);
    }
    last_ += rows.size();
    return absl::OkStatus();
  }

  absl::Status Read(uint64_t from, uint64_t to, std::vector<TransferRow>& rows) const override {
    return Named("cannot be read: ", Select(from, std::min(to, from + kMostRowsRead - 1), rows));
  }

  absl::Status Named(std::string_view what, const absl::Status& status) const {
    if (status.ok()) return status;
    return {status.code(),
            fmt::format("the journal {} {}{}", io::Escape(folder_), what, Message(status))};
  }

 private:
  absl::Status ReadPositions() {
    KITH_ASSIGN_OR_RETURN(const int64_t folded, writer_->Number("SELECT folded FROM state"));
    KITH_ASSIGN_OR_RETURN(const int64_t least,
                          writer_->Number("SELECT min(position) FROM transfers"));
    KITH_ASSIGN_OR_RETURN(const int64_t most,
                          writer_->Number("SELECT max(position) FROM transfers"));
    if (folded < 0 || least < 0 || least > folded + 1 || (most > 0 && most < folded)) {
      return FailedPrecondition("has the rows {} to {}, but says that those up to {} are folded",
                                least, most, folded);
    }
    folded_ = folded;
    first_ = most > 0 ? least : folded + 1;
    last_ = std::max(folded, most);
    return absl::OkStatus();
  }

  absl::Status Commit(std::span<const TransferRow* const> rows) {
    KITH_RETURN_IF_ERROR(writer_->Run("BEGIN IMMEDIATE"));
    for (uint64_t position = last_; !rows.empty();) {
      const size_t count = rows.size() >= kRowsPerInsert ? kRowsPerInsert : 1;
      Statement& insert = count > 1 ? *insert_many_ : *insert_one_;
      int parameter = 0;
      for (const TransferRow* row : rows.first(count)) {
        insert.Bind(parameter++, static_cast<int64_t>(++position));
        for (const auto field : kRowFields) insert.Bind(parameter++, row->*field);
      }
      KITH_RETURN_IF_ERROR(insert.Step().status());
      rows = rows.subspan(count);
    }
    return writer_->Run("COMMIT");
  }

  absl::Status Select(uint64_t from, uint64_t to, std::vector<TransferRow>& rows) const {
    const std::lock_guard lock(reading_);
    const absl::Cleanup reset = [this] { select_->Reset(); };
    select_->Bind(0, static_cast<int64_t>(from));
    select_->Bind(1, static_cast<int64_t>(to));
    rows.resize(to - from + 1);
    size_t count = 0;
    for (size_t bytes = 0; count < rows.size() && bytes < kMostBytesRead; ++count) {
      KITH_ASSIGN_OR_RETURN(const bool has_row, select_->Step());
      if (!has_row || static_cast<uint64_t>(select_->Number(0)) != from + count) {
        return absl::DataLossError(fmt::format("the row at position {} is missing", from + count));
      }
      int column = 0;
      for (const auto field : kRowFields) rows[count].*field = select_->Text(++column);
      bytes += TextBytes(rows[count]);
    }
    rows.resize(count);
    return absl::OkStatus();
  }

  const std::string folder_;
  FolderLock lock_;
  uint64_t folded_ = 0;
  uint64_t first_ = 0;
  std::atomic<uint64_t> last_ = 0;

  std::optional<Database> writer_;
  std::optional<Statement> insert_one_;
  std::optional<Statement> insert_many_;

  // A connection of its own, so that reading never waits for a sync.
  mutable std::mutex reading_;
  std::optional<Database> reader_;
  mutable std::optional<Statement> select_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Journal>> OpenJournal(const std::string& folder) {
  auto journal = std::make_unique<SqliteJournal>(folder);
  const absl::Status status = journal->Open();
  KITH_RETURN_IF_ERROR(
      journal->Named(absl::IsFailedPrecondition(status) ? "" : "cannot be opened: ", status));
  return journal;
}

}  // namespace kith::server
