#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/betweenness/weighted_graph.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// A group of roots is one thread's task.
inline constexpr size_t kRootsPerGroup = 128;

// Successive groups that reach much the same accounts, and so can search one region.
struct GroupRun {
  size_t first_group = 0;
  size_t groups = 0;
  size_t vertices = 0;  // Of that region.
  size_t arcs = 0;
};

// Splits the groups of `roots` into runs. Takes time linear in the sum of the runs' regions.
std::vector<GroupRun> PlanRuns(const WeightedGraph& graph, std::span<const Account> roots,
                               const Context& context);

}  // namespace kith::transfers
