#pragma once

#include <cstdint>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/cycles/hop_graph.h"

namespace kith::transfers {

// For each account, 0 only if it is not the lowest of any cycle of up to `max_length`. In a sparse
// ledger that rules out nearly all, in about the time that the longest length alone would take.
// Where cycles are common it soon gives up.
std::vector<uint8_t> ScreenStarts(const HopGraph& graph, int max_length, const Context& context);

}  // namespace kith::transfers
