#pragma once

#include <cstdint>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/radix_heap.h"
#include "core/transfers/betweenness/search_tally.h"

namespace kith::transfers {

// A number of paths, as mantissa * 2^(512 * scale). No graph can overflow it.
struct PathCount {
  double mantissa = 0;
  int32_t scale = 0;

  void operator+=(const PathCount& other);
  double ShareOf(const PathCount& whole) const;
};

// Brandes' algorithm for one source at a time, on Dijkstra's. It takes any graph, and time only
// for what the source reaches, so it suits the long or sparsely connected regions where lanes fail.
// `Distance` must hold the longest arc times the number of vertices.
template <typename Distance>
class QueueSearch {
 public:
  // Adds one root's tree to `tally`. If cancelled, the search and the tally are left unusable.
  void Add(Vertex root, SearchTally& tally, const Context& context);

 private:
  struct Label {
    Distance distance = ~Distance{0};
    PathCount paths;
    double share = 1;   // Of the root's sources, those that reach it through the root.
    double passed = 0;  // For each source, the paths that go on from it or end at it.
  };

  void Explore(const WeightedGraph& graph, Vertex root, const Context& context);

  std::vector<Label> labels_;  // All as new, between searches.
  std::vector<Vertex> settled_;
  RadixHeap<Distance> queue_;
};

extern template class QueueSearch<uint64_t>;
extern template class QueueSearch<__uint128_t>;

}  // namespace kith::transfers
