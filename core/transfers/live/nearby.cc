#include "core/transfers/live/nearby.h"

#include <algorithm>
#include <cmath>

#include "core/status.h"

namespace kith::transfers {
namespace {

constexpr double kMargin = 1 + 1e-9;  // Far above the rounding errors.

double ValueOf(RatioRule::Fraction fraction) {
  return static_cast<double>(fraction.numerator) / static_cast<double>(fraction.denominator);
}

// How many of the version's recent payments come before `line`.
size_t PaymentsBefore(const LedgerVersion& version, uint32_t line) {
  // Only self-transfers take a line and leave no payment, so the search is usually over nothing.
  const uint64_t merged = version.base().appended.position;
  const size_t rows = line - std::min(line, version.LineOf(merged + 1));
  const size_t self_transfers = version.position - merged - version.recent_payments;
  size_t low = rows - std::min(rows, self_transfers);
  for (size_t high = std::min(rows, version.recent_payments); low < high;) {
    const size_t middle = (low + high) / 2;
    if (version.recent->payment(middle).line < line) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace

absl::StatusOr<BaseLists> BaseLists::Of(const Ledger& base, const Rules& rules,
                                        const Context& context) {
  BaseLists lists;
  if (base.transfer_count() == 0 || (rules.use_time() && base.times.empty())) return lists;
  const auto axis = rules.use_time() ? HopLists::Axis::kTime : HopLists::Axis::kNone;
  KITH_ASSIGN_OR_RETURN(lists.hops, HopLists::Of(base, axis, context));
  if (rules.use_time()) {
    KITH_ASSIGN_OR_RETURN(lists.keys, TimeKeys::Of(base, context));
  }
  return lists;
}

NearbyTransfers::NearbyTransfers(const LedgerVersion& version, const BaseLists& lists,
                                 const Rules& rules, int max_length, const Payment& payment)
    : version_(version),
      base_(version.base()),
      lists_(lists),
      rules_(rules),
      line_(payment.line),
      base_has_later_lines_(version.LineOf(base_.appended.position) >= line_),
      earlier_payments_(PaymentsBefore(version, line_)),
      time_(payment.TimeIn(base_.time_decimals)) {
  if (rules.use_time()) {
    // One unit more makes up for the rounding of finer times, and of the window itself.
    const __int128_t reach = __int128_t{rules.window.value_or(UINT64_MAX)} + 1;
    first_time_ = static_cast<int64_t>(std::max<__int128_t>(time_ - reach, kNoTime + 1));
    last_time_ = static_cast<int64_t>(std::min<__int128_t>(time_ + reach, INT64_MAX));
    if (lists.keys != nullptr) keys_ = lists.keys->Covering(first_time_, last_time_);
  }
  if (rules.use_amounts()) {
    // Every other hop comes fewer than `max_length` ratios after the payment, or before it.
    const double step =
        std::max({1.0, ValueOf(rules.onward_ratio->high), 1 / ValueOf(rules.onward_ratio->low)});
    const double spread = std::pow(step, max_length - 1) * kMargin;
    least_amount_ = payment.RoughAmount() / spread;
    most_amount_ = payment.RoughAmount() * spread;
    base_unit_ = std::pow(10.0, -base_.amount_decimals);
  }
}

std::span<const Hop> NearbyTransfers::HopsOf(Account account, Way way) const {
  if (lists_.hops == nullptr || account >= base_.account_count()) return {};
  return (way == kOut ? lists_.hops->forward() : lists_.hops->backward()).lists[account];
}

NearbyTransfers::Candidates NearbyTransfers::CandidatesOf(Account account, Way way) const {
  const std::span<const Link> links = version_.recent->LinksOf(account, way, earlier_payments_);
  return {RunWithin(HopsOf(account, way), way == kOut ? keys_ : Mirrored(keys_)),
          {std::ranges::lower_bound(links, first_time_, {}, &Link::latest), links.end()}};
}

// Lists that are not by time have one hop for a pair: its first transfer. Only a rule on amounts
// can tell that from the others.
Transfer NearbyTransfers::EndOfHop(const Hop& hop, Account source) const {
  Transfer end = hop.transfer + 1;
  if (rules_.use_time() || !rules_.use_amounts()) return end;
  const Adjacency<Account>& payees = base_.payees;
  while (end < payees.offsets[source + 1] && payees.values[end] == payees.values[hop.transfer])
    ++end;
  return end;
}

bool NearbyTransfers::IsNear(Transfer transfer) const {
  if (base_has_later_lines_ && base_.lines[transfer] >= line_) return false;
  if (!rules_.use_amounts()) return true;
  const uint64_t stored = base_.amounts[transfer];
  const double amount = base_unit_ * (base_.wide_amounts ? base_.wide_amounts->Rounded(stored)
                                                         : static_cast<double>(stored));
  return amount >= least_amount_ && amount <= most_amount_;
}

bool NearbyTransfers::IsNear(const Payment& payment) const {
  if (!rules_.use_amounts()) return true;
  const double amount = payment.RoughAmount();
  return amount >= least_amount_ && amount <= most_amount_;
}

}  // namespace kith::transfers
