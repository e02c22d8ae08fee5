// Within a component, the closest members are those with the smallest sums of distances. A cheap
// lower bound on every sum (distance_bounds.h) picks the likely winners, and a multi-source
// search (multi_source_bfs.h) finds their exact sums. The k-th best so far then rules out most of
// the others unsearched, and ends a search at the level where it falls behind.
//
// A member is only ever dropped on a proven bound, so the order of the work decides nothing.
#include "core/social/central_people/central_people.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <numeric>
#include <span>
#include <utility>

#include "core/exec/worker_pool.h"
#include "core/social/central_people/closeness.h"
#include "core/social/central_people/distance_bounds.h"
#include "core/social/central_people/multi_source_bfs.h"
#include "core/social/central_people/subgraph.h"
#include "core/social/common/components.h"
#include "core/social/common/top_k.h"
#include "core/status.h"

namespace kith::social {
namespace {

// A landmark is worth its cost once the candidates would fill this many passes.
constexpr size_t kPassesPerLandmark = 16;
constexpr size_t kMostPassesPerRound = 64;
// Each pass needs its own memory. Threads beyond this many help with the steps of a pass.
constexpr size_t kMostPassesAtOnce = 8;

// Offers the members of one component that could be among the best.
class ComponentSearch {
 public:
  ComponentSearch(const Component& component, TopK<Closeness>& best, Context& context)
      : component_(component),
        best_(best),
        context_(context),
        bounds_(component.graph, context),
        candidates_(component.members.size()) {
    std::iota(candidates_.begin(), candidates_.end(), 0);
  }

  // Each round takes four times as many of the most promising candidates as the last. In a thin
  // graph the searches share little work, so the first round takes no more than the answer needs.
  void Run() {
    const size_t full_pass = SourcesPerPass();
    if (bounds_.is_thin()) bounds_.AddLandmark();
    size_t count = std::min(kFewSources, bounds_.is_thin() ? best_.k() : full_pass);
    for (DropHopeless(); !candidates_.empty() && !context_.cancelled();) {
      SearchFrom(TakeMostPromising(count));
      count = std::min(4 * count, kMostPassesPerRound * full_pass);
      DropHopeless();
      if (best_.full() && candidates_.size() > kPassesPerLandmark * full_pass) {
        bounds_.AddLandmark();
        DropHopeless();
      }
    }
  }

 private:
  Closeness ClosenessOf(Vertex vertex, uint64_t distance_sum) const {
    return {component_.members[vertex], static_cast<uint32_t>(component_.members.size()),
            distance_sum};
  }

  void DropHopeless() {
    std::erase_if(candidates_, [&](Vertex vertex) {
      return !best_.Admits(ClosenessOf(vertex, bounds_[vertex]));
    });
  }

  // Best first.
  std::vector<Vertex> TakeMostPromising(size_t count) {
    const auto is_better = [&](Vertex a, Vertex b) {
      return std::pair(bounds_[a], component_.members[a]) <
             std::pair(bounds_[b], component_.members[b]);
    };
    const auto end = candidates_.begin() + std::min(count, candidates_.size());
    std::nth_element(candidates_.begin(), end, candidates_.end(), is_better);
    std::vector<Vertex> taken(candidates_.begin(), end);
    candidates_.erase(candidates_.begin(), end);
    std::sort(taken.begin(), taken.end(), is_better);
    return taken;
  }

  void SearchFrom(std::span<const Vertex> sources) {
    std::mutex mutex;
    const auto observe = [&](std::span<SearchState> searches) {
      const std::lock_guard lock(mutex);
      for (SearchState& search : searches) {
        if (!search.wanted) continue;
        const Closeness closeness = ClosenessOf(search.source, search.distance_sum);
        search.wanted = best_.Admits(closeness);
        if (search.finished) best_.Offer(closeness);
      }
    };
    const size_t width = SourcesPerPass();
    const size_t passes = (sources.size() + width - 1) / width;
    std::atomic<size_t> next = 0;
    const size_t workers = std::min<size_t>(WorkerCount(), kMostPassesAtOnce);
    RunWorkers(std::min(passes, workers), [&](int worker) {
      for (size_t pass = next++; pass < passes && !context_.cancelled(); pass = next++) {
        const std::span<const Vertex> rest = sources.subspan(pass * width);
        SumDistances(component_.graph, rest.first(std::min(width, rest.size())), observe,
                     spaces_[worker], context_);
      }
    });
  }

  const Component& component_;
  TopK<Closeness>& best_;
  Context& context_;
  DistanceBounds bounds_;
  Buffer<Vertex> candidates_;
  std::array<BfsSpace, kMostPassesAtOnce> spaces_;
};

// The largest component goes first, as it usually rules out all the others.
std::vector<Closeness> RankMembers(const Adjacency<Member>& friends, size_t k, Context& context) {
  const Adjacency<Member> components = FindComponents(friends, context).vertices;
  size_t largest = 0;
  for (size_t i = 0; i < components.size(); ++i) {
    if (components.degree(i) > components.degree(largest)) largest = i;
  }
  TopK<Closeness> best(k);
  for (size_t i = 0; i < components.size() && !context.cancelled(); ++i) {
    const std::span<const Member> members = components[(largest + i) % components.size()];
    const uint32_t size = members.size();
    if (size <= 2) {
      for (const Member member : members) best.Offer({member, size, size - 1});
    } else if (best.Admits({members.front(), size, size - 1})) {
      const Component component = ExtractComponent(friends, members, context);
      if (!context.cancelled()) ComponentSearch(component, best, context).Run();
    }
  }
  return std::move(best).Ranked();
}

}  // namespace

absl::StatusOr<CentralityResult> MostCentralPeople(const Network& network,
                                                   const CentralityQuery& query, Context& context) {
  KITH_RETURN_IF_ERROR(CheckResultCount(query.k));
  KITH_RETURN_IF_ERROR(network.availability.central_people);
  KITH_ASSIGN_OR_RETURN(const auto tags, network.tags.Find("tag", query.tag));
  const Subgraph subgraph = ForumSubgraph(network, tags, context);
  KITH_RETURN_IF_ERROR(context.status());
  const std::vector<Closeness> ranked = RankMembers(subgraph.friends, query.k, context);
  KITH_RETURN_IF_ERROR(context.status());

  CentralityResult result;
  result.members = subgraph.persons.size();
  const double others = std::max(result.members, 2U) - 1;
  for (const Closeness& entry : ranked) {
    result.people.push_back({.id = network.person_ids[subgraph.persons[entry.member]],
                             .closeness = entry.numerator() / (others * entry.denominator()),
                             .reached = entry.reached,
                             .distance_sum = entry.distance_sum});
  }
  return result;
}

}  // namespace kith::social
