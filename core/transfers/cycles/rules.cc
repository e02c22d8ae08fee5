#include "core/transfers/cycles/rules.h"

#include <algorithm>
#include <string_view>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

absl::StatusOr<RatioRule::Fraction> ParseBound(std::string_view text) {
  if (!io::IsDecimal(text)) {
    return InvalidArgument("the ratio bound {} is not a number such as 0.2 or 3", io::Quote(text));
  }
  if (const std::optional<io::Decimal> bound = io::ParseDecimal(text)) {
    const int unit = std::min(bound->exponent, 0);
    const std::optional<uint64_t> numerator = io::InUnitsOf(unit, *bound);
    const std::optional<uint64_t> denominator = io::InUnitsOf(unit, {.mantissa = 1});
    if (numerator && denominator) return RatioRule::Fraction{*numerator, *denominator};
  }
  return InvalidArgument("the ratio bound {} has more than 19 digits", io::Quote(text));
}

absl::StatusOr<RatioRule> ParseRatio(const RatioText& text) {
  RatioRule ratio;
  KITH_ASSIGN_OR_RETURN(ratio.low, ParseBound(text.low));
  KITH_ASSIGN_OR_RETURN(ratio.high, ParseBound(text.high));
  if (ratio.TooLarge(ratio.low.denominator, ratio.low.numerator)) {
    return InvalidArgument("the ratio's low bound {} is above its high bound {}",
                           io::Quote(text.low), io::Quote(text.high));
  }
  return ratio;
}

absl::Status CheckLengths(const CycleQuery& query) {
  for (const int length : {query.min_length, query.max_length}) {
    if (length < kShortestCycle || length > kLongestCycle) {
      return InvalidArgument("a cycle length must be from {} to {}, not {}", kShortestCycle,
                             kLongestCycle, length);
    }
  }
  if (query.min_length > query.max_length) {
    return InvalidArgument("the minimum length {} is above the maximum length {}", query.min_length,
                           query.max_length);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Rules> ResolveRules(const Ledger& ledger, const CycleQuery& query) {
  KITH_RETURN_IF_ERROR(CheckLengths(query));
  Rules rules = {.time_order = query.time_order};
  if (query.ratio) {
    KITH_ASSIGN_OR_RETURN(rules.ratio, ParseRatio(*query.ratio));
    KITH_RETURN_IF_ERROR(ledger.amounts_status);
  }
  if (query.time_order || query.window) KITH_RETURN_IF_ERROR(ledger.times_status);
  if (query.window) {
    KITH_ASSIGN_OR_RETURN(rules.window, ledger.ParseTimeSpan(*query.window));
  }
  if (query.through) {
    KITH_ASSIGN_OR_RETURN(rules.through, ledger.FindAccount(*query.through));
  }
  return rules;
}

}  // namespace kith::transfers
