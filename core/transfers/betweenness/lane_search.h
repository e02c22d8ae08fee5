#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/lane_distances.h"
#include "core/transfers/betweenness/search_tally.h"

namespace kith::transfers {

// Brandes' algorithm for many sources at once. It spends time on the whole region for each source,
// but very little, so it suits regions that are well connected.
class LaneSearch {
 public:
  // Must follow each change of the tally's region.
  void Prepare(const SearchTally& tally);

  // Adds roots' trees to `tally` for as long as lanes suit the region and hold its distances and
  // path counts. Returns the roots that are left.
  std::span<const Vertex> Add(std::span<const Vertex> roots, SearchTally& tally,
                              const Context& context);

  // The state that the vectorised code works on. Every array has spare room for whole vectors.
  struct ArcArrays {
    Buffer<Vertex> tails;
    Buffer<Vertex> heads;
  };
  struct VertexArrays {
    Buffer<double> sizes;
    Buffer<double> paths;   // Shortest paths from the root.
    Buffer<double> own;     // What it adds to `credit` as a target itself.
    Buffer<double> credit;  // For each of those paths, the targets that it serves.
  };

 private:
  bool AddRoot(Vertex root, size_t arcs, SearchTally& tally);
  bool OrderFromLeaves(size_t arcs);

  LaneDistances distances_;
  VertexArrays arrays_;
  ArcArrays all_;                 // The region's arcs, by falling head.
  Buffer<uint32_t> tight_lanes_;  // For each, the lanes in which it is on a shortest path.
  ArcArrays waiting_;             // One root's tight arcs, until they are ordered.
  Buffer<uint32_t> fates_;        // For each, what the last sweep did with it.
  ArcArrays ordered_;             // Each comes after all that leave its head.
  Buffer<uint32_t> open_children_;
};

}  // namespace kith::transfers
