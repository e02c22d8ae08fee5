// Cycles by their definition: every simple path, and every combination of transfers.
#pragma once

#include <vector>

#include "core/transfers/cycles/cycle_query.h"
#include "tests/reference/transfers/rows.h"

namespace kith::transfers::reference {

using Cycle = std::vector<Account>;

// Here a query's numbers are plain decimals, with no unit.

// Whether the rules hold for one transfer on each hop of a cycle.
bool RulesHold(const std::vector<Row>& chosen, const CycleQuery& query);

// Takes no notice of a limit.
std::vector<Cycle> Cycles(const std::vector<Row>& rows, const CycleQuery& query);

// Those that qualify with `row` chosen for its hop.
std::vector<Cycle> ClosedBy(const Row& row, std::vector<Row> earlier, const CycleQuery& query);

}  // namespace kith::transfers::reference
