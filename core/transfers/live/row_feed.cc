#include "core/transfers/live/row_feed.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/status.h"
#include "core/transfers/ledger.h"
#include "core/transfers/live/column_guard.h"
#include "core/transfers/load/field_reader.h"
#include "core/transfers/load/ledger_tables.h"
#include "core/transfers/load/read_file.h"

namespace kith::transfers {
namespace {

using OnNote = absl::FunctionRef<void(const Note&)>;
using TakeBatch = absl::FunctionRef<absl::Status(const RowBatch&)>;

constexpr size_t kBatchBytes = size_t{256} << 10;

bool CanBeReadTwice(const std::string& path) {
  struct stat file = {};
  if (path != "-") return stat(path.c_str(), &file) == 0 && S_ISREG(file.st_mode);
  return fstat(STDIN_FILENO, &file) == 0 && S_ISREG(file.st_mode) &&
         lseek(STDIN_FILENO, 0, SEEK_CUR) == 0;
}

class TableFeed {
 public:
  TableFeed(io::TableReader& table, const RowRules& rules, std::optional<size_t> id_column,
            std::optional<ColumnGuard> guard)
      : table_(table),
        guard_(std::move(guard)),
        rules_(rules),
        columns_(rules.columns),
        id_column_(id_column),
        fields_(rules, RowFindings(rules, table.layout())),
        batch_{table.label()} {}

  // Without `take`, only checks the rows. `whole` is what that found, if it was done.
  absl::Status Read(const std::optional<TakeBatch>& take, const RowFindings* whole) {
    absl::Status outcome;
    io::LoadReport report;
    const auto read = [&](io::Rows& rows, int /*worker*/) {
      count_ = 0;
      rows.ForEach([&](io::Row row) { ReadRow(row, rows, take.has_value()); });
      if (take) outcome = Send(rows.findings(), whole, *take);
      wide_amounts_.clear();
      if (!outcome.ok()) rows.Stop();
    };
    const absl::Status status =
        table_.Read(read, report, {.workers = 1, .block_bytes = kBatchBytes});
    return outcome.ok() ? status : outcome;
  }

  // What the rows so far show.
  absl::StatusOr<RowFindings> Decide() const {
    RowFindings found = fields_.found();
    KITH_RETURN_IF_ERROR(found.times.Decide(table_.label()));
    KITH_RETURN_IF_ERROR(
        found.amounts.Decide(table_.label(), table_.layout().separator, columns_.commas_group));
    return found;
  }

  uint64_t rows_read() const { return rows_read_; }

 private:
  void ReadRow(io::Row row, io::Rows& rows, bool keep) {
    if (guard_) guard_->Add(row);
    const auto parties = fields_.Parties(row, rows);
    if (!parties) return;
    ParsedTransfer parsed = {.line = row.line(), .time = kNoTime};
    if (columns_.amount.ok() && !fields_.Amount(row, rows, parsed, wide_amounts_)) return;
    if (columns_.time.ok() &&
        !fields_.found().times.TryStore(row.line(), fields_.Time(row), parsed)) {
      return rows.Reject(row, *columns_.time, "is neither a 64-bit number nor a date");
    }
    if (id_column_ && IsMissing(row[*id_column_])) return rows.Reject(row, *id_column_, "is no id");
    fields_.found().failures.Check(row);
    const uint64_t sequence = fields_.Sequence(row);
    ++rows_read_;
    if (!keep) return;

    if (count_ == batch_.rows.size()) batch_.rows.emplace_back();
    parsed_.resize(count_);
    parsed_.push_back(parsed);
    TransferRow& kept = batch_.rows[count_++];
    if (id_column_) kept.id = row[*id_column_];
    kept.source = (*parties)[fields_.reversed() ? kTarget : kSource];
    kept.target = (*parties)[fields_.reversed() ? kSource : kTarget];
    kept.asset = fields_.Asset(row, fields_.sign());
    if (columns_.symbol) kept.symbol = row[*columns_.symbol];
    if (!columns_.sequence.empty()) kept.sequence = std::to_string(sequence);
  }

  absl::Status Send(const io::Findings& findings, const RowFindings* whole, TakeBatch take) {
    if (findings.bad_rows > 0 && !rules_.options.read.skip_bad_rows) {
      while (count_ > 0 && parsed_[count_ - 1].line > findings.first_causes.begin()->first)
        --count_;
    }
    if (count_ == 0) return absl::OkStatus();
    if (guard_) KITH_RETURN_IF_ERROR(guard_->Check());
    KITH_ASSIGN_OR_RETURN(const RowFindings found, whole != nullptr ? *whole : Decide());
    if (relied_on_ && *relied_on_ != found.amounts.mark()) {
      return FailedPrecondition(
          "{}:{}: from about here the amounts have another decimal mark than the earlier ones were "
          "read with; give --decimal-mark",
          table_.label(), parsed_[0].line);
    }
    if (found.amounts.depends_on_mark()) relied_on_ = found.amounts.mark();

    batch_.rows.resize(count_);
    batch_.lines.resize(count_);
    for (size_t i = 0; i < count_; ++i) {
      batch_.lines[i] = parsed_[i].line;
      WriteValues(found, parsed_[i], batch_.rows[i]);
    }
    return take(batch_);
  }

