#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "client/options.h"
#include "client/output/file.h"

namespace kith::client {

// The lines of a query file, as UTF-8. A terminal or a pipe gives each line as it arrives, unless
// its text is compressed or needs transcoding; everything else is read whole at the start.
class QueryFile {
 public:
  static absl::StatusOr<QueryFile> Open(const BatchOptions& options);

  // Whether `NextLine` would return without waiting for input.
  absl::StatusOr<bool> LineIsReady();
  // Valid until the next call. None at the end.
  absl::StatusOr<std::optional<std::string_view>> NextLine();

  const std::string& label() const { return label_; }
  uint64_t line_number() const { return line_number_; }  // Of the latest line, from 1.
  uint64_t line_count() const { return line_count_; }    // 0 if it is not known.

 private:
  bool HoldsLine() const {
    return !live_.is_open() || text_.find('\n', next_) != std::string::npos;
  }
  absl::Status ReadMore();

  std::string label_;
  File live_;  // Open while more text may arrive.
  bool needs_repair_ = false;
  bool after_carriage_return_ = false;
  std::string text_;  // Every line end is "\n".
  size_t next_ = 0;
  std::string repaired_;
  uint64_t line_number_ = 0;
  uint64_t line_count_ = 0;
};

}  // namespace kith::client
