#include "core/transfers/load/read_file.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/io/escape.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

uint64_t CountTransfers(std::span<const WorkerTransfers> workers) {
  uint64_t count = 0;
  for (const WorkerTransfers& worker : workers) count += worker.count;
  return count;
}

absl::StatusOr<RowFindings> ReadRows(io::TableReader& table, const RowRules& rules,
                                     std::span<WorkerTransfers> workers, io::LoadReport& report) {
  RowFindings found(rules, table.layout());
  std::vector<TransferReader> readers;
  readers.reserve(workers.size());
  for (WorkerTransfers& worker : workers) readers.emplace_back(rules, found, worker);
  KITH_RETURN_IF_ERROR(
      table.Read([&](io::Rows& rows, int worker) { readers[worker].Read(rows); }, report));
  for (const TransferReader& reader : readers) found.Merge(reader.findings());
  return found;
}

absl::Status DecideConventions(const LedgerOptions& options, FileReading& read) {
  const std::string& label = read.file.label;
  read.times_status = read.found.times.Decide(label);
  if (const io::Example& time = read.found.times.unreadable(); time && !read.columns.time_of_day) {
    read.times_status =
        FailedPrecondition("{}; loading with {} leaves such rows out", Message(read.times_status),
                           WhereFlag(read.layout, *read.columns.time, "!=", time.text));
  }
  read.amounts_status = io::InFile(label, read.columns.amount.status());
  if (!read.amounts_status.ok()) return absl::OkStatus();
  absl::Status status =
      read.found.amounts.Decide(label, read.layout.separator, read.columns.commas_group);
  if (absl::IsInvalidArgument(status) && !options.read.skip_bad_rows) return status;
  if (!status.ok()) read.amounts_status = FailedPrecondition("{}", Message(status));
  return absl::OkStatus();
}

// Adds notes that start with the name of one file.
struct NoteWriter {
  const std::string& label;
  std::vector<Note>& notes;

  template <typename... Args>
  void Add(Note::Topic topic, fmt::format_string<Args...> format, Args&&... args) {
    notes.push_back({topic, label + ": " + fmt::format(format, std::forward<Args>(args)...)});
  }
};

void NoteOnText(const io::TableReader& table, const LedgerOptions& options, NoteWriter& notes) {
  const io::Findings& findings = table.findings();
  if (findings.bad_rows > 0) {
    const auto& [line, cause] = *findings.first_causes.begin();
    notes.Add(Note::kTransfers, "--skip-bad-rows left out {}, such as line {}: {}",
              io::Counted(findings.bad_rows, "row"), line, cause);
  }
  if (findings.repaired_text) {
    notes.Add(Note::kTransfers,
              "text that is not UTF-8 was read as Windows-1252; --encoding names this or another");
  }
  if (const io::Example& declaration = table.declared().undirected) {
    notes.Add(Note::kDirection,
              "line {}, {}, declares the graph undirected, but each row was followed one way; "
              "`betweenness --undirected` follows both",
              declaration.line, io::Quote(declaration.text));
  }
  if (const io::Example& declaration = table.declared().bipartite;
      declaration && !options.bipartite) {
    notes.Add(Note::kTransfers,
              "line {}, {}, declares two kinds of node, but a source and a target with one id were "
              "taken as one account; loading with --bipartite keeps them apart, for `betweenness "
              "--undirected`",
              declaration.line, io::Quote(declaration.text));
  }
}

void NoteOnRows(const io::Layout& layout, const Columns& columns, const RowFindings& found,
                uint64_t transfers, const ColumnRequest& request, NoteWriter& notes) {
  for (const Note& note : columns.notes) notes.Add(note.topic, "{}", note.text);
  if (found.rows_without_party() > 0) {
    const auto& missing = found.missing_parties;
    const Role party =
        missing[kSource].first.line < missing[kTarget].first.line ? kSource : kTarget;
    const io::Example& first = missing[party].first;
    notes.Add(Note::kTransfers,
              "left out {} with a missing party, such as the {} {} on line {}; {} confirms that{}",
              io::Counted(found.rows_without_party(), "row"), kRoleNames[party],
              io::Quote(first.text), first.line,
              WhereFlag(layout, columns.parties[party].back(), "!=", first.text),
              first.text.empty() ? "" : ", and --exact-ids takes such text as an account");
  }
  if (const std::optional<std::string> failed = found.failures.Describe(layout, transfers)) {
    notes.Add(Note::kTransfers, "{}", *failed);
  }
  if (const io::Tally& blanks = found.times.blanks(); blanks.count > 0) {
    notes.Add(
        Note::kTimes,
        "the time is blank in {}, such as line {}, which pass no rule or filter on time; {} "
        "leaves such rows out",
        io::Counted(blanks.count, "row"), blanks.first.line,
        WhereFlag(layout, columns.time_of_day.value_or(*columns.time), "!=", blanks.first.text));
  }
  if (const io::Tally& missing = found.missing_sequences; missing.count > 0) {
    notes.Add(Note::kTimeOrder,
              "the sequence was taken as 0 in {}, such as {} on line {}; {} orders by time alone",
              io::Counted(missing.count, "row"), io::Quote(missing.first.text), missing.first.line,
              request.Amended({{kSequence, ""}}));
  }
}

}  // namespace

