#include "core/transfers/betweenness/weighted_graph.h"

#include <algorithm>

namespace kith::transfers {

Buffer<uint32_t> WeightedGraph::InDegrees() const {
  Buffer<uint32_t> degrees(size(), 0);
  for (const uint32_t to : arcs.values) ++degrees[to];
  return degrees;
}

uint64_t WeightedGraph::LongestArc() const {
  if (wide) return UINT64_MAX;
  return lengths.empty() ? 0 : *std::max_element(lengths.begin(), lengths.end());
}

}  // namespace kith::transfers
