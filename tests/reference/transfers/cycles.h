// Cycles by their definition: every simple path, and every combination of transfers.
#pragma once

#include <vector>

#include "core/transfers/cycles/rules.h"
#include "tests/reference/transfers/rows.h"

namespace kith::transfers::reference {

using Cycle = std::vector<Account>;

// Whether the rules hold for one transfer on each hop of a cycle.
bool RulesHold(const std::vector<Row>& chosen, const Rules& rules);

std::vector<Cycle> Cycles(const std::vector<Row>& rows, const Rules& rules, size_t min_length,
                          size_t max_length);

}  // namespace kith::transfers::reference
