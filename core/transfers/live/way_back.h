#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/live/nearby.h"
#include "core/transfers/load/account_ids.h"

namespace kith::transfers {

// Gathers the transfers by which money might get from a payment's target back to its source. It
// searches from both ends, a hop at a time and on the side that has less to read, so most hubs are
// reached but never opened. What it gathers is a superset: the exact rules come later.
class WayBack {
 public:
  // A transfer between two of `accounts()`.
  struct Step {
    // By Way: the account that it goes out of, and the one that it goes in to.
    std::array<uint32_t, 2> ends;
    AnyTransfer transfer;
    uint64_t delay;  // Its time less the payment's. That wraps round for one that is earlier.
  };

  // A quick test, which rules out most payments.
  static bool HasBothEnds(const NearbyTransfers& nearby, Account source, Account target);

  WayBack(const NearbyTransfers& nearby, bool time_order, Account source, Account target);

  // Goes one hop further. False if nothing was left to gather.
  bool Grow(const Context& context);

  // All the ways back of so many hops have been gathered.
  int hops() const { return hops_; }
  size_t gathered() const { return steps_.size(); }
  // The payment's target comes first, and then its source.
  const std::vector<Account>& accounts() const { return accounts_; }
  // Those of the gathered transfers that can lie on a way of at most `hops`, which passes `via` if
  // that is given. Each comes once.
  Buffer<Step> StepsWithin(int hops, std::optional<Account> via, const Context& context) const;

 private:
  // Going round a cycle in time order, from the payment on, the delays never fall: first come the
  // later transfers, and then the earlier ones. The same holds backwards, for the negated delays.
  // So each side keeps the least delay at which it has reached an account.
  using Arrival = std::optional<uint64_t>;

  struct Side {
    std::vector<uint32_t> frontier;
    std::vector<NearbyTransfers::Candidates> candidates;  // For those, once they are needed.
    size_t cost = 0;                                      // Of reading them.
  };
  struct Place {
    std::array<Arrival, 2> reached;  // By Way.
    std::array<Arrival, 2> opened;   // At which its transfers were last read.
  };

  // How an account can be reached from another, at best.
  struct Reach {
    int hops = kLongestCycle;
    Arrival arrival;
  };

  uint32_t NumberOf(Account account);
  size_t CostOf(Way way);
  void Open(Way way, const Context& context);
  Arrival After(Arrival arrival, Way way, uint64_t delay) const;
  std::vector<Reach> ReachFrom(uint32_t start, Way way, int hops, std::span<const Step> steps,
                               const Context& context) const;

  const NearbyTransfers& nearby_;
  const bool time_order_;
  AccountIds numbers_;
  std::vector<Account> accounts_;
  std::vector<Place> places_;  // Parallel to those.
  std::array<Side, 2> sides_;  // By Way.
  Buffer<Step> steps_;
  int hops_ = 0;
  bool met_ = false;
};

}  // namespace kith::transfers
