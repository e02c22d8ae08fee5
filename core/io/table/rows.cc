#include "core/io/table/rows.h"

#include <algorithm>
#include <utility>

#include "core/io/escape.h"
#include "core/io/table/scan.h"
#include "core/status.h"

namespace kith::io {
namespace {

constexpr std::string_view kDosEndOfFile = "\x1A";

bool StartsWithHash(std::string_view text) { return Trim(text).starts_with('#'); }

bool EveryLineHas(size_t count, char separator, std::string_view lines) {
  while (!lines.empty()) {
    const std::string_view line = lines.substr(0, lines.find('\n') + 1);
    const size_t found = std::count(line.begin(), line.end(), separator);
    if (found != count && !Trim(line).empty()) return false;
    lines.remove_prefix(line.size());
  }
  return true;
}

}  // namespace

void Findings::AddCause(uint32_t line, std::string cause) {
  first_causes.emplace(line, std::move(cause));
  if (first_causes.size() > kBadRowsShown) first_causes.erase(std::prev(first_causes.end()));
}

void Findings::Merge(const Findings& other) {
  bad_rows += other.bad_rows;
  for (const auto& [line, cause] : other.first_causes) AddCause(line, cause);
  commented_rows += other.commented_rows;
  repaired_text |= other.repaired_text;
}

Rows::Rows(const Layout& layout, const TextDecoder& decoder)
    : layout_(layout),
      header_start_(layout.header.empty() ? "" : layout.header[0]),
      splitter_(layout.separator, decoder) {
  shape_ = {layout.width, layout.separator, header_start_[0]};
  if (layout.width > 1) header_start_ += layout.separator;
}

void Rows::Start(const Chunk& chunk) {
  chunk_ = chunk;
  marks_.resize(1 + chunk.text.size() + kPadding);
  marks_[0] = UINT32_MAX;
  mark_count_ = FindMarks(chunk.text, layout_.separator, marks_.data() + 1);
}

void Rows::Reject(uint32_t line, size_t column, std::string_view text, std::string_view cause) {
  ++findings_.bad_rows;
  findings_.AddCause(
      line, fmt::format("column {}: {} {}", layout_.ColumnLabel(column), Quote(text), cause));
}

bool Rows::MayBeHeader(uint32_t begin) const {
  return chunk_.text.substr(begin).starts_with(header_start_);
}

bool Rows::HasSpareSpace(const uint32_t* marks) const {
  for (size_t i = 1; i < shape_.width; ++i) {
    if (chunk_.text[marks[i] + 1] <= ' ') return true;
  }
  return false;
}

Rows::Cursor Rows::SplitUnusualRow(Cursor start) {
  const uint32_t begin = *start.marks + 1;
  const std::string_view text = splitter_.Split(chunk_.text.substr(begin));
  Cursor next = start;
  do {
    next.line += chunk_.text[*++next.marks] == '\n' ? 1 : 0;
  } while (*next.marks != begin + text.size() - 1);

  holds_data_ = false;
  if (!IsData(text)) return next;
  if (const absl::Status status = CheckRow(text, next.line - start.line); !status.ok()) {
    ++findings_.bad_rows;
    findings_.AddCause(start.line, std::string(Message(status)));
    return next;
  }
  findings_.repaired_text |= splitter_.repaired();
  splitter_.PadTo(layout_.width);
  holds_data_ = true;
  return next;
}

// Not a blank row, a comment, or the header of a second file that was appended.
bool Rows::IsData(std::string_view text) {
  const size_t filled = splitter_.filled_count();
  if (filled == 0 || Trim(text) == kDosEndOfFile) return false;
  if (StartsWithHash(text)) {
    if (IsSurelyComment(splitter_.row()[0])) return false;
    if (layout_.hash_rows == HashRows::kData) return true;
    if (splitter_.field_count() < layout_.required || filled > layout_.width) return false;
    if (layout_.hash_rows == HashRows::kComments) {
      ++findings_.commented_rows;
      return false;
    }
  }
  return !RepeatsHeader();
}

bool Rows::RepeatsHeader() const {
  if (layout_.header.empty() || splitter_.field_count() != layout_.header.size()) return false;
  for (size_t i = 0; i < layout_.header.size(); ++i) {
    if (splitter_.row()[i] != layout_.header[i]) return false;
  }
  return true;
}

absl::Status Rows::CheckRow(std::string_view text, size_t lines) const {
  if (text.size() > kMaxRowBytes) return RowTooLong();
  KITH_RETURN_IF_ERROR(splitter_.status());
  const size_t fields = splitter_.field_count();
  if (fields < layout_.required || splitter_.filled_count() > layout_.width) {
    return InvalidArgument("{} has {} field{} where {} are expected; {}", Quote(Trim(text)), fields,
                           fields == 1 ? "" : "s", layout_.required,
                           fields < layout_.required ? "the row may be truncated"
                                                     : "quote any field that holds a separator");
  }
  if (layout_.hash_rows == HashRows::kAmbiguous && StartsWithHash(text)) {
    return InvalidArgument(
        "{} could be a comment or data; put a space after the #, or quote the first field",
        Quote(Trim(text)));
  }
  // Two stray quotes would otherwise swallow the rows between them.
  if (lines > 1 && fields > 1 && EveryLineHas(fields - 1, layout_.separator, text)) {
    return InvalidArgument("{} has a quote that runs on over {} lines that each look like a row",
                           Quote(Trim(text)), lines);
  }
  return absl::OkStatus();
}

}  // namespace kith::io
