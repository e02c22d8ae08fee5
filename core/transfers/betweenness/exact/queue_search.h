#pragma once

#include <cstdint>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/betweenness/distance_queue.h"
#include "core/transfers/betweenness/exact/rooted_region.h"
#include "core/transfers/betweenness/path_count.h"

namespace kith::transfers {

// Brandes' algorithm for one source at a time, on Dijkstra's. It takes any graph, and O(m log n)
// time for just what the source reaches, so it suits the long or sparsely connected regions where
// lanes fail.
template <typename Distance>
class QueueSearch {
 public:
  explicit QueueSearch(ArcLengths<Distance> lengths) : length_of_(lengths) {}

  // Adds one root's tree to `tally`. If cancelled, the search and the tally are left unusable.
  void Add(const RootedRegion& region, const Root& root, SearchTally& tally,
           const Context& context);

 private:
  struct Label {
    Distance distance = ~Distance{0};
    PathCount paths;
    double share = 1;   // Of the root's sources, those that reach it through the root.
    double passed = 0;  // For each source, the paths that go on from it or end at it.
  };

  void Explore(const RootedRegion& region, const Root& root, const Context& context);
  void Reach(Vertex to, const Distance& distance, const PathCount& paths);

  ArcLengths<Distance> length_of_;
  std::vector<Label> labels_;    // All as new, between searches.
  std::vector<Vertex> settled_;  // Without the root.
  DistanceQueue<Distance> queue_;
};

extern template class QueueSearch<uint64_t>;
extern template class QueueSearch<__uint128_t>;
extern template class QueueSearch<WideInteger>;

}  // namespace kith::transfers
