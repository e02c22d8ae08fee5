// A ledger's times, to and from the text that users see.
#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "core/io/dates.h"
#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/io/times.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {
namespace {

constexpr std::array<std::pair<char, uint64_t>, 5> kSecondsPerUnit = {
    {{'s', 1}, {'m', 60}, {'h', 3600}, {'d', io::kSecondsPerDay}, {'w', 7 * io::kSecondsPerDay}}};

constexpr std::string_view kPlainTimesAdvice =
    "the ledger's times are plain numbers; give a plain number in their own unit, or load it with "
    "--time-format";

std::string FormatMoment(int64_t time, int decimals) {
  const auto per_second = static_cast<int64_t>(io::InUnitsOf(-decimals, {1, 0}).value_or(1));
  const int64_t seconds = io::FloorDivide(time, per_second);
  const auto fraction = static_cast<uint64_t>((time % per_second + per_second) % per_second);
  const int64_t day = io::FloorDivide(seconds, io::kSecondsPerDay);
  const int64_t in_day = seconds - day * io::kSecondsPerDay;
  return fmt::format("{}T{:02}:{:02}:{:02}{}Z", io::FormatDate(static_cast<int32_t>(day)),
                     in_day / 3600, in_day / 60 % 60, in_day % 60,
                     io::FormatDecimal({fraction, -decimals}).substr(1));
}

// How many decimal digits of `times` lie below a second, if that is known.
std::optional<int> DecimalsOfSecond(const Ledger& ledger) {
  if (!ledger.times_are_dates && !ledger.unix_decimals) return std::nullopt;
  return ledger.time_decimals + ledger.unix_decimals.value_or(0);
}

// value * 10^power, rounded up, and brought within the range of times.
int64_t ScaledUp(__int128_t value, int power) {
  for (; power < 0; ++power) value = value / 10 + (value % 10 > 0 ? 1 : 0);
  for (; power > 0 && value > INT64_MIN && value < INT64_MAX; --power) value *= 10;
  return static_cast<int64_t>(std::clamp<__int128_t>(value, kNoTime + 1, INT64_MAX));
}

}  // namespace

std::string FormatTime(int64_t time, int decimals, bool is_date) {
  if (is_date) return FormatMoment(time, decimals);
  const std::string digits =
      io::FormatDecimal({static_cast<uint64_t>(time < 0 ? -time : time), -decimals});
  return time < 0 ? "-" + digits : digits;
}

std::string Ledger::TimeText(Transfer transfer) const {
  if (times.empty() || times[transfer] == kNoTime) return "";
  return FormatTime(times[transfer], time_decimals, times_are_dates);
}

absl::StatusOr<uint64_t> Ledger::ParseTimeSpan(std::string_view text) const {
  KITH_RETURN_IF_ERROR(times_status);
  const std::optional<int> second_decimals = DecimalsOfSecond(*this);
  std::string_view number = io::Trim(text);
  const auto* unit = std::find_if(kSecondsPerUnit.begin(), kSecondsPerUnit.end(),
                                  [&](const auto& known) { return number.ends_with(known.first); });
  const bool has_unit = unit != kSecondsPerUnit.end();
  if (has_unit) number = io::Trim(number.substr(0, number.size() - 1));

  std::optional<io::Decimal> span = io::ParseDecimal(number);
  if (!span ||
      __builtin_mul_overflow(span->mantissa, has_unit ? unit->second : 1, &span->mantissa)) {
    return InvalidArgument("the window {} is not a span of time such as {}", io::Quote(text),
                           second_decimals ? "90s, 15m, 12h or 3d" : "30");
  }
  if (has_unit && !second_decimals) {
    return InvalidArgument("the window {} has a unit, but {}", io::Quote(text), kPlainTimesAdvice);
  }
  if (!has_unit && times_are_dates && span->mantissa != 0) {
    return InvalidArgument(
        "the window {} needs a unit, because the ledger's times are dates: 90s, 15m, 12h or 3d",
        io::Quote(text));
  }
  return io::InUnitsOf(has_unit ? -*second_decimals : -time_decimals, *span).value_or(UINT64_MAX);
}

absl::StatusOr<int64_t> Ledger::ParseMoment(std::string_view text) const {
  KITH_RETURN_IF_ERROR(times_status);
  text = io::Trim(text);
  const bool negative = text.starts_with('-');
  const std::optional<io::Decimal> number = io::ParseDecimal(text.substr(negative ? 1 : 0));
  if (number && !times_are_dates) {
    const __int128_t mantissa = number->mantissa;
    return ScaledUp(negative ? -mantissa : mantissa, number->exponent + time_decimals);
  }
  const std::optional<int> second_decimals = DecimalsOfSecond(*this);
  const std::optional<io::Timestamp> date = io::ParseTimestamp(text, io::DateOrder::kUnknown);
  if (!date || date->form == io::DateForm::kEither || date->form == io::DateForm::kShortYear) {
    return InvalidArgument("{} is not a time such as {}", io::Quote(text),
                           second_decimals ? "2024-03-01 or 2024-03-01T14:30:00Z" : "30");
  }
  if (!second_decimals) {
    return InvalidArgument("{} is a date, but {}", io::Quote(text), kPlainTimesAdvice);
  }
  return ScaledUp(__int128_t{date->seconds} * 1'000'000'000 + date->nanoseconds,
                  *second_decimals - 9);
}

}  // namespace kith::transfers