std::string StartOf(const io::TableReader& table) {
  return fmt::format("{}:{}", table.label(), std::max(table.layout().first_line(), 1U));
}

absl::StatusOr<RowRules> RulesFor(const io::TableReader& table, const LedgerOptions& options,
                                  const ColumnRequest& request) {
  const io::Layout& layout = table.layout();
  absl::StatusOr<Columns> columns = ChooseColumns(layout, request, options.time_format);
  KITH_RETURN_IF_ERROR(io::InFile(StartOf(table), columns.status()));
  absl::StatusOr<RowConditions> conditions = RowConditions::Parse(options.where, layout);
  KITH_RETURN_IF_ERROR(io::InFile(StartOf(table), conditions.status()));
  return RowRules{options, *std::move(columns), *std::move(conditions)};
}

absl::Status CheckDeclaredRows(const io::TableReader& table, const RowFindings& found,
                               uint64_t transfers) {
  const uint64_t rows = transfers + found.self_transfers + found.rows_without_party() +
                        found.unwanted_rows + table.findings().bad_rows;
  if (table.declared().rows.value_or(rows) <= rows) return absl::OkStatus();
  return InvalidArgument("{}: is cut short: it declares {} entries, and has {}", table.label(),
                         *table.declared().rows, rows);
}

std::vector<Note> NotesOnTable(const io::TableReader& table, const Columns& columns,
                               const RowFindings& found, uint64_t transfers,
                               const LedgerOptions& options, const ColumnRequest& request) {
  std::vector<Note> notes;
  NoteWriter writer = {table.label(), notes};
  NoteOnText(table, options, writer);
  NoteOnRows(table.layout(), columns, found, transfers, request, writer);
  return notes;
}

absl::StatusOr<FileReading> ReadLedgerFile(io::TableReader& table, uint32_t lines_before,
                                           bool one_of_several, const LedgerOptions& options,
                                           const ColumnRequest& request,
                                           std::span<WorkerTransfers> workers,
                                           io::LoadReport& report, std::vector<Note>& notes) {
  const io::Layout& layout = table.layout();
  if (layout.header.empty() && layout.sample.empty()) {
    return InvalidArgument("{}: the file is empty of transfers", table.label());
  }
  KITH_ASSIGN_OR_RETURN(RowRules rules, RulesFor(table, options, request));
  rules.lines_before = lines_before;
  std::vector<absl::Status> where_applies;
  for (const absl::Status& applicable : rules.conditions.applicable()) {
    where_applies.push_back(io::InFile(StartOf(table), applicable));
    if (!one_of_several) KITH_RETURN_IF_ERROR(where_applies.back());
  }

  const uint64_t earlier = CountTransfers(workers);
  KITH_ASSIGN_OR_RETURN(RowFindings found, ReadRows(table, rules, workers, report));
  FileReading read = {.file = {table.label(), lines_before},
                      .lines = table.line_count(),
                      .transfers = CountTransfers(workers) - earlier,
                      .layout = layout,
                      .columns = rules.columns,
                      .found = std::move(found),
                      .where_applies = std::move(where_applies)};
  read.layout.sample.resize(std::min<size_t>(layout.sample.size(), 1));
  KITH_RETURN_IF_ERROR(CheckDeclaredRows(table, read.found, read.transfers));
  KITH_RETURN_IF_ERROR(DecideConventions(options, read));
  std::ranges::move(NotesOnTable(table, read.columns, read.found, read.transfers, options, request),
                    std::back_inserter(notes));
  return read;
}

}  // namespace kith::transfers
