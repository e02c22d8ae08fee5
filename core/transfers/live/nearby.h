#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <span>

#include "core/exec/context.h"
#include "core/transfers/cycles/corridor/hop_lists.h"
#include "core/transfers/cycles/keys/time_keys.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/live/live_ledger.h"

namespace kith::transfers {

// A transfer of a version: one of the base's, or else counted on through the recent payments.
using AnyTransfer = uint32_t;

// The lists that NearbyTransfers reads in the base. Each is built once for a ledger.
struct BaseLists {
  const HopLists* hops = nullptr;  // Null if no transfer of the base can be used.
  const TimeKeys* keys = nullptr;  // Null unless they are by time.

  static absl::StatusOr<BaseLists> Of(const Ledger& base, const Rules& rules,
                                      const Context& context);
};

// Lists, for any account, the transfers that might lie on one cycle with a given payment: those
// before its line, and near enough in time and amount. It may list a few more, but never fewer.
class NearbyTransfers {
 public:
  // What there is to read for one account.
  struct Candidates {
    std::span<const Hop> hops;
    std::span<const Link> links;

    size_t size() const { return hops.size() + links.size(); }
  };

  // The window of `rules` is in the units of the base's times.
  NearbyTransfers(const LedgerVersion& version, const BaseLists& lists, const Rules& rules,
                  int max_length, const Payment& payment);

  // In those units too.
  int64_t time() const { return time_; }

  // Takes time logarithmic in the account's transfers.
  Candidates CandidatesOf(Account account, Way way) const;
  // The account's transfers in the base, near or not: a hint of how long that takes.
  size_t BaseDegree(Account account, Way way) const { return HopsOf(account, way).size(); }

  // Calls `visit(other account, transfer, time)`. Without a rule on time, the time means nothing.
  template <typename Visit>
  void ForEach(Account account, Way way, const Candidates& candidates, const Visit& visit) const {
    for (const Hop& hop : candidates.hops) {
      const Transfer end = EndOfHop(hop, way == kOut ? account : hop.account);
      for (Transfer transfer = hop.transfer; transfer < end; ++transfer) {
        const int64_t time = rules_.use_time() ? base_.times[transfer] : 0;
        if (IsNear(time) && IsNear(transfer)) visit(hop.account, transfer, time);
      }
    }
    for (const Link& link : candidates.links) {
      if (IsNear(link.time) && IsNear(version_.recent->payment(link.payment))) {
        visit(link.account, base_.transfer_count() + link.payment, link.time);
      }
    }
  }

 private:
  std::span<const Hop> HopsOf(Account account, Way way) const;
  Transfer EndOfHop(const Hop& hop, Account source) const;
  bool IsNear(int64_t time) const { return time >= first_time_ && time <= last_time_; }
  bool IsNear(Transfer transfer) const;
  bool IsNear(const Payment& payment) const;

  const LedgerVersion& version_;
  const Ledger& base_;
  const BaseLists& lists_;
  const Rules& rules_;
  const uint32_t line_;
  const bool base_has_later_lines_;
  size_t earlier_payments_ = 0;
  int64_t time_;
  int64_t first_time_ = kNoTime;
  int64_t last_time_ = INT64_MAX;
  KeyRange keys_ = kAllKeys;
  double least_amount_ = 0;
  double most_amount_ = 0;
  double base_unit_ = 1;
};

}  // namespace kith::transfers
