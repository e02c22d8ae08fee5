#include "core/transfers/betweenness/weighted_graph.h"

#include <algorithm>
#include <numeric>

namespace kith::transfers {

Buffer<uint32_t> WeightedGraph::InDegrees() const {
  Buffer<uint32_t> degrees(size(), 0);
  for (const uint32_t to : arcs.values) ++degrees[to];
  return degrees;
}

uint64_t WeightedGraph::LongestArc() const {
  return lengths.empty() ? 0 : *std::max_element(lengths.begin(), lengths.end());
}

WeightedGraph ArcsOf(const Ledger& ledger, Weight weight) {
  const Adjacency<Account>& payees = ledger.payees;
  WeightedGraph graph;
  graph.arcs.offsets.reserve(payees.offsets.size());
  graph.arcs.values.reserve(payees.values.size());
  graph.lengths.reserve(payees.values.size());
  for (Account source = 0; source < payees.size(); ++source) {
    Account previous = source;
    for (Transfer t = payees.offsets[source]; t < payees.offsets[source + 1]; ++t) {
      const uint64_t amount = ledger.amounts.empty() ? 1 : ledger.amounts[t];
      if (amount == 0) continue;
      const uint64_t length = weight == Weight::kHops ? 1 : amount;
      if (payees.values[t] == previous) {
        graph.lengths.back() = std::min(graph.lengths.back(), length);
      } else {
        previous = payees.values[t];
        graph.arcs.values.push_back(previous);
        graph.lengths.push_back(length);
      }
    }
    graph.arcs.offsets.push_back(graph.arc_count());
  }

  uint64_t unit = 0;
  for (size_t arc = 0; arc < graph.arc_count() && unit != 1; ++arc) {
    unit = std::gcd(unit, graph.lengths[arc]);
  }
  if (unit > 1) {
    for (uint64_t& length : graph.lengths) length /= unit;
  }
  return graph;
}

}  // namespace kith::transfers
