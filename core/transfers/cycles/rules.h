#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <optional>

#include "core/transfers/cycles/cycle_query.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// Bounds on next / previous for two amounts, tested exactly in 128 bits.
struct RatioRule {
  struct Fraction {
    uint64_t numerator;
    uint64_t denominator;
  };
  Fraction low;
  Fraction high;

  bool TooSmall(uint64_t previous, uint64_t next) const {
    return __uint128_t{next} * low.denominator < __uint128_t{previous} * low.numerator;
  }
  bool TooLarge(uint64_t previous, uint64_t next) const {
    return __uint128_t{next} * high.denominator > __uint128_t{previous} * high.numerator;
  }
};

// A query's rules, in the terms of one ledger.
struct Rules {
  std::optional<RatioRule> ratio;
  bool time_order = false;
  std::optional<uint64_t> window;  // In the units of `Ledger::times`.
  std::optional<Account> through;

  bool use_time() const { return time_order || window.has_value(); }
};

// Checks all of `query`, and that the ledger has the columns that its rules need.
absl::StatusOr<Rules> ResolveRules(const Ledger& ledger, const CycleQuery& query);

}  // namespace kith::transfers
