#pragma once

#include <cstdint>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/social/central_people/subgraph.h"

namespace kith::social {

// A lower bound on each vertex's sum of distances in a connected graph (Bergamini et al.,
// "Computing Top-k Closeness Centrality Faster in Unweighted Graphs").
//
// With a horizon of H hops, a distance d splits into min(d, H) and max(d - H, 0). Counting walks
// bounds the sum of the first parts, and a landmark bounds the sum of the second.
class DistanceBounds {
 public:
  // Counts walks: no more vertices are d hops away than there are walks of d hops that never turn
  // straight back. The horizon moves out until the walks from some vertex could have reached all.
  DistanceBounds(const Adjacency<Vertex>& graph, Context& context);

  uint64_t operator[](Vertex vertex) const { return bounds_[vertex]; }

  // Whether the horizon gave up first, as it does in a long and thin graph.
  bool is_thin() const { return is_thin_; }

  // Raises the bounds, the first time it is called. Two vertices are at least as far apart as their
  // distances from a remote vertex differ. That makes the bounds exact on a path.
  void AddLandmark();

 private:
  const Adjacency<Vertex>& graph_;
  Context& context_;
  Buffer<uint64_t> bounds_;
  uint32_t horizon_ = 1;
  bool is_thin_ = true;
  bool has_landmark_ = false;
};

}  // namespace kith::social
