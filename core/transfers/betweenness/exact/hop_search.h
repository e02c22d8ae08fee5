#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/exact/rooted_region.h"

namespace kith::transfers {

// Brandes' algorithm where every arc has length 1, for a batch of roots at once, one in each SIMD
// lane. A batch takes time linear in what its roots reach: about two passes over those arcs if the
// roots are alike, and at worst two for each root. Memory is linear in the vertices.
class HopSearch {
 public:
  using LaneBits = uint8_t;  // A set of lanes.
  static constexpr size_t kLanes = 8 * sizeof(LaneBits);

  // Adds roots' trees to `tally` for as long as doubles hold their path counts. Returns the roots
  // that are left.
  std::span<const Root> Add(const RootedRegion& region, std::span<const Root> roots,
                            SearchTally& tally, const Context& context);

  // A vertex, and the lanes in which it lies on some level.
  struct Visit {
    Vertex vertex;
    LaneBits lanes;
  };
  struct Level {
    size_t begin = 0;  // In `visits`.
    size_t end = 0;
    size_t arcs_in = 0;  // Of its vertices.
    size_t arcs_out = 0;
  };
  // The state that the vectorised code works on.
  struct State {
    Buffer<double> rows;  // kLanes for each vertex: its paths, and later its credit.
    Buffer<LaneBits> unseen;
    Buffer<LaneBits> marked;  // The lanes of one level, by vertex.
    Buffer<LaneBits> member_lanes;
    Buffer<double> shares;  // For a vertex with a member lane.
    Buffer<Visit> visits;   // Level by level.
    std::vector<Level> levels;
    Buffer<double> saved_rows;
  };

 private:
  State state_;
};

}  // namespace kith::transfers
