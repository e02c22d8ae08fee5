#include "core/io/table/table_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/io/escape.h"
#include "core/io/limits.h"
#include "core/io/table/scan.h"
#include "core/status.h"

namespace kith::io {
namespace {

// The layout is judged from a short start, unless that has too few rows.
constexpr size_t kShortStart = size_t{32} << 10;
constexpr size_t kLongStart = 2 * kMaxRowBytes;
constexpr size_t kEnoughRows = 10;

std::string_view SeparatorName(char separator) {
  switch (separator) {
    case '\t':
      return "tabs";
    case '|':
      return "pipes";
    case ';':
      return "semicolons";
    case ' ':
      return "spaces";
    default:
      return "commas";
  }
}

// Whether the lines so far show where the rows begin. Words alone, and words and a number with
// spaces between them, may yet turn out to be a header or a title.
bool ShowsARow(const Layout& layout, const LayoutHints& hints) {
  if (layout.sample.empty()) return false;
  if (layout.sample.size() >= kEnoughRows) return true;
  if (layout.width < 2) return false;
  if (!layout.header.empty() || hints.has_header == false) return true;
  const Fields& first = layout.sample[0];
  if (layout.separator == ' ') return IsNumeric(first[0]);
  return layout.sample.size() > 1 || std::ranges::any_of(first, IsNumeric);
}

}  // namespace

absl::StatusOr<TableReader> TableReader::Open(const std::string& path, const ReadOptions& options,
                                              HeaderTest is_header, const Context& context) {
  KITH_ASSIGN_OR_RETURN(TextStream text, OpenText(path, options.encoding, kMaxTableBytes, context));
  return Open(TableText{FileLabel(path), std::move(text)}, options, is_header, context);
}

absl::StatusOr<TableReader> TableReader::Open(TableText table, const ReadOptions& options,
                                              HeaderTest is_header, const Context& context) {
  TableReader reader(std::move(table), options.skip_bad_rows, context);
  KITH_RETURN_IF_ERROR(reader.ReadLayout(is_header));
  return reader;
}

absl::Status TableReader::ReadLayout(HeaderTest is_header) {
  ByteStream& bytes = *table_.text.bytes;
  for (size_t wanted = kShortStart;; wanted = kLongStart) {
    const absl::StatusOr<std::string_view> peeked = bytes.Peek(wanted);
    KITH_RETURN_IF_ERROR(InFile(label(), peeked.status()));
    const bool whole_file = peeked->size() < wanted && bytes.all_arrived();
    const bool paused = peeked->size() < wanted && !whole_file;
    std::string start(*peeked);
    UnifyLineEnds(start);
    if (whole_file) start += '\n';
    start.resize(start.rfind('\n') + 1);
    if (whole_file && Trim(start).empty()) return InvalidArgument("{}: the file is empty", label());
    if (start.substr(0, start.find('\n')).find('\0') != std::string::npos) {
      return InvalidArgument("{}: is not text: it holds a zero byte", label());
    }
    if (start.empty() && wanted == kLongStart) return InFile(label() + ":1", RowTooLong());

    layout_ = DetectLayout(start, table_.text.decoder, is_header, table_.hints);
    if (layout_.width > kMaxColumns) {
      return ResourceExhausted("{}:{}: is past the limit of {} columns", label(),
                               layout_.first_line(), kMaxColumns);
    }
    if (paused && !ShowsARow(layout_, table_.hints)) {
      KITH_RETURN_IF_ERROR(InFile(label(), bytes.AwaitMore()));
    } else if (whole_file || paused || layout_.sample.size() >= kEnoughRows ||
               wanted == kLongStart) {
      bytes.Skip(std::min(layout_.data_offset, peeked->size()));
      return absl::OkStatus();
    }
  }
}

std::string TableReader::Describe() const {
  std::vector<std::string> traits = table_.text.traits;
  if (!table_.hints.separator) {
    traits.push_back(fmt::format("separated by {}", SeparatorName(layout_.separator)));
  }
  if (layout_.header.empty()) traits.emplace_back("no header");
  if (layout_.header_line > 0)
    traits.push_back(fmt::format("header on line {}", layout_.header_line));
  if (layout_.title_rows > 0) {
    traits.push_back(fmt::format("title {} skipped", Quote(layout_.first_title)));
  }
  if (layout_.title_rows > 1) traits.back() += fmt::format(" with {} more", layout_.title_rows - 1);
  return fmt::format("{}", fmt::join(traits, ", "));
}

absl::Status TableReader::Read(absl::FunctionRef<void(Rows&, int)> read, LoadReport& report,
                               const ReadPlan& plan) {
  ChunkReader chunks(*table_.text.bytes, layout_.separator, layout_.data_line, plan.block_bytes);
  std::vector<Findings> findings(plan.workers);
  // Every chunk that was dealt out is read to its end, so the first bad row is always among them.
  std::atomic<bool> failed = false;
  RunWorkers(plan.workers, [&](int worker) {
    Buffer<char> storage;
    Rows rows(layout_, table_.text.decoder);
    while (!failed && !context_->cancelled()) {
      const std::optional<Chunk> chunk = chunks.Next(storage);
      if (!chunk) break;
      rows.Start(*chunk);
      read(rows, worker);
      if (rows.stopped()) break;
      if (rows.findings().bad_rows > 0 && !skip_bad_rows_) failed = true;
    }
    findings[worker] = rows.findings();
  });
  KITH_RETURN_IF_ERROR(context_->status());

  for (const Findings& some : findings) findings_.Merge(some);
  line_count_ = chunks.line() - 1;
  if (failed) {
    const auto& [line, cause] = *findings_.first_causes.begin();
    return InvalidArgument("{}:{}: {}; --skip-bad-rows leaves such rows out", label(), line, cause);
  }
  const bool past_limit = absl::IsResourceExhausted(chunks.status());
  KITH_RETURN_IF_ERROR(
      InFile(past_limit ? fmt::format("{}:{}", label(), chunks.line()) : label(), chunks.status()));
  Report(report);
  lacked_last_line_end_ = chunks.lacked_last_line_end();
  if (const std::optional<std::string> note = NoteOnCutEnd()) report.notes.push_back(*note);
  return absl::OkStatus();
}

std::optional<std::string> TableReader::NoteOnCutEnd() const {
  if (!lacked_last_line_end_) return std::nullopt;
  return fmt::format("{}: the last line has no line end, as in a file that was cut short", label());
}

void TableReader::Report(LoadReport& report) const {
  for (const auto& [line, cause] : findings_.first_causes) {
    report.AddBadRow(fmt::format("{}:{}: {}", label(), line, cause));
  }
  report.bad_rows += findings_.bad_rows - findings_.first_causes.size();
  if (findings_.commented_rows > 0) {
    report.notes.push_back(
        fmt::format("{}: full rows commented out with #: {}", label(), findings_.commented_rows));
  }
  if (findings_.repaired_text) {
    report.notes.push_back(fmt::format(
        "{}: text that is not UTF-8 was read as Windows-1252; --encoding names another", label()));
  }
}

}  // namespace kith::io
