#include "core/transfers/load/time_column.h"

#include <algorithm>

#include "core/io/dates.h"
#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

using io::DateOrder;

constexpr int kMostDecimals = 18;
constexpr std::string_view kOrderAdvice = "start kithd with --date-order day-first or month-first";

bool TimesPowerOfTen(int64_t& value, int power) {
  for (; power > 0; --power) {
    if (__builtin_mul_overflow(value, 10, &value)) return false;
  }
  return true;
}

}  // namespace

void TimeColumn::Read(io::Row row, uint64_t integer, ParsedTransfer& transfer) {
  if (number_ && integer <= INT64_MAX) {
    transfer.time = static_cast<int64_t>(integer);
    return;
  }
  std::string_view text = row[column_];
  if (time_of_day_) text = joined_.assign(text).append(" ").append(row[*time_of_day_]);
  if (!ReadNumber(text, row.line(), transfer) && !ReadDate(text, row.line(), transfer)) {
    unreadable_.Note(row.line(), text);
  }
  decimals_ = std::max<int>(decimals_, transfer.time_decimals);
}

bool TimeColumn::ReadNumber(std::string_view text, uint32_t line, ParsedTransfer& transfer) {
  const bool negative = text.starts_with('-');
  const std::optional<io::Decimal> value = io::ParseDecimal(text.substr(negative ? 1 : 0));
  if (!value || -value->exponent > kMostDecimals) return false;
  const int decimals = std::max(0, -value->exponent);
  const uint64_t magnitude = io::InUnitsOf(-decimals, *value).value_or(UINT64_MAX);
  if (magnitude > INT64_MAX) return false;
  transfer.time = static_cast<int64_t>(magnitude) * (negative ? -1 : 1);
  transfer.time_decimals = static_cast<int16_t>(decimals);
  number_.Note(line, text);
  return true;
}

bool TimeColumn::ReadDate(std::string_view text, uint32_t line, ParsedTransfer& transfer) {
  const std::optional<io::Timestamp> time = io::ParseTimestamp(text, order_);
  if (!time) return false;
  uint32_t fraction = time->nanoseconds;
  int decimals = fraction == 0 ? 0 : 9;
  for (; decimals > 0 && fraction % 10 == 0; --decimals) fraction /= 10;
  transfer.time = time->seconds;
  if (!TimesPowerOfTen(transfer.time, decimals) ||
      __builtin_add_overflow(transfer.time, fraction, &transfer.time)) {
    return false;
  }
  transfer.time_decimals = static_cast<int16_t>(decimals);
  transfer.days_if_month_first = time->days_if_month_first;
  date_.Note(line, text);
  clues_.Note(time->form, line, text);
  return true;
}

void TimeColumn::Merge(const TimeColumn& other) {
  decimals_ = std::max(decimals_, other.decimals_);
  unreadable_.Merge(other.unreadable_);
  number_.Merge(other.number_);
  date_.Merge(other.date_);
  clues_.Merge(other.clues_);
}

absl::Status TimeColumn::Decide(const std::string& file) {
  if (unreadable_) {
    return FailedPrecondition("{}:{}: the time {} is neither a 64-bit number nor a date{}", file,
                              unreadable_.line, io::Quote(unreadable_.text),
                              order_ == DateOrder::kUnknown ? "" : " in the --date-order given");
  }
  if (number_ && date_) {
    return FailedPrecondition("{} are not both numbers or both dates",
                              io::CiteBoth(file, number_, date_));
  }
  if (order_ == DateOrder::kUnknown) {
    KITH_ASSIGN_OR_RETURN(order_, clues_.Decide(file, kOrderAdvice));
  }
  return absl::OkStatus();
}

void TimeColumn::AddNotes(std::vector<std::string>& notes) const {
  if (order_ == DateOrder::kUnknown || !date_) return;
  notes.push_back(
      fmt::format("dates have the {} first", order_ == DateOrder::kDayFirst ? "day" : "month"));
}

bool TimeColumn::Settle(ParsedTransfer& transfer) const {
  int64_t shift =
      order_ == DateOrder::kMonthFirst ? transfer.days_if_month_first * io::kSecondsPerDay : 0;
  return TimesPowerOfTen(transfer.time, decimals_ - transfer.time_decimals) &&
         TimesPowerOfTen(shift, decimals_) &&
         !__builtin_add_overflow(transfer.time, shift, &transfer.time);
}

absl::Status TimeColumn::TooLarge(const std::string& file, const ParsedTransfer& transfer) const {
  return FailedPrecondition(
      "{}:{}: the time is past the limit of 64 bits with the {} decimals that other times need",
      file, transfer.line, decimals_);
}

}  // namespace kith::transfers
