#pragma once

#include <absl/status/statusor.h>

#include "core/exec/context.h"
#include "core/transfers/betweenness/betweenness.h"
#include "core/transfers/betweenness/weighted_graph.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// One arc for each pair of accounts with a positive amount, or one each way if undirected. Each
// list is in account order. Lengths are divided by their common factor, which changes no shortest
// path and lets narrower integers hold the distances. Linear time, but for lengths past 64 bits.
absl::StatusOr<WeightedGraph> ArcsOf(const Ledger& ledger, const BetweennessQuery& query,
                                     const Context& context);

}  // namespace kith::transfers
