#include "core/transfers/load/time_column.h"

#include <algorithm>

#include "core/io/dates.h"
#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/status.h"
#include "core/transfers/ledger.h"
#include "core/transfers/spellings.h"

namespace kith::transfers {
namespace {

using io::DateOrder;

constexpr int kMostDecimals = 18;
constexpr std::string_view kOrderAdvice =
    "load the file with --date-order day-first or month-first";

bool TimesPowerOfTen(int64_t& value, int power) {
  for (; power > 0; --power) {
    if (__builtin_mul_overflow(value, 10, &value)) return false;
  }
  return true;
}

std::optional<int64_t> TimeOfDigits(uint64_t number) {
  const std::optional<int32_t> day = io::DayOfDigits(number);
  return day ? *day * io::kSecondsPerDay : io::SecondOfDigits(number);
}

}  // namespace

bool TimeColumn::TryStore(uint32_t line, std::string_view text, ParsedTransfer& transfer) {
  if (IsMissing(text) || text == "NaT") {
    blanks_.Note(line, text);
    return true;
  }
  if (!StoreNumber(line, text, transfer) && !StoreDate(line, text, transfer)) return false;
  decimals_ = std::max<int>(decimals_, transfer.time_decimals);
  return true;
}

bool TimeColumn::StoreNumber(uint32_t line, std::string_view text, ParsedTransfer& transfer) {
  const bool negative = text.starts_with('-');
  const std::optional<io::Decimal> value = io::ParseDecimal(text.substr(negative ? 1 : 0));
  if (!value || -value->exponent > kMostDecimals) return false;
  const int decimals = std::max(0, -value->exponent);
  const uint64_t magnitude = io::InUnitsOf(-decimals, *value).value_or(UINT64_MAX);
  if (magnitude > INT64_MAX) return false;
  const bool may_be_date = format_ == TimeFormat::kDate && !negative && decimals == 0;
  if (const std::optional<int64_t> time = may_be_date ? TimeOfDigits(magnitude) : std::nullopt) {
    transfer.time = *time;
    date_.Note(line, text);
    return true;
  }
  const int sign = negative ? -1 : 1;
  transfer.time = sign * static_cast<int64_t>(magnitude);
  transfer.time_decimals = static_cast<int16_t>(decimals);
  Include(sign * static_cast<int64_t>(io::InUnitsOf(0, *value).value_or(0)));
  number_.Note(line, text);
  return true;
}

bool TimeColumn::StoreDate(uint32_t line, std::string_view text, ParsedTransfer& transfer) {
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
  least_ = std::min(least_, other.least_);
  most_ = std::max(most_, other.most_);
  blanks_.Merge(other.blanks_);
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
    return FailedPrecondition(
        "{} are not both numbers or both dates{}", io::CiteBoth(file, number_, date_),
        io::IsDecimal(date_.text) ? "; --time-format number reads both as numbers" : "");
  }
  if (number_ && format_ == TimeFormat::kDate) {
    return FailedPrecondition(
        "{}:{}: the time {} is not a date; --time-format number reads it as it is", file,
        number_.line, io::Quote(number_.text));
  }
  if (order_ == DateOrder::kUnknown) {
    KITH_ASSIGN_OR_RETURN(order_, clues_.Decide(file, kOrderAdvice));
  }
  return absl::OkStatus();
}

std::optional<int> TimeColumn::unix_decimals() const {
  if (!number_ || format_ == TimeFormat::kNumber) return std::nullopt;
  if (format_ == TimeFormat::kUnixSeconds) return 0;
  return format_ == TimeFormat::kUnixMilliseconds ? 3 : io::UnixDecimals(least_, most_);
}

bool TimeColumn::Settle(ParsedTransfer& transfer, int decimals) const {
  if (transfer.time == kNoTime) return true;
  int64_t shift =
      order_ == DateOrder::kMonthFirst ? transfer.days_if_month_first * io::kSecondsPerDay : 0;
  return TimesPowerOfTen(transfer.time, decimals - transfer.time_decimals) &&
         TimesPowerOfTen(shift, decimals) &&
         !__builtin_add_overflow(transfer.time, shift, &transfer.time);
}

}  // namespace kith::transfers
