// Views of rows whose fields are unquoted and valid UTF-8. They last until more rows are read.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/io/utf8.h"

namespace kith::io {

class Row {
 public:
  // Field i lies strictly between text[marks[i]] and text[marks[i + 1]].
  Row(const char* text, const uint32_t* marks, uint32_t line)
      : text_(text), marks_(marks), line_(line) {}

  uint32_t line() const { return line_; }

  // Without surrounding space.
  std::string_view operator[](size_t column) const {
    return Trim({text_ + (marks_[column] + 1), text_ + marks_[column + 1]});
  }

 private:
  const char* text_;
  const uint32_t* marks_;
  uint32_t line_;
};

// Rows on consecutive lines, so that a column can be converted for all of them at once.
struct RowRun {
  static constexpr size_t kMostRows = 256;

  const char* text = nullptr;  // Padded (scan.h).
  const uint32_t* marks = nullptr;
  size_t width = 0;
  size_t size = 0;
  uint32_t first_line = 0;

  Row operator[](size_t row) const {
    return {text, marks + row * width, first_line + static_cast<uint32_t>(row)};
  }
};

}  // namespace kith::io
