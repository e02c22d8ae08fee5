#include "core/io/table/layout.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <span>
#include <utility>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/io/limits.h"
#include "core/io/table/labels.h"
#include "core/io/table/row_splitter.h"

namespace kith::io {
namespace {

constexpr size_t kVotesPerRow = 2;
constexpr size_t kMostListedColumns = 50;
// Rarest in text first: that one wins when two fit equally well.
constexpr std::string_view kSeparators = "\t|;, ";

struct SampleRow {
  std::string_view text;  // As in the file.
  Fields fields;
  size_t filled = 0;  // Not counting empty fields at the end.
  uint32_t line = 0;

  bool marked() const { return Trim(text).starts_with('#') || IsForeignComment(text); }
  bool surely_comment() const { return IsSurelyComment(fields[0]) || IsForeignComment(text); }
};

// The first rows that are not blank, split at one separator.
struct Sample {
  char separator = ',';
  std::vector<SampleRow> rows;
  size_t width = 1;  // The commonest number of fields,
  size_t votes = 0;  // and how well the rows support it.
};

bool Contains(std::string_view text, std::string_view any_of) {
  return text.find_first_of(any_of) != std::string_view::npos;
}
bool HasDigit(std::string_view text) { return Contains(text, "0123456789"); }
bool HasLetter(std::string_view text) {
  return std::any_of(text.begin(), text.end(), [](char byte) { return absl::ascii_isalpha(byte); });
}

SampleRow SplitFirstRow(std::string_view text, RowSplitter& splitter) {
  SampleRow row = {.text = splitter.Split(text), .filled = splitter.filled_count()};
  for (size_t i = 0; i < splitter.field_count(); ++i) row.fields.emplace_back(splitter.row()[i]);
  return row;
}

// Spaces also stand in text and after other separators, so they count only in rows that leave no
// doubt: the one other separator that may appear is a comma inside a later number.
bool SupportsSpaces(const SampleRow& row) {
  if (Contains(row.text, "\t|;")) return false;
  for (size_t i = 0; i < row.fields.size(); ++i) {
    const std::string& field = row.fields[i];
    if (Contains(field, ",") && (i < 2 || !IsNumeric(field) || field.ends_with(','))) return false;
  }
  return true;
}

// A row counts for less if splitting it this way leaves a quote without its partner.
size_t Votes(const SampleRow& row, char separator) {
  if (row.fields.size() < 2 || (separator == ' ' && !SupportsSpaces(row))) return 0;
  const bool torn = std::any_of(row.fields.begin(), row.fields.end(), [](const std::string& field) {
    return std::count(field.begin(), field.end(), '"') % 2 == 1;
  });
  return torn ? kVotesPerRow / 2 : kVotesPerRow;
}

Sample TakeSample(std::string_view text, char separator, uint32_t first_line,
                  const TextDecoder& decoder) {
  Sample sample = {.separator = separator};
  RowSplitter splitter(separator, decoder);
  std::map<size_t, size_t> votes_for_width;
  size_t candidates = 0;
  for (uint32_t line = first_line; !text.empty() && candidates < kSampleRows;) {
    SampleRow row = SplitFirstRow(text, splitter);
    row.line = line;
    line += std::count(row.text.begin(), row.text.end(), '\n');
    text.remove_prefix(row.text.size());
    if (row.filled == 0) continue;
    if (!row.surely_comment()) {
      ++candidates;
      votes_for_width[row.fields.size()] += Votes(row, separator);
    }
    sample.rows.push_back(std::move(row));
  }
  for (const auto& [width, votes] : votes_for_width) {
    const bool lone_title = separator == ' ' && votes <= kVotesPerRow && candidates > 2;
    if (votes == 0 || votes < sample.votes || lone_title) continue;
    sample.width = width;
    sample.votes = votes;
  }
  return sample;
}

Sample BestSample(std::string_view text, const LayoutHints& hints, const TextDecoder& decoder) {
  if (hints.separator) return TakeSample(text, *hints.separator, hints.first_line, decoder);
  Sample best;
  for (const char separator : kSeparators) {
    if (separator != ',' && text.find(separator) == std::string_view::npos) continue;
    Sample sample = TakeSample(text, separator, hints.first_line, decoder);
    const bool decimal_commas = separator == ' ' && sample.votes == best.votes &&
                                sample.width > best.width && HasDigit(sample.rows.back().text) &&
                                SupportsSpaces(sample.rows.back());
    const bool by_default = separator == ',' && best.votes == 0;
    if (sample.votes > best.votes || decimal_commas || by_default) best = std::move(sample);
  }
  return best;
}

// Such a row ends the search for a header, so that it is never skipped as a title.
bool LooksLikeData(const SampleRow& row, size_t width) {
  const Fields& fields = row.fields;
  if (fields.size() != width || row.filled < std::min<size_t>(width, 3) || row.marked())
    return false;
  if (width <= 2) return HasDigit(row.text) && !HasLetter(row.text);
  const bool labelled_values = !HasDigit(fields[0]) && IsNumeric(fields[1]);  // "Period;1.3.;31.3."
  return !labelled_values && !fields[1].empty() && IsNumeric(fields[2]);
}

// A phrase alone in its row, and not a row of data that lost its separators.
bool LooksLikeTitle(const SampleRow& row) {
  const std::string& phrase = row.fields[0];
  return row.filled == 1 && !absl::ascii_isdigit(phrase[0]) &&
         (!HasDigit(phrase) || (Contains(phrase, " ") && HasLetter(phrase)));
}

class LayoutFinder {
 public:
  LayoutFinder(std::string_view start, const TextDecoder& decoder, const LayoutHints& hints)
      : start_(start),
        hints_(hints),
        sample_(BestSample(start, hints, decoder)),
        splitter_(sample_.separator, decoder) {}

