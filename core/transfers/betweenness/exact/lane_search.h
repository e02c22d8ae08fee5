#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/exact/lane_distances.h"
#include "core/transfers/betweenness/exact/rooted_region.h"
#include "core/transfers/betweenness/exact/twigs.h"

namespace kith::transfers {

// A region as LaneSearch reads it. Threads share one.
struct LaneArcs {
  ArcArrays all;     // By falling head.
  uint64_t far = 0;  // A distance that most searches will meet, for the width of the lanes.
};
LaneArcs LaneArcsOf(const RootedRegion& region);

// Brandes' algorithm for many sources at once. It spends time on the whole region for each source,
// but very little, so it suits regions that are well connected. Memory is 4 bytes an arc, and
// otherwise linear in the vertices and in the arcs on one batch's shortest paths.
class LaneSearch {
 public:
  // Adds roots' trees to `tally` for as long as lanes suit the region and hold its distances and
  // path counts. Returns the roots that are left.
  std::span<const Root> Add(const RootedRegion& region, const LaneArcs& arcs,
                            std::span<const Root> roots, SearchTally& tally,
                            const Context& context);

  // What the vectorised code works on, by vertex.
  struct Labels {
    const uint32_t* sizes;
    double* paths;   // Shortest paths from the root. All 0 between roots.
    double* own;     // What it adds to `credit` as a target itself.
    double* credit;  // For each of those paths, the targets that it serves.
    double* scores;
  };
  using Reached = std::optional<std::span<const Vertex>>;  // Without a list, any vertex may be.

 private:
  void ListStarts(const RootedRegion& region, std::span<const Root> batch);
  size_t PickTightArcs(size_t lane);
  bool OrderFromLeaves(size_t arcs);
  Reached CountPaths(const RootedRegion& region, const Root& root, size_t lane, size_t arcs);
  bool AddRoot(const RootedRegion& region, const Root& root, size_t lane, size_t arcs,
               SearchTally& tally);

  LaneDistances distances_;
  std::vector<LaneDistances::Start> starts_;
  Twigs twigs_;
  Buffer<uint32_t> tight_lanes_;  // For each arc, the lanes in which it is on a shortest path.
  ArcArrays waiting_;             // One root's tight arcs, until they are ordered.
  Buffer<uint32_t> fates_;        // For each, what the last sweep did with it.
  ArcArrays ordered_;             // Each comes after all that leave its head.
  Buffer<uint32_t> open_children_;
  Buffer<Vertex> reached_;  // By one root, without the twigs.
  Buffer<double> paths_;
  Buffer<double> own_;
  Buffer<double> credit_;
};

}  // namespace kith::transfers
