#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/social/central_people/subgraph.h"

namespace kith::social {

// Lower bounds on each member's sum of distances, for one component at a time (Bergamini et al.,
// "Computing Top-k Closeness Centrality Faster in Unweighted Graphs").
//
// With a horizon of H hops, a distance d splits into min(d, H) and max(d - H, 0). Counting walks
// bounds the sum of the first parts, and a landmark bounds the sum of the second.
class DistanceBounds {
 public:
  DistanceBounds(const Adjacency<Member>& graph, Context& context);

  uint64_t operator[](Member member) const { return bounds_[member]; }

  // Sets the bounds of a component. No more members are d hops away than there are walks of d hops
  // that never turn straight back. The horizon moves out until somebody's walks could have reached
  // everybody; returns false if that takes too long, which marks a long and thin component.
  bool CountWalks(std::span<const Member> component);

  // Raises the bounds that CountWalks last set; call it at most once for them. Two members are at
  // least as far apart as their distances from a remote member differ. Exact on a path.
  void AddLandmark(std::span<const Member> component);

 private:
  // Extends the walks by one hop. Returns whether they could now have reached everybody.
  bool ExtendWalks(std::span<const Member> component);
  // Fills `depths`, and returns the last member reached.
  Member SearchFrom(Member root, std::span<const Member> component);

  const Adjacency<Member>& graph_;
  Context& context_;
  uint32_t horizon_ = 0;
  Buffer<uint64_t> bounds_;
  Buffer<uint32_t> unreached_;      // At least so many are as far as the horizon, or farther.
  Buffer<uint32_t> walks_;          // Those of `horizon_ - 1` hops.
  Buffer<uint32_t> shorter_walks_;  // Those of one hop less.
  Buffer<uint32_t> depths_;         // Distances from the landmark.
};

}  // namespace kith::social
