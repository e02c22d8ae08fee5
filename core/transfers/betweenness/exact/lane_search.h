#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/exact/lane_distances.h"
#include "core/transfers/betweenness/exact/rooted_region.h"

namespace kith::transfers {

// Arcs as two parallel arrays. Like every array here, they have spare room for a whole vector.
struct ArcArrays {
  Buffer<Vertex> tails;
  Buffer<Vertex> heads;
};

// A region as LaneSearch reads it. Threads share one.
struct LaneArcs {
  ArcArrays all;         // By falling head.
  Buffer<double> sizes;  // By vertex.
  uint64_t far = 0;      // A distance that most searches will meet, for the width of the lanes.
};
LaneArcs LaneArcsOf(const RootedRegion& region);

// Brandes' algorithm for many sources at once. It spends time on the whole region for each source,
// but very little, so it suits regions that are well connected. Memory is 4 bytes an arc, and
// otherwise linear in the vertices and in the arcs on one root's shortest paths.
class LaneSearch {
 public:
  // Adds roots' trees to `tally` for as long as lanes suit the region and hold its distances and
  // path counts. Returns the roots that are left.
  std::span<const Root> Add(const RootedRegion& region, const LaneArcs& arcs,
                            std::span<const Root> roots, SearchTally& tally,
                            const Context& context);

  // The state that the vectorised code works on.
  struct VertexArrays {
    Buffer<double> paths;   // Shortest paths from the root.
    Buffer<double> own;     // What it adds to `credit` as a target itself.
    Buffer<double> credit;  // For each of those paths, the targets that it serves.
  };

 private:
  void MakeRoom(const Region& region);
  void ListStarts(const RootedRegion& region, std::span<const Root> batch);
  size_t PickTightArcs(const LaneArcs& arcs, size_t count, size_t lane);
  bool OrderFromLeaves(size_t arcs);
  void CountPaths(const RootedRegion& region, const Root& root, size_t lane, size_t arcs);
  bool PassCreditBack(const RootedRegion& region, const LaneArcs& lane_arcs, const Root& root,
                      size_t arcs, SearchTally& tally);

  LaneDistances distances_;
  std::vector<LaneDistances::Start> starts_;
  VertexArrays arrays_;
  Buffer<uint32_t> tight_lanes_;  // For each arc, the lanes in which it is on a shortest path.
  ArcArrays waiting_;             // One root's tight arcs, until they are ordered.
  Buffer<uint32_t> fates_;        // For each, what the last sweep did with it.
  ArcArrays ordered_;             // Each comes after all that leave its head.
  Buffer<uint32_t> open_children_;
};

}  // namespace kith::transfers
