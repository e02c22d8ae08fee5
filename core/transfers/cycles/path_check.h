#pragma once

#include <array>
#include <cstdint>

#include "core/exec/context.h"
#include "core/transfers/cycles/cycle_query.h"
#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/cycles/transfer_choice.h"

namespace kith::transfers {

// Arcs in the direction of the money. Arc i leaves accounts[i].
struct Path {
  int length = 0;
  std::array<Account, kLongestCycle> accounts;
  std::array<Step, kLongestCycle> steps;      // Only their grades count here.
  std::array<Period, kLongestCycle> periods;  // Under time rules.
};

// Applies the rules to paths whose neighbouring grades overlap: first to what the arcs summarise,
// and only if that settles nothing to the ledger's transfers. One for each thread.
class PathCheck {
 public:
  PathCheck(const Ledger& ledger, const Rules& rules, const HopGraph& graph, const Context& context)
      : rules_(rules), graph_(graph), chooser_(ledger, rules, context) {}

  // Whether MayLieOnCycle can rule out a path that the grades allow.
  bool prunes() const { return rules_.use_time() || graph_.code.lowest_shift() > 0; }
  bool uses_time() const { return rules_.use_time(); }
  uint64_t work() const { return chooser_.work(); }

  // Whether each arc is in ratio with the next, whichever transfers are chosen.
  bool SurelyInRatio(const Path& path) const;

  // False only if no cycle that contains `path` qualifies.
  bool MayLieOnCycle(const Path& path) { return !prunes() || Screen(path); }

  // Exact. The last arc leads back to the first account.
  bool Qualifies(const Path& cycle);

 private:
  bool Screen(const Path& path);
  bool PeriodsAllow(const Path& path) const;

  const Rules& rules_;
  const HopGraph& graph_;
  TransferChooser chooser_;
  // Whether exact tests of paths pay depends on the ledger. They get as much work as has been
  // wasted on whole cycles that failed, which is never far from the better of always and never.
  int64_t credit_ = 0;
};

}  // namespace kith::transfers
