#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/exact/region.h"
#include "core/transfers/betweenness/weighted_graph.h"

namespace kith::transfers {

// Shortest distances from a batch of sources at once, one in each SIMD lane. A vertex's distances
// fill one cache line on every instruction set: 32, 16 or 8 lanes of 2, 4 or 8 bytes. A batch takes
// a pass over the arcs for each hop of a typical shortest path, or fewer.
class LaneDistances {
 public:
  static constexpr size_t kRowBytes = 64;

  // A vertex that a lane's source is known to reach. A source may have several.
  struct Start {
    size_t lane;
    Vertex vertex;
    uint64_t distance;
  };

  // Aims at a graph, given in both directions, with the narrowest lanes that hold `distance`.
  // Returns false if none do. Both must stay unchanged while they are in use.
  bool Use(const WeightedGraph& forward, const WeightedGraph& backward, uint64_t distance);

  // Doubles the width of the lanes, or returns false if they are at their widest.
  bool Widen();

  size_t lanes() const { return kRowBytes / lane_bytes_; }

  // Solves for up to lanes() sources. Returns false if cancelled, or if the distances settle so
  // slowly that one search for each source would be faster; they are then upper bounds.
  bool Solve(std::span<const Start> starts, const Context& context);

  // The lane's distance to the vertex, or nothing if it is unreached or too far for the lanes.
  std::optional<uint64_t> Distance(size_t lane, Vertex vertex) const;

  // For each arc of `backward`, last first, sets bit i if the arc is on a shortest path from source
  // i. Returns false if cancelled, or if a distance is too long for the lanes.
  bool MarkTightArcs(uint32_t* masks, const Context& context) const;

  // Whether some lane knows a way from `from` to its source, in `to_sources`, and on to `to`, in
  // `*this`, that is shorter than `length`. Both must have the same sources and width.
  bool HasShorterWay(const LaneDistances& to_sources, Vertex from, Vertex to,
                     uint64_t length) const;

  // The state that the vectorised code works on.
  struct Rows {
    const WeightedGraph* forward = nullptr;
    const WeightedGraph* backward = nullptr;
    Buffer<std::byte> distances;
    Buffer<Vertex> changed;
    Buffer<Vertex> pushing;
    Buffer<uint8_t> is_changed;
  };

 private:
  size_t lane_bytes_ = 2;
  Rows rows_;
};

}  // namespace kith::transfers
