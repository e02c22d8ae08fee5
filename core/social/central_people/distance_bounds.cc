#include "core/social/central_people/distance_bounds.h"

#include <algorithm>
#include <atomic>
#include <utility>
#include <vector>

#include "core/exec/parallel.h"

namespace kith::social {
namespace {

constexpr uint32_t kFarthestHorizon = 16;
constexpr uint32_t kUnvisited = UINT32_MAX;

// For each depth, the sum of max(depth - d, 0) over all members, where d is the member's depth.
std::vector<uint64_t> SumsOfShortfalls(std::span<const uint32_t> members_at_depth) {
  std::vector<uint64_t> sums(members_at_depth.size(), 0);
  uint64_t shallower = 0;
  for (size_t depth = 1; depth < sums.size(); ++depth) {
    shallower += members_at_depth[depth - 1];
    sums[depth] = sums[depth - 1] + shallower;
  }
  return sums;
}

}  // namespace

DistanceBounds::DistanceBounds(const Adjacency<Member>& graph, Context& context)
    : graph_(graph),
      context_(context),
      bounds_(graph.size()),
      unreached_(graph.size()),
      walks_(graph.size()),
      shorter_walks_(graph.size()) {}

bool DistanceBounds::CountWalks(std::span<const Member> component) {
  const uint32_t others = component.size() - 1;
  for (const Member member : component) {
    walks_[member] = graph_.degree(member);
    shorter_walks_[member] = 1;
    unreached_[member] = others - graph_.degree(member);
    bounds_[member] = uint64_t{others} + unreached_[member];
  }
  horizon_ = 2;
  while (horizon_ < kFarthestHorizon && !context_.cancelled()) {
    if (ExtendWalks(component)) return true;
  }
  return false;
}

bool DistanceBounds::ExtendWalks(std::span<const Member> component) {
  std::atomic<bool> covered = false;
  ParallelRanges(component.size(), 2048, [&](size_t begin, size_t end, int /*worker*/) {
    if (context_.cancelled()) return;
    bool covers = false;
    for (const Member member : component.subspan(begin, end - begin)) {
      uint64_t walks = 0;
      for (const Member neighbor : graph_[member]) walks += walks_[neighbor];
      // Less those that come straight back, and leave by another edge if they go on.
      const uint64_t ways_back = graph_.degree(member) - (horizon_ == 2 ? 0 : 1);
      walks -= ways_back * shorter_walks_[member];
      unreached_[member] -= std::min<uint64_t>(walks, unreached_[member]);
      bounds_[member] += unreached_[member];
      covers = covers || unreached_[member] == 0;
      shorter_walks_[member] = walks;  // Too large only if it covers, and then it is never read.
    }
    if (covers) covered = true;
  });
  std::swap(walks_, shorter_walks_);
  ++horizon_;
  return covered;
}

void DistanceBounds::AddLandmark(std::span<const Member> component) {
  depths_.resize(graph_.size());
  const Member landmark = SearchFrom(component.front(), component);
  const uint32_t deepest = depths_[SearchFrom(landmark, component)];
  if (context_.cancelled()) return;

  std::vector<uint32_t> members_at_depth(deepest + 1, 0);
  for (const Member member : component) ++members_at_depth[depths_[member]];
  const std::vector<uint64_t> from_nearer = SumsOfShortfalls(members_at_depth);
  std::reverse(members_at_depth.begin(), members_at_depth.end());
  const std::vector<uint64_t> from_farther = SumsOfShortfalls(members_at_depth);
  for (const Member member : component) {
    const uint32_t depth = depths_[member];
    if (depth > horizon_) bounds_[member] += from_nearer[depth - horizon_];
    if (deepest - depth > horizon_) bounds_[member] += from_farther[deepest - depth - horizon_];
  }
}

Member DistanceBounds::SearchFrom(Member root, std::span<const Member> component) {
  for (const Member member : component) depths_[member] = kUnvisited;
  depths_[root] = 0;
  std::vector<Member> queue = {root};
  for (size_t i = 0; i < queue.size() && !context_.cancelled(); ++i) {
    const Member member = queue[i];
    for (const Member neighbor : graph_[member]) {
      if (depths_[neighbor] != kUnvisited) continue;
      depths_[neighbor] = depths_[member] + 1;
      queue.push_back(neighbor);
    }
  }
  return queue.back();
}

}  // namespace kith::social
