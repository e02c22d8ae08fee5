#pragma once

#include <absl/status/statusor.h>

#include <optional>

#include "core/exec/context.h"
#include "core/transfers/betweenness/betweenness.h"
#include "core/transfers/betweenness/weighted_graph.h"

namespace kith::transfers {

enum class GiveUp { kIfExactIsCheaper, kNever };

// Estimates each account's share of the shortest paths between ordered pairs. `accounts` is the n
// of the guarantee. Returns nothing where it gives up, or where no path passes through any account.
absl::StatusOr<std::optional<Scores>> SampledScores(const WeightedGraph& graph, size_t accounts,
                                                    const Guarantee& guarantee, GiveUp give_up,
                                                    const Context& context);

}  // namespace kith::transfers
