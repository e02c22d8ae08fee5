#include "core/social/central_people/distance_bounds.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <span>
#include <utility>

#include "core/exec/parallel.h"

namespace kith::social {
namespace {

constexpr uint32_t kFarthestHorizon = 16;
constexpr uint32_t kUnvisited = UINT32_MAX;

// Counts the walks from each vertex that never turn straight back. Most walks end at the few
// vertices of high degree, over and over, so they are counted apart for each quarter of the
// vertices: a surplus in one quarter then cannot hide a shortage in another.
class WalkCounts {
 public:
  explicit WalkCounts(const Adjacency<Vertex>& graph)
      : graph_(graph),
        walks_(graph.size(), Counts{}),
        shorter_walks_(graph.size(), Counts{}),
        unreached_(graph.size()) {
    const size_t quarter = (graph.size() + kQuarters - 1) / kQuarters;
    Counts sizes = {};
    for (size_t i = 0; i < kQuarters; ++i) {
      sizes[i] = std::min(quarter, graph.size() - std::min(graph.size(), i * quarter));
    }
    for (size_t i = 0; i < kQuarters; ++i) {
      for (Vertex vertex = i * quarter; vertex < i * quarter + sizes[i]; ++vertex) {
        walks_[vertex][i] = 1;
        unreached_[vertex] = sizes;
        --unreached_[vertex][i];
      }
    }
  }

  // Adds a hop to the walks, and to `bounds` the vertices that they still cannot have reached.
  // Returns whether some vertex now has a walk for every other; past two hops the counts may then
  // have been cut off, and are of no further use.
  bool Extend(std::span<uint64_t> bounds, const Context& context) {
    std::atomic<bool> covers = false;
    ParallelRanges(graph_.size(), 1024, [&](size_t begin, size_t end, int /*worker*/) {
      uint64_t most_walks = 0;
      for (Vertex vertex = begin; vertex < end && !context.cancelled(); ++vertex) {
        most_walks = std::max(most_walks, ExtendFrom(vertex, bounds[vertex]));
      }
      if (most_walks >= graph_.size() - 1) covers = true;
    });
    std::swap(walks_, shorter_walks_);
    ++hops_;
    return covers;
  }

 private:
  static constexpr size_t kQuarters = 4;
  using Counts = std::array<uint32_t, kQuarters>;

  // Returns the number of the longer walks, which take the place of the shorter.
  uint64_t ExtendFrom(Vertex vertex, uint64_t& bound) {
    std::array<uint64_t, kQuarters> sums = {};
    for (const Vertex neighbor : graph_[vertex]) {
      for (size_t i = 0; i < kQuarters; ++i) sums[i] += walks_[neighbor][i];
    }
    // Some of those come straight back, and leave by another edge if they go on.
    const uint64_t ways_back = graph_.degree(vertex) - (hops_ < 2 ? 0 : 1);
    uint64_t total = 0;
    for (size_t i = 0; i < kQuarters; ++i) {
      const uint64_t longer = sums[i] - ways_back * shorter_walks_[vertex][i];
      shorter_walks_[vertex][i] = longer;
      unreached_[vertex][i] -= std::min<uint64_t>(longer, unreached_[vertex][i]);
      bound += unreached_[vertex][i];
      total += longer;
    }
    return total;
  }

  const Adjacency<Vertex>& graph_;
  uint32_t hops_ = 0;
  Buffer<Counts> walks_;
  Buffer<Counts> shorter_walks_;  // Those of one hop less.
  Buffer<Counts> unreached_;
};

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
    : graph_(graph), context_(context), bounds_(graph.size(), graph.size() - 1) {
  WalkCounts walks(graph);
  // One hub can cover a graph in a single hop, so the walks get at least two.
  for (; (is_thin_ || horizon_ < 3) && horizon_ < kFarthestHorizon; ++horizon_) {
    is_thin_ = !walks.Extend(bounds_, context) && is_thin_;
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
