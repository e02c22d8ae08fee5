#include "server/live/sqlite.h"

#include <sqlite3.h>

#include <cerrno>
#include <system_error>

#include "core/status.h"

namespace kith::server {
namespace {

// For an operator's own connection to let go, as after a backup.
constexpr int kPatienceMilliseconds = 5000;

// Call it straight after the failure: SQLite keeps the system's reason only for some calls.
absl::Status LastError(sqlite3* database) {
  const int cause = errno;
  const int code = sqlite3_errcode(database);
  const bool of_system = code == SQLITE_IOERR || code == SQLITE_CANTOPEN;
  const bool full =
      code == SQLITE_FULL || (of_system && (cause == ENOSPC || cause == EDQUOT || cause == EFBIG));
  std::string message = sqlite3_errmsg(database);
  if (of_system && cause != 0)
    message += fmt::format(" ({})", std::generic_category().message(cause));
  return {full ? absl::StatusCode::kResourceExhausted : absl::StatusCode::kAborted, message};
}

}  // namespace

Statement::Statement(sqlite3_stmt* handle) : handle_(handle, sqlite3_finalize) {}

void Statement::Bind(int parameter, int64_t number) {
  sqlite3_bind_int64(handle_.get(), parameter + 1, number);
}

void Statement::Bind(int parameter, std::string_view text) {
  sqlite3_bind_text(handle_.get(), parameter + 1, text.empty() ? nullptr : text.data(),
                    static_cast<int>(text.size()), SQLITE_STATIC);
}

absl::StatusOr<bool> Statement::Step() {
  errno = 0;
  const int code = sqlite3_step(handle_.get());
  if (code == SQLITE_ROW) return true;
  const absl::Status status =
      code == SQLITE_DONE ? absl::OkStatus() : LastError(sqlite3_db_handle(handle_.get()));
  Reset();
  KITH_RETURN_IF_ERROR(status);
  return false;
}

void Statement::Reset() { sqlite3_reset(handle_.get()); }

int64_t Statement::Number(int column) const { return sqlite3_column_int64(handle_.get(), column); }

std::string_view Statement::Text(int column) const {
  sqlite3_value* value = sqlite3_column_value(handle_.get(), column);
  if (sqlite3_value_type(value) == SQLITE_NULL) return {};
  const void* bytes = sqlite3_value_blob(value);
  return {static_cast<const char*>(bytes), static_cast<size_t>(sqlite3_value_bytes(value))};
}

Database::Database(sqlite3* handle) : handle_(handle, sqlite3_close_v2) {}

absl::StatusOr<Database> Database::Open(const std::string& path) {
  sqlite3* handle = nullptr;
  const int code =
      sqlite3_open_v2(path.c_str(), &handle,
                      SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
  Database database(handle);
  if (code != SQLITE_OK) return LastError(handle);
  sqlite3_busy_timeout(handle, kPatienceMilliseconds);
  return database;
}

absl::Status Database::Run(const std::string& statements) {
  errno = 0;
  const int code = sqlite3_exec(handle_.get(), statements.c_str(), nullptr, nullptr, nullptr);
  return code == SQLITE_OK ? absl::OkStatus() : LastError(handle_.get());
}

absl::StatusOr<Statement> Database::Prepare(const std::string& statement) {
  sqlite3_stmt* handle = nullptr;
  const int code = sqlite3_prepare_v2(handle_.get(), statement.c_str(), -1, &handle, nullptr);
  if (code != SQLITE_OK) return LastError(handle_.get());
  return Statement(handle);
}

absl::StatusOr<int64_t> Database::Number(const std::string& query) {
  KITH_ASSIGN_OR_RETURN(Statement statement, Prepare(query));
  KITH_ASSIGN_OR_RETURN(const bool has_row, statement.Step());
  return has_row ? statement.Number(0) : 0;
}

}  // namespace kith::server