  Layout Find(HeaderTest is_header) && {
    layout_.separator = sample_.separator;
    layout_.width = sample_.width;
    layout_.ragged = hints_.ragged;
    layout_.data_line = hints_.first_line;
    if (hints_.has_header == false || !FindNamedHeader(is_header)) {
      SkipTitles();
      if (!hints_.has_header.has_value()) FindUnknownHeader();
      if (hints_.has_header == true && next_ < sample_.rows.size()) TakeHeader(sample_.rows[next_]);
    }
    CollectSample();
    layout_.hash_rows = JudgeHashRows();
    return std::move(layout_);
  }

 private:
  // A header that is commented out, "# from,to", counts only if no plain one follows it.
  bool FindNamedHeader(HeaderTest is_header) {
    std::optional<std::pair<size_t, SampleRow>> found;
    for (size_t i = 0; i < sample_.rows.size(); ++i) {
      const SampleRow& row = sample_.rows[i];
      if (LooksLikeData(row, sample_.width)) break;
      const size_t hashes = row.marked() ? row.text.find_first_not_of("#%/ ") : 0;
      SampleRow names = SplitFirstRow(row.text.substr(hashes), splitter_);
      const bool maybe_prose = row.marked() || sample_.separator == ' ';
      if (maybe_prose && names.fields.size() != sample_.width) continue;
      if (std::any_of(names.fields.begin(), names.fields.end(), IsNumeric)) continue;
      if (names.fields.size() > kMaxColumns || !is_header(names.fields)) continue;
      if (row.marked() && found) continue;
      found.emplace(i, std::move(names));
      if (!row.marked()) break;
    }
    if (!found) return false;
    while (next_ < found->first) SkipRow();
    TakeHeader(found->second);
    return true;
  }

  void SkipTitles() {
    while (next_ < sample_.rows.size() && sample_.width > 1) {
      const SampleRow& row = sample_.rows[next_];
      const bool comment =
          row.surely_comment() || (row.marked() && row.fields.size() != sample_.width);
      if (!comment && !LooksLikeTitle(row)) return;
      SkipRow();
    }
  }

  void FindUnknownHeader() {
    if (next_ + 1 >= sample_.rows.size()) return;
    const SampleRow& first = sample_.rows[next_];
    if (std::any_of(first.fields.begin(), first.fields.end(), IsNumeric)) return;
    if (first.filled < std::min<size_t>(2, sample_.width)) return;
    const auto is_value = HasDigit(first.text) ? IsNumeric : HasDigit;
    const auto below = std::span(sample_.rows).subspan(next_ + 1);
    for (size_t column = 0; column < first.fields.size(); ++column) {
      const size_t values = std::count_if(below.begin(), below.end(), [&](const SampleRow& row) {
        return column < row.fields.size() && is_value(row.fields[column]);
      });
      if (values * 2 > below.size()) return first.marked() ? SkipRow() : GuessHeader(first);
    }
    Fields values;
    for (const SampleRow& row : below)
      values.insert(values.end(), row.fields.begin(), row.fields.end());
    if (!first.marked() && first.filled >= 2 && AreLabels(first.fields[0], first.fields[1], values))
      GuessHeader(first);
  }

