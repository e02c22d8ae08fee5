#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "core/exec/buffer.h"
#include "core/io/limits.h"
#include "core/io/load_report.h"
#include "core/io/table/chunk_reader.h"
#include "core/io/table/layout.h"
#include "core/io/table/row.h"
#include "core/io/table/row_splitter.h"

namespace kith::io {

// What was wrong or notable in the rows that were read.
struct Findings {
  uint64_t bad_rows = 0;
  std::map<uint32_t, std::string> first_causes;  // By line; at most kBadRowsShown.
  uint64_t commented_rows = 0;                   // With every field, and a "#" before them.
  bool repaired_text = false;

  void AddCause(uint32_t line, std::string cause);
  void Merge(const Findings& other);
};

// The rows of one chunk. Each worker has one of these, which it reuses.
//
// A plain row has the right number of separators and no other mark (scan.h), so its fields are used
// where they lie. Any other row goes to the general parser.
class Rows {
 public:
  Rows(const Layout& layout, const TextDecoder& decoder);

  void Start(const Chunk& chunk);

  // Calls `visit(row)` for each row of data, in order. Every row has the layout's width.
  template <typename Visit>
  void ForEach(const Visit& visit) {
    const Shape shape = shape_;
    const char* text = chunk_.text.data();
    const uint32_t* last = marks_.data() + mark_count_;
    for (Cursor next = {marks_.data(), chunk_.first_line}; next.marks != last;) {
      Row row(text, next.marks, next.line);
      if (IsPlain(shape, text, next.marks)) [[likely]] {
        next = {next.marks + shape.width, next.line + 1};
      } else {
        next = SplitUnusualRow(next);
        if (!holds_data_) continue;
        row = splitter_.row(row.line());
      }
      visit(row);
    }
  }

  // Reports a bad row, whose `column` holds `text`. The cause continues the sentence: "is empty".
  void Reject(uint32_t line, size_t column, std::string_view text, std::string_view cause);
  void Reject(Row row, size_t column, std::string_view cause) {
    Reject(row.line(), column, row[column], cause);
  }

  const Findings& findings() const { return findings_; }

 private:
  struct Shape {
    size_t width;
    char separator;
    char header_initial;
  };
  struct Cursor {
    const uint32_t* marks;  // The line feed before the row.
    uint32_t line;
  };

  bool IsPlain(Shape shape, const char* text, const uint32_t* marks) const {
    for (size_t i = 1; i < shape.width; ++i) {
      if (text[marks[i]] != shape.separator) return false;
    }
    const uint32_t begin = marks[0] + 1;
    const uint32_t end = marks[shape.width];
    // Blank rows and comments start with a separator, a space, a control character or "#".
    const char initial = text[begin];
    return text[end] == '\n' && initial > '#' && initial != shape.separator &&
           end - begin < kMaxRowBytes && (initial != shape.header_initial || !MayBeHeader(begin)) &&
           (shape.separator != ' ' || !HasSpareSpace(marks));
  }
  bool MayBeHeader(uint32_t begin) const;
  bool HasSpareSpace(const uint32_t* marks) const;

  Cursor SplitUnusualRow(Cursor start);
  bool IsData(std::string_view text);
  bool RepeatsHeader() const;
  absl::Status CheckRow(std::string_view text, size_t lines) const;

  const Layout& layout_;
  Shape shape_;
  std::string header_start_;
  RowSplitter splitter_;
  bool holds_data_ = false;  // Whether the splitter's row is one to visit.
  Chunk chunk_;
  Buffer<uint32_t> marks_;  // After a first that stands for the line feed before the chunk.
  size_t mark_count_ = 0;
  Findings findings_;
};

}  // namespace kith::io
