#include "core/transfers/load/time_column.h"

#include <algorithm>

#include "core/io/dates.h"
#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

using io::DateForm;
using io::DateOrder;

constexpr int kMostDecimals = 18;
constexpr std::string_view kOrderAdvice = "start kithd with --date-order day-first or month-first";

bool TimesPowerOfTen(int64_t& value, int power) {
  for (; power > 0; --power) {
    if (__builtin_mul_overflow(value, 10, &value)) return false;
  }
  return true;
}

absl::Status Mismatch(const std::string& file, const Example& one, const Example& other,
                      std::string_view cause) {
  const Example& earlier = one.line < other.line ? one : other;
  const Example& later = one.line < other.line ? other : one;
  return FailedPrecondition("{}:{}: the time {} and {} on line {} {}", file, later.line,
                            io::Quote(later.text), io::Quote(earlier.text), earlier.line, cause);
}

}  // namespace

void TimeColumn::Read(io::Row row, ParsedTransfer& transfer) {
  uint64_t integer = 0;
  if (number_ && row.ReadInteger(column_, integer) && integer <= INT64_MAX) {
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
  dates_[static_cast<size_t>(time->form)].Note(line, text);
  return true;
}

void TimeColumn::Merge(const TimeColumn& other) {
  decimals_ = std::max(decimals_, other.decimals_);
  unreadable_.Merge(other.unreadable_);
  number_.Merge(other.number_);
  date_.Merge(other.date_);
  for (size_t form = 0; form < kForms; ++form) dates_[form].Merge(other.dates_[form]);
}

absl::Status TimeColumn::Decide(const std::string& file) {
  if (unreadable_) {
    return FailedPrecondition("{}:{}: the time {} is neither a 64-bit number nor a date{}", file,
                              unreadable_.line, io::Quote(unreadable_.text),
                              order_ == DateOrder::kUnknown ? "" : " in the --date-order given");
  }
  if (number_ && date_) return Mismatch(file, number_, date_, "are not both numbers or both dates");
  return order_ == DateOrder::kUnknown ? DecideOrder(file) : absl::OkStatus();
}

absl::Status TimeColumn::DecideOrder(const std::string& file) {
  const Example& day_first = First(DateForm::kDayFirst);
  const Example& month_first = First(DateForm::kMonthFirst);
  if (day_first && month_first) {
    return Mismatch(file, day_first, month_first, "have the day and the month in different orders");
  }
  if (day_first) order_ = DateOrder::kDayFirst;
  if (month_first) order_ = DateOrder::kMonthFirst;
  Example doubtful = First(DateForm::kShortYear);
  if (order_ == DateOrder::kUnknown) doubtful.Merge(First(DateForm::kEither));
  if (!doubtful) return absl::OkStatus();
  return FailedPrecondition(
      "{}:{}: the date {} is ambiguous: the column does not show which number is the day and which "
      "the month; {}",
      file, doubtful.line, io::Quote(doubtful.text), kOrderAdvice);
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
