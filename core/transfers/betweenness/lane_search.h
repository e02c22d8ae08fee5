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
  struct Arrays {
    // For each arc of the region, ordered by head.
    Buffer<Vertex> tails;
    Buffer<Vertex> heads;
    Buffer<uint32_t> masks;
    // The same for the arcs on the shortest paths from one root.
    Buffer<Vertex> tight_tails;
    Buffer<Vertex> tight_heads;
    // For each vertex.
    Buffer<double> sizes;
    Buffer<double> paths;   // Shortest paths from the root.
    Buffer<double> own;     // What it adds to `credit` as a target itself.
    Buffer<double> credit;  // For each of those paths, the targets that it serves.
  };

 private:
  struct Arc {
    Vertex tail;
    Vertex head;
  };

  bool AddRoot(Vertex root, size_t arcs, SearchTally& tally);
  bool OrderFromLeaves(size_t arcs);

  LaneDistances distances_;
  Arrays arrays_;
  Buffer<uint32_t> open_children_;
  Buffer<Arc> waiting_;
  Buffer<Arc> order_;  // The tight arcs; each comes after all that leave its head.
};

}  // namespace kith::transfers
