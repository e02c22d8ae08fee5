#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/social/central_people/subgraph.h"

namespace kith::social {

// How many searches run together: the bits in one vector of the current SIMD target.
size_t SourcesPerPass();

// Memory for the passes over one graph: two vectors and a byte for each member.
struct BfsSpace {
  Buffer<uint64_t> seen;
  Buffer<uint64_t> next;
  Buffer<uint8_t> in_frontier;
};

// Hears, after each level of a search, a lower bound on its source's sum of distances, which is
// exact if the search has finished. Returns whether an unfinished search should go on.
using BfsObserver = absl::FunctionRef<bool(Member source, uint64_t distance_sum, bool finished)>;

// Searches `component` from at most SourcesPerPass() distinct members of it, on all threads.
// `observer` is called on the calling thread.
void SumDistances(const Adjacency<Member>& graph, std::span<const Member> component,
                  std::span<const Member> sources, BfsObserver observer, BfsSpace& space,
                  Context& context);

}  // namespace kith::social
