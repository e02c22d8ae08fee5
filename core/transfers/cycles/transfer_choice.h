// Deciding, exactly, whether one transfer can be chosen for each hop so that all rules hold.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// Holds scratch space, so each thread needs its own. Its arguments must outlive it. Once the
// context is cancelled, its answers mean nothing.
class TransferChooser {
 public:
  TransferChooser(const Ledger& ledger, const Rules& rules, const Context& context)
      : ledger_(ledger), rules_(rules), context_(context) {}

  // Whether the rules can hold along a path, as they must on every stretch of a cycle that
  // qualifies. Here and below, each account must have paid the next.
  bool AdmitsPath(std::span<const Account> path) { return Search(path, /*closed=*/false); }

  bool AdmitsCycle(std::span<const Account> cycle) { return Search(cycle, /*closed=*/true); }

  // A qualifying transfer for each hop of a cycle, or nothing if there is no such choice.
  std::vector<Transfer> Choose(std::span<const Account> cycle);

  // A measure of the time that it has taken, in transfers looked at.
  uint64_t work() const { return work_; }

 private:
  struct Candidate {
    uint64_t amount;
    uint64_t time;  // Offset so that unsigned order is time order.
    Transfer transfer;
  };
  // A run of `pool_`, by ascending amount.
  struct Candidates {
    size_t begin;
    size_t end;
    size_t size() const { return end - begin; }
  };
  // The candidates of each hop, from the one that is assumed to be the earliest.
  using Chain = std::array<Candidates, kLongestCycle>;

  bool Search(std::span<const Account> accounts, bool closed);
  Candidates Gather(Account source, Account target);
  bool AdmitsOnlyChoice();
  bool Solve(Chain chain);
  bool Narrow(Chain& chain);
  template <typename Keep>
  Candidates Followers(Candidates previous, Candidates next, bool by_ratio, bool by_time,
                       const Keep& keep);
  template <typename Keep>
  Candidates Filter(Candidates candidates, const Keep& keep);
  void ReadChoice(const Chain& chain);
  bool RatioHolds(const Candidate& previous, const Candidate& next) const;
  bool HasRatioBefore(size_t link) const;
  Candidate CandidateFor(Transfer transfer) const;

  const Ledger& ledger_;
  const Rules& rules_;
  const Context& context_;
  uint64_t work_ = 0;

  size_t length_ = 0;
  size_t earliest_hop_ = 0;  // The hop at which the chain starts.
  bool closed_ = false;
  std::vector<Candidate> pool_;
  std::vector<size_t> earliest_in_window_;
  std::array<Transfer, kLongestCycle> choice_{};
};

}  // namespace kith::transfers
