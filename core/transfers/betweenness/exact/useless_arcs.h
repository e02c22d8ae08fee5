#pragma once

#include <absl/status/status.h>

#include "core/exec/context.h"
#include "core/transfers/betweenness/weighted_graph.h"

namespace kith::transfers {

// Removes arcs that are longer than some detour, and so lie on no shortest path. Finds most of
// them, for the price of a few batches of searches.
absl::Status RemoveUselessArcs(WeightedGraph& graph, const Context& context);

}  // namespace kith::transfers
