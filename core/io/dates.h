// Days of the Gregorian calendar, counted from 1970-01-01.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace kith::io {

inline constexpr int64_t kSecondsPerDay = 86'400;

// Empty for a day that does not exist, or a year outside 0 to 9999.
std::optional<int32_t> DayNumber(int year, int month, int day);

// Exactly YYYY-MM-DD. Empty for other text, and for a day that does not exist.
std::optional<int32_t> ParseDate(std::string_view text);

// YYYY-MM-DD.
std::string FormatDate(int32_t day_number);

// The quotient rounded down, as moments before 1970 need. The divisor is positive.
constexpr int64_t FloorDivide(int64_t dividend, int64_t divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

}  // namespace kith::io