  void WriteValues(const RowFindings& found, ParsedTransfer& parsed, TransferRow& row) const {
    if (columns_.amount.ok()) {
      const int exponent = found.amounts.ExponentOf(parsed);
      row.amount = parsed.is_wide ? io::FormatDigits(DigitsOf(*parsed.wide_amount), exponent)
                                  : io::FormatDecimal({parsed.amount, exponent});
    }
    found.times.Settle(parsed, parsed.time_decimals);
    // Only this side knows of a --time-format that makes the number a Unix time.
    const TimeFormat format = columns_.time_format;
    const bool in_milliseconds =
        format == TimeFormat::kUnixMilliseconds && found.times.has_numbers();
    const bool is_date =
        found.times.has_dates() || in_milliseconds || format == TimeFormat::kUnixSeconds;
    row.time =
        parsed.time == kNoTime
            ? ""
            : FormatTime(parsed.time, parsed.time_decimals + (in_milliseconds ? 3 : 0), is_date);
  }

  io::TableReader& table_;
  std::optional<ColumnGuard> guard_;
  const RowRules& rules_;
  const Columns& columns_;
  const std::optional<size_t> id_column_;
  FieldReader fields_;
  std::optional<io::DecimalMark> relied_on_;  // By rows that were sent.
  uint64_t rows_read_ = 0;

  // The first `count_` of these are the rows of one chunk. The rest keep their memory for the next.
  RowBatch batch_;
  std::vector<ParsedTransfer> parsed_;
  size_t count_ = 0;
  std::deque<WideInteger> wide_amounts_;
};

class FileFeed {
 public:
  FileFeed(const std::string& path, const LedgerOptions& options, const ColumnRequest& request,
           const std::string& id_column, const Context& context)
      : path_(path),
        options_(options),
        request_(request),
        id_column_(id_column),
        context_(context) {}

  absl::Status Read(const std::optional<TakeBatch>& take, OnNote on_note) {
    size_t tables = 0;
    std::vector<Note> notes;
    return ForEachLedgerTable(path_, options_, request_, context_, notes,
                              [&](io::TableReader& table) {
                                std::ranges::for_each(std::exchange(notes, {}), on_note);
                                return ReadTable(table, tables++, take, on_note);
                              });
  }

 private:
  absl::Status ReadTable(io::TableReader& table, size_t number,
                         const std::optional<TakeBatch>& take, OnNote on_note) {
    KITH_ASSIGN_OR_RETURN(const RowRules rules, RulesFor(table, options_, request_));
    for (const absl::Status& applicable : rules.conditions.applicable()) {
      KITH_RETURN_IF_ERROR(io::InFile(StartOf(table), applicable));
    }
    KITH_ASSIGN_OR_RETURN(const std::optional<size_t> id_column, FindIds(table, rules.columns));
    KITH_RETURN_IF_ERROR(CheckTimesAreRead(table, rules.columns));
    // A pipe may never end, so what is known of the columns is said now.
    Columns columns = rules.columns;
    for (const Note& note : std::exchange(columns.notes, {}))
      on_note({note.topic, table.label() + ": " + note.text});
    if (!columns.time.ok()) {
      on_note({Note::kTimes, fmt::format("{}: its transfers pass no rule or filter on time: {}",
                                         table.label(), Message(columns.time.status()))});
    }

    const RowFindings* whole = number < found_.size() ? &found_[number] : nullptr;
    const bool is_pipe = take && whole == nullptr;
    std::optional<ColumnGuard> guard;
    if (is_pipe) guard.emplace(table, rules, request_);
    TableFeed feed(table, rules, id_column, std::move(guard));
    KITH_RETURN_IF_ERROR(feed.Read(take, whole));
    if (const auto note = table.NoteOnCutEnd(); note && is_pipe) on_note({Note::kTransfers, *note});
    KITH_ASSIGN_OR_RETURN(const RowFindings found, feed.Decide());
    if (!take) found_.push_back(found);
    KITH_RETURN_IF_ERROR(CheckDeclaredRows(table, found, feed.rows_read()));
    std::ranges::for_each(NotesOnTable(table, columns, found, feed.rows_read(), options_, request_),
                          on_note);
    return absl::OkStatus();
  }

  absl::StatusOr<std::optional<size_t>> FindIds(const io::TableReader& table,
                                                const Columns& columns) const {
    if (id_column_.empty()) return std::nullopt;
    const absl::StatusOr<size_t> column = FindColumn("--id-column", id_column_, table.layout());
    KITH_RETURN_IF_ERROR(io::InFile(StartOf(table), column.status()));
    const auto is_it = [&](const absl::StatusOr<size_t>& other) {
      return other.ok() && *other == *column;
    };
    if (is_it(columns.amount) || is_it(columns.time) ||
        std::ranges::count(columns.parties, JoinedColumns{*column}) > 0) {
      return InvalidArgument(
          "{}: --id-column names a column that has another role, with {}; --columns names others",
          StartOf(table), columns.Describe(table.layout()));
    }
    return *column;
  }

  const std::string& path_;
  const LedgerOptions& options_;
  const ColumnRequest& request_;
  const std::string& id_column_;
  const Context& context_;
  std::vector<RowFindings> found_;  // By table, from the first of two readings.
};

}  // namespace

absl::Status FeedRows(const std::string& path, LedgerOptions options, const std::string& id_column,
                      const Context& context, OnNote on_note, TakeBatch take) {
  if (options.bipartite) return InvalidArgument("--bipartite cannot go with a journal");
  options.read.pipe_reads = io::PipeReads::kPrompt;
  KITH_ASSIGN_OR_RETURN(const ColumnRequest request, ColumnRequest::Parse(options.columns));
  FileFeed feed(path, options, request, id_column, context);
  if (CanBeReadTwice(path)) {
    KITH_RETURN_IF_ERROR(feed.Read(std::nullopt, [](const Note& /*comes_again*/) {}));
  }
  return feed.Read(take, on_note);
}

}  // namespace kith::transfers
