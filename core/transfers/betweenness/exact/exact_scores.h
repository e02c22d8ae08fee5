#pragma once

#include <absl/status/statusor.h>

#include <vector>

#include "core/exec/context.h"
#include "core/transfers/betweenness/betweenness.h"
#include "core/transfers/betweenness/weighted_graph.h"

namespace kith::transfers {

// Each account's share of the shortest paths that start in `shard`.
absl::StatusOr<std::vector<double>> ExactScores(WeightedGraph graph, Shard shard, Context& context);

}  // namespace kith::transfers
