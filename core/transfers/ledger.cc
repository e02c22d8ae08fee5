#include "core/transfers/ledger.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "core/io/dates.h"
#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

constexpr std::array<std::pair<char, uint64_t>, 5> kSecondsPerUnit = {
    {{'s', 1}, {'m', 60}, {'h', 3600}, {'d', io::kSecondsPerDay}, {'w', 7 * io::kSecondsPerDay}}};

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

}  // namespace

absl::StatusOr<Account> Ledger::FindAccount(std::string_view name) const {
  // Without leading zeros, a shorter number is a smaller one.
  const auto order = [&](std::string_view id) {
    return std::pair(numeric_ids ? id.size() : 0, id);
  };
  size_t low = 0;
  for (size_t high = accounts.size(); low < high;) {
    const size_t middle = (low + high) / 2;
    if (order(accounts[middle]) < order(name)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if (low < accounts.size() && accounts[low] == name) return static_cast<Account>(low);
  return UnknownName("account", name, accounts);
}

std::string Ledger::AmountText(Transfer transfer) const {
  if (amounts.empty() || !amounts_status.ok()) return "";
  return io::FormatDecimal({amounts[transfer], -amount_decimals});
}

std::string Ledger::TimeText(Transfer transfer) const {
  if (times.empty()) return "";
  const int64_t time = times[transfer];
  if (times_are_dates) return FormatMoment(time, time_decimals);
  const auto magnitude = static_cast<uint64_t>(time < 0 ? -time : time);
  return fmt::format("{}{}", time < 0 ? "-" : "", io::FormatDecimal({magnitude, -time_decimals}));
}

absl::StatusOr<uint64_t> Ledger::ParseTimeSpan(std::string_view text) const {
  KITH_RETURN_IF_ERROR(times_status);
  std::string_view number = io::Trim(text);
  const auto* unit = std::find_if(kSecondsPerUnit.begin(), kSecondsPerUnit.end(),
                                  [&](const auto& known) { return number.ends_with(known.first); });
  const bool has_unit = unit != kSecondsPerUnit.end();
  if (has_unit) number = io::Trim(number.substr(0, number.size() - 1));

  std::optional<io::Decimal> span = io::ParseDecimal(number);
  if (!span ||
      __builtin_mul_overflow(span->mantissa, has_unit ? unit->second : 1, &span->mantissa)) {
    return InvalidArgument("the window {} is not a span of time such as {}", io::Quote(text),
                           times_are_dates ? "90s, 15m, 12h or 3d" : "30");
  }
  if (has_unit && !times_are_dates) {
    return InvalidArgument(
        "the window {} has a unit, but the ledger's times are plain numbers; give a plain number "
        "in their own unit",
        io::Quote(text));
  }
  if (!has_unit && times_are_dates && span->mantissa != 0) {
    return InvalidArgument(
        "the window {} needs a unit, because the ledger's times are dates: 90s, 15m, 12h or 3d",
        io::Quote(text));
  }
  return io::InUnitsOf(-time_decimals, *span).value_or(UINT64_MAX);
}

}  // namespace kith::transfers
