#include "core/social/central_people/distance_bounds.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/exec/parallel.h"

namespace kith::social {
namespace {

constexpr uint32_t kFarthestHorizon = 16;
constexpr uint32_t kUnvisited = UINT32_MAX;

// Sets `depths` to the distances from `root`, and returns a farthest vertex.
Vertex MeasureDepths(const Adjacency<Vertex>& graph, Vertex root, Buffer<uint32_t>& depths,
                     const Context& context) {
  depths.assign(graph.size(), kUnvisited);
  depths[root] = 0;
  Buffer<Vertex> queue = {root};
  queue.reserve(graph.size());
  for (size_t i = 0; i < queue.size() && !context.cancelled(); ++i) {
    for (const Vertex neighbor : graph[queue[i]]) {
      if (depths[neighbor] != kUnvisited) continue;
      depths[neighbor] = depths[queue[i]] + 1;
      queue.push_back(neighbor);
    }
  }
  return queue.back();
}

// For each depth, the sum of max(depth - d, 0) over all vertices, where d is the vertex's depth.
Buffer<uint64_t> SumsOfShortfalls(std::span<const uint32_t> vertices_at_depth) {
  Buffer<uint64_t> sums(vertices_at_depth.size(), 0);
  uint64_t shallower = 0;
  for (size_t depth = 1; depth < sums.size(); ++depth) {
    shallower += vertices_at_depth[depth - 1];
    sums[depth] = sums[depth - 1] + shallower;
  }
  return sums;
}

}  // namespace

DistanceBounds::DistanceBounds(const Adjacency<Vertex>& graph, Context& context)
    : graph_(graph), context_(context), bounds_(graph.size()) {
  Buffer<uint32_t> walks(graph.size());             // Those that end one hop before the horizon.
  Buffer<uint32_t> shorter_walks(graph.size(), 1);  // Those of one hop less.
  Buffer<uint32_t> unreached(graph.size());         // At least so many lie beyond all of them.
  const uint64_t others = graph.size() - 1;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    walks[vertex] = graph.degree(vertex);
    unreached[vertex] = others - graph.degree(vertex);
    bounds_[vertex] = others + unreached[vertex];
  }
  for (; is_thin_ && horizon_ < kFarthestHorizon; ++horizon_) {
    ParallelFor(graph.size(), 1024, [&](Vertex vertex) {
      if (context.cancelled()) return;
      uint64_t longer = 0;
      for (const Vertex neighbor : graph[vertex]) longer += walks[neighbor];
      // Less those that come straight back, and leave by another edge if they go on.
      longer -= uint64_t{graph.degree(vertex) - (horizon_ == 2 ? 0 : 1)} * shorter_walks[vertex];
      unreached[vertex] -= std::min<uint64_t>(longer, unreached[vertex]);
      bounds_[vertex] += unreached[vertex];
      shorter_walks[vertex] = longer;  // A count too large for this also ends the loop.
    });
    std::swap(walks, shorter_walks);
    is_thin_ = std::find(unreached.begin(), unreached.end(), 0) == unreached.end();
  }
}

void DistanceBounds::AddLandmark() {
  if (std::exchange(has_landmark_, true)) return;
  Buffer<uint32_t> depths;
  const Vertex landmark = MeasureDepths(graph_, 0, depths, context_);
  const Vertex farthest = MeasureDepths(graph_, landmark, depths, context_);
  if (context_.cancelled()) return;

  const uint32_t deepest = depths[farthest];
  Buffer<uint32_t> vertices_at_depth(deepest + 1, 0);
  for (const uint32_t depth : depths) ++vertices_at_depth[depth];
  const Buffer<uint64_t> from_nearer = SumsOfShortfalls(vertices_at_depth);
  std::reverse(vertices_at_depth.begin(), vertices_at_depth.end());
  const Buffer<uint64_t> from_farther = SumsOfShortfalls(vertices_at_depth);
  for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
    const uint32_t depth = depths[vertex];
    if (depth > horizon_) bounds_[vertex] += from_nearer[depth - horizon_];
    if (deepest - depth > horizon_) bounds_[vertex] += from_farther[deepest - depth - horizon_];
  }
}

}  // namespace kith::social
