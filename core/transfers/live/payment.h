#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "core/transfers/ledger.h"
#include "core/transfers/wide_amounts.h"

namespace kith::transfers {

// A transfer that stands alone: its amount and time are exact, and in no ledger's units yet.
struct Payment {
  Account source = 0;
  Account target = 0;
  uint32_t line = 0;
  int16_t amount_exponent = 0;
  int16_t time_decimals = 0;
  uint64_t amount = 1;                             // Times 10^amount_exponent.
  std::shared_ptr<const WideInteger> wide_amount;  // If set, it stands in for `amount`.
  int64_t time = kNoTime;                          // Over 10^time_decimals.
  uint64_t sequence = 0;
  std::string_view asset;  // As in Ledger::WrittenAsset.

  // Without its accounts. The ledger must outlive the result.
  static Payment Of(const Ledger& ledger, Transfer transfer);

  // In units of 10^-decimals, which must be fine enough.
  WideInteger AmountIn(int decimals) const;
  // The same, but rounded down if they are not. The result must fit.
  int64_t TimeIn(int decimals) const;
  double RoughAmount() const;
};

// 10^exponent, for 0 to 18.
int64_t SmallPowerOfTen(int exponent);

}  // namespace kith::transfers
