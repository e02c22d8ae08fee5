#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/exec/buffer.h"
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

  // The next rows of data, in order, each with the layout's width. Empty at the end of the chunk.
  std::optional<RowRun> NextRun();

  template <typename Visit>
  void ForEach(const Visit& visit) {
    while (const std::optional<RowRun> run = NextRun()) {
      for (size_t row = 0; row < run->size; ++row) visit((*run)[row]);
    }
  }

  // Reports a bad row, whose `column` holds `text`. The cause continues the sentence: "is empty".
  void Reject(uint32_t line, size_t column, std::string_view text, std::string_view cause);
  void Reject(Row row, size_t column, std::string_view cause) {
    Reject(row.line(), column, row[column], cause);
  }

  // Ends the reading of the table after this chunk.
  void Stop() { stopped_ = true; }
  bool stopped() const { return stopped_; }

  const Findings& findings() const { return findings_; }

 private:
  size_t CountPlainRows() const;
  bool IsPlainOnCloserLook(const uint32_t* marks) const;
  bool SplitUnusualRow();
  bool IsData(std::string_view text);
  bool RepeatsHeader() const;
  absl::Status CheckRow(std::string_view text, size_t lines) const;

  const Layout& layout_;
  // The first bytes of rows that may be blank, a comment or a header, or have spare spaces.
  std::array<bool, 256> needs_closer_look_ = {};
  std::string header_start_;
  RowSplitter splitter_;

  std::string_view text_;
  Buffer<uint32_t> marks_;  // After a first that stands for the line feed before the chunk.
  const uint32_t* next_mark_ = nullptr;  // The line feed before the next row.
  const uint32_t* last_mark_ = nullptr;
  uint32_t line_ = 0;
  Findings findings_;
  bool stopped_ = false;
};

}  // namespace kith::io
