#pragma once

#include <vector>

#include "core/transfers/betweenness/betweenness.h"
#include "tests/reference/transfers/rows.h"

namespace kith::transfers::reference {

// By the definition, over all triples of accounts, from Floyd and Warshall's distances.
std::vector<double> Betweenness(size_t accounts, const std::vector<Row>& rows,
                                const BetweennessQuery& query);

}  // namespace kith::transfers::reference
