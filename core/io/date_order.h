#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <cstdint>
#include <string_view>

#include "core/io/example.h"
#include "core/io/times.h"

namespace kith::io {

// What the dates of one column show of the order of day and month.
class DateOrderClues {
 public:
  void Note(DateForm form, uint32_t line, std::string_view text) {
    first_[static_cast<size_t>(form)].Note(line, text);
  }
  void Merge(const DateOrderClues& other);

  // Unknown if no date depends on it. FAILED_PRECONDITION, which ends with `advice`, if the dates
  // contradict each other or leave it open.
  absl::StatusOr<DateOrder> Decide(std::string_view file, std::string_view advice) const;

 private:
  const Example& First(DateForm form) const { return first_[static_cast<size_t>(form)]; }

  std::array<Example, static_cast<size_t>(DateForm::kShortYear) + 1> first_;
};

}  // namespace kith::io
