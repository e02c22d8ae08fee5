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

// A pass from at most this many sources takes less memory and time.
inline constexpr size_t kFewSources = 128;

// Memory that one pass hands on to the next: two vectors and nine bytes for each vertex.
struct BfsSpace {
  Buffer<uint64_t> seen;
  Buffer<uint64_t> next;
  Buffer<uint8_t> marks;
  Buffer<Vertex> frontier;
  Buffer<Vertex> touched;
};

struct SearchState {
  Vertex source;
  uint64_t distance_sum = 0;  // A lower bound, which is exact once the search has finished.
  bool finished = false;
  bool wanted = true;
};

// Hears of the searches as they advance, and clears `wanted` to end one. A search that has finished
// is shown as wanted only once.
using BfsObserver = absl::FunctionRef<void(std::span<SearchState>)>;

// Searches a connected graph from at most SourcesPerPass() distinct vertices. Its large steps run
// in parallel. Searches are ruled out soonest if the vertices ascend by degree.
void SumDistances(const Adjacency<Vertex>& graph, std::span<const Vertex> sources,
                  BfsObserver observer, BfsSpace& space, Context& context);

}  // namespace kith::social
