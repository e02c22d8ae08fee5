// What the first rows of a table show of how it is written.
#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/text_file.h"

namespace kith::io {

using Fields = std::vector<std::string>;

// The most rows that a layout is judged from.
inline constexpr size_t kSampleRows = 100;

// Whether a row holds the column names that a loader looks for.
using HeaderTest = absl::FunctionRef<bool(const Fields&)>;

// The meaning of a row such as "#12,34,5", which starts like a comment and has every field.
enum class HashRows { kComments, kData, kAmbiguous };

// What is known of a table before its rows are looked at.
struct LayoutHints {
  std::optional<char> separator;
  std::optional<bool> has_header;
  uint32_t first_line = 1;  // The number of the text's first line in the file.
  bool ragged = false;      // Whether rows may have any number of fields, as in a sheet.
};

struct Layout {
  char separator = ',';
  size_t width = 1;     // Fields in a row. Any more must be empty.
  size_t required = 1;  // Fewer than `width` where rows end with a separator.
  bool ragged = false;  // If so, neither of those makes a row bad.
  HashRows hash_rows = HashRows::kAmbiguous;

  Fields header;                 // Empty if there is none.
  bool header_is_guess = false;  // Neither its names nor a hint said that it is one.
  uint32_t header_line = 0;
  uint32_t title_rows = 0;
  std::string first_title;

  size_t data_offset = 0;  // Where the rows after the titles and the header begin.
  uint32_t data_line = 1;
  std::vector<Fields> sample;  // The first of those rows that have all their fields.

  uint32_t first_line() const { return header.empty() ? data_line : header_line; }
  // For messages: `"amount"`, or the position where there is no name.
  std::string ColumnLabel(size_t column) const;
  // `1 "from", 2 "to", 3 "amount"`: the header, or else the first row.
  std::string ListColumns() const;
};

// A number or a date, in any notation.
bool IsNumeric(std::string_view text);

// Whether a row that starts with `first_field` is a comment even if it has every field.
bool IsSurelyComment(std::string_view first_field);

// Whether a row is a comment in the style of other tools: "% text", "%% text" or "// text".
bool IsForeignComment(std::string_view row);

// Lower-case letters and digits only, so that "From_Id" and "fromId" compare equal.
std::string ColumnKey(std::string_view name);

// `start` holds the first lines of the file, each ending with "\n". The header is the first row
// that passes `is_header`, or else a first row that has no numbers where the others do, or that
// has labels such as "person_a" where the others do not.
Layout DetectLayout(std::string_view start, const TextDecoder& decoder, HeaderTest is_header,
                    const LayoutHints& hints);

}  // namespace kith::io
