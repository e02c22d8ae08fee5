#include "core/transfers/live/payment.h"

#include <cmath>

#include "core/io/dates.h"

namespace kith::transfers {

Payment Payment::Of(const Ledger& ledger, Transfer transfer) {
  Payment payment = {.line = ledger.lines[transfer],
                     .amount_exponent = static_cast<int16_t>(-ledger.amount_decimals),
                     .time_decimals = static_cast<int16_t>(ledger.time_decimals),
                     .asset = ledger.WrittenAsset(transfer)};
  if (!ledger.amounts.empty()) payment.amount = ledger.amounts[transfer];
  if (ledger.wide_amounts) {
    payment.wide_amount = std::make_shared<WideInteger>(ledger.wide_amounts->Exact(payment.amount));
  }
  if (!ledger.times.empty()) payment.time = ledger.times[transfer];
  if (!ledger.sequences.empty()) payment.sequence = ledger.sequences[transfer];
  return payment;
}

WideInteger Payment::AmountIn(int decimals) const {
  const WideInteger mantissa = wide_amount ? *wide_amount : WideInteger(amount);
  return mantissa == 0 ? mantissa : mantissa * PowerOfTen(amount_exponent + decimals);
}

int64_t Payment::TimeIn(int decimals) const {
  if (time == kNoTime || decimals == time_decimals) return time;
  if (decimals > time_decimals) return time * SmallPowerOfTen(decimals - time_decimals);
  return io::FloorDivide(time, SmallPowerOfTen(time_decimals - decimals));
}

double Payment::RoughAmount() const {
  const double mantissa =
      wide_amount ? wide_amount->convert_to<double>() : static_cast<double>(amount);
  return amount_exponent == 0 ? mantissa : mantissa * std::pow(10.0, amount_exponent);
}

int64_t SmallPowerOfTen(int exponent) {
  int64_t power = 1;
  for (; exponent > 0; --exponent) power *= 10;
  return power;
}

}  // namespace kith::transfers
