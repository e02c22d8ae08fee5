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

}  // namespace

absl::StatusOr<TableReader> TableReader::Open(const std::string& path, const ReadOptions& options,
                                              HeaderTest is_header, const Context& context) {
  KITH_ASSIGN_OR_RETURN(TextStream text, OpenText(path, options.encoding, kMaxTableBytes, context));
  TableReader reader(FileLabel(path), std::move(text), options.skip_bad_rows, context);
  KITH_RETURN_IF_ERROR(reader.ReadLayout(is_header));
  return reader;
}

absl::Status TableReader::ReadLayout(HeaderTest is_header) {
  for (const size_t wanted : {kShortStart, kLongStart}) {
    const absl::StatusOr<std::string_view> peeked = text_.bytes->Peek(wanted);
    KITH_RETURN_IF_ERROR(InFile(label_, peeked.status()));
    const bool whole_file = peeked->size() < wanted;
    std::string start(*peeked);
    UnifyLineEnds(start);
    if (whole_file) start += '\n';
    start.resize(start.rfind('\n') + 1);
    if (whole_file && Trim(start).empty()) return InvalidArgument("{}: the file is empty", label_);
    if (start.substr(0, start.find('\n')).find('\0') != std::string::npos) {
      return InvalidArgument("{}: is not text: it holds a zero byte", label_);
    }
    if (start.empty() && wanted == kLongStart) return InFile(label_ + ":1", RowTooLong());

    layout_ = DetectLayout(start, text_.decoder, is_header);
    if (layout_.width > kMaxColumns) {
      return ResourceExhausted("{}:{}: is past the limit of {} columns", label_,
                               layout_.first_line(), kMaxColumns);
    }
    if (whole_file || layout_.sample.size() >= kEnoughRows || wanted == kLongStart) {
      text_.bytes->Skip(std::min(layout_.data_offset, peeked->size()));
      break;
    }
  }
  return absl::OkStatus();
}

std::string TableReader::Describe() const {
  std::vector<std::string> traits = text_.traits;
  traits.push_back(fmt::format("separated by {}", SeparatorName(layout_.separator)));
  traits.push_back(layout_.header.empty() ? "no header"
                                          : fmt::format("header on line {}", layout_.header_line));
  if (layout_.title_rows > 0) {
    traits.push_back(fmt::format("title {} skipped", Quote(layout_.first_title)));
  }
  if (layout_.title_rows > 1) traits.back() += fmt::format(" with {} more", layout_.title_rows - 1);
  return fmt::format("{}", fmt::join(traits, ", "));
}

absl::Status TableReader::Read(absl::FunctionRef<void(Rows&, int)> read, LoadReport& report,
                               const ReadPlan& plan) {
  ChunkReader chunks(*text_.bytes, layout_.separator, layout_.data_line, plan.block_bytes);
  std::vector<Findings> findings(plan.workers);
  // Every chunk that was dealt out is read to its end, so the first bad row is always among them.
  std::atomic<bool> failed = false;
  RunWorkers(plan.workers, [&](int worker) {
    Buffer<char> storage;
    Rows rows(layout_, text_.decoder);
    while (!failed && !context_->cancelled()) {
      const std::optional<Chunk> chunk = chunks.Next(storage);
      if (!chunk) break;
      rows.Start(*chunk);
      read(rows, worker);
      if (rows.findings().bad_rows > 0 && !skip_bad_rows_) failed = true;
    }
    findings[worker] = rows.findings();
  });
  KITH_RETURN_IF_ERROR(context_->status());

  Findings all;
  for (const Findings& some : findings) all.Merge(some);
  if (failed) {
    const auto& [line, cause] = *all.first_causes.begin();
    return InvalidArgument("{}:{}: {}", label_, line, cause);
  }
  const bool past_limit = absl::IsResourceExhausted(chunks.status());
  KITH_RETURN_IF_ERROR(
      InFile(past_limit ? fmt::format("{}:{}", label_, chunks.line()) : label_, chunks.status()));
  Report(all, report);
  if (chunks.lacked_last_line_end()) {
    report.notes.push_back(
        fmt::format("{}: the last line has no line end, as in a file that was cut short", label_));
  }
  return absl::OkStatus();
}

void TableReader::Report(const Findings& findings, LoadReport& report) const {
  for (const auto& [line, cause] : findings.first_causes) {
    report.AddBadRow(fmt::format("{}:{}: {}", label_, line, cause));
  }
  report.bad_rows += findings.bad_rows - findings.first_causes.size();
  if (findings.commented_rows > 0) {
    report.notes.push_back(
        fmt::format("{}: full rows commented out with #: {}", label_, findings.commented_rows));
  }
  if (findings.repaired_text) {
    report.notes.push_back(fmt::format(
        "{}: text that is not UTF-8 was read as Windows-1252; --encoding names another", label_));
  }
}

}  // namespace kith::io