  void SkipRow() {
    const SampleRow& row = sample_.rows[next_];
    if (!row.marked() && layout_.title_rows++ == 0) layout_.first_title = Trim(row.text);
    StartDataAfterRow();
  }

  void GuessHeader(const SampleRow& names) {
    layout_.header_is_guess = true;
    TakeHeader(names);
  }

  void TakeHeader(const SampleRow& names) {
    layout_.header = names.fields;
    layout_.header_line = sample_.rows[next_].line;
    layout_.width = names.fields.size();
    layout_.required = names.filled;
    StartDataAfterRow();
  }

  void StartDataAfterRow() {
    const SampleRow& row = sample_.rows[next_++];
    layout_.data_offset = row.text.data() + row.text.size() - start_.data();
    layout_.data_line = row.line + std::count(row.text.begin(), row.text.end(), '\n');
  }

  void CollectSample() {
    for (SampleRow& row : std::span(sample_.rows).subspan(next_)) {
      if (row.surely_comment()) continue;
      if (layout_.header.empty() && row.fields.size() == layout_.width) {
        layout_.required = std::max(layout_.required, row.filled);
      }
      const bool misfit = row.fields.size() < layout_.required || row.filled > layout_.width;
      if (misfit && !layout_.ragged) continue;
      row.fields.resize(layout_.width);
      layout_.sample.push_back(std::move(row.fields));
    }
  }

  // Among rows that start with numbers, "#12" is commented out. It is a value if most rows start
  // that way, or if it turns up in another column.
  HashRows JudgeHashRows() const {
    size_t hashed = 0;
    size_t numeric = 0;
    for (const Fields& row : layout_.sample) {
      if (!row[0].starts_with('#')) {
        numeric += IsNumeric(row[0]) ? 1 : 0;
        continue;
      }
      ++hashed;
      for (const Fields& other : layout_.sample) {
        if (std::find(other.begin() + 1, other.end(), row[0]) != other.end()) {
          return HashRows::kData;
        }
      }
    }
    if (numeric > 0 && numeric + hashed == layout_.sample.size()) return HashRows::kComments;
    return hashed * 2 > layout_.sample.size() ? HashRows::kData : HashRows::kAmbiguous;
  }

  std::string_view start_;
  LayoutHints hints_;
  Sample sample_;
  RowSplitter splitter_;
  size_t next_ = 0;  // The first row of the sample that is neither a title nor the header.
  Layout layout_;
};

}  // namespace

std::string Layout::ColumnLabel(size_t column) const {
  const bool named = column < header.size() && !header[column].empty();
  if (named && std::count(header.begin(), header.end(), header[column]) == 1) {
    return Quote(header[column]);
  }
  return named ? fmt::format("{} ({})", column + 1, Quote(header[column]))
               : std::to_string(column + 1);
}

std::string Layout::ListColumns() const {
  const Fields& names = header.empty() && !sample.empty() ? sample[0] : header;
  std::string list;
  for (size_t i = 0; i < std::min(names.size(), kMostListedColumns); ++i) {
    list += fmt::format("{}{} {}", i == 0 ? "" : ", ", i + 1, Quote(names[i]));
  }
  return names.size() > kMostListedColumns ? list + ", ..." : list;
}

bool IsNumeric(std::string_view text) {
  return HasDigit(text) && (!HasLetter(text) || IsDecimal(text));
}

bool IsSurelyComment(std::string_view first_field) {
  return first_field.starts_with('#') &&
         (first_field.size() == 1 || first_field[1] == '#' || Contains(first_field, " \t"));
}

bool IsForeignComment(std::string_view row) {
  row = Trim(row);
  const std::string_view mark = row.substr(0, row.find(' '));
  return mark == "%" || mark == "%%" || mark == "//";
}

std::string ColumnKey(std::string_view name) {
  std::string key;
  for (const char byte : name) {
    if (absl::ascii_isalnum(byte) || !absl::ascii_isascii(byte)) key += absl::ascii_tolower(byte);
  }
  return key;
}

Layout DetectLayout(std::string_view start, const TextDecoder& decoder, HeaderTest is_header,
                    const LayoutHints& hints) {
  return LayoutFinder(start, decoder, hints).Find(is_header);
}

}  // namespace kith::io
