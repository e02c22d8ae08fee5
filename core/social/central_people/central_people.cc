// Within a component, the closest members are those with the smallest sums of distances. A cheap
// lower bound on every sum (distance_bounds.h) picks the likely winners, and one multi-source
// search (multi_source_bfs.h) finds their exact sums. The k-th best so far then rules out most of
// the others unsearched, and ends a search at the level where it falls behind.
//
// A member is only ever dropped on a proven bound, so the order of the work decides nothing.
#include "core/social/central_people/central_people.h"

#include <algorithm>
#include <span>
#include <utility>

#include "core/social/central_people/closeness.h"
#include "core/social/central_people/distance_bounds.h"
#include "core/social/central_people/multi_source_bfs.h"
#include "core/social/central_people/subgraph.h"
#include "core/social/common/components.h"
#include "core/social/common/top_k.h"
#include "core/status.h"

namespace kith::social {
namespace {

// A landmark costs about as much as this many passes.
constexpr size_t kPassesPerLandmark = 4;

class ClosenessSearch {
 public:
  ClosenessSearch(const Adjacency<Member>& graph, size_t k, Context& context)
      : graph_(graph), k_(k), context_(context), bounds_(graph, context), best_(k) {}

  // The largest component goes first, as it usually rules out all the others.
  std::vector<Closeness> Run() && {
    const Adjacency<Member> components = FindComponents(graph_, context_).vertices;
    size_t largest = 0;
    for (size_t i = 0; i < components.size(); ++i) {
      if (components.degree(i) > components.degree(largest)) largest = i;
    }
    for (size_t i = 0; i < components.size() && !context_.cancelled(); ++i) {
      SearchComponent(components[(largest + i) % components.size()]);
    }
    return std::move(best_).Ranked();
  }

 private:
  void SearchComponent(std::span<const Member> component) {
    const uint32_t size = component.size();
    if (size <= 2) {
      for (const Member member : component) best_.Offer({member, size, size - 1});
      return;
    }
    if (!best_.Admits({component.front(), size, size - 1})) return;

    // In a thin component the searches share little work, so each should be one that is needed.
    const bool is_thin = !bounds_.CountWalks(component);
    size_t batch = is_thin ? std::min(k_, SourcesPerPass()) : SourcesPerPass();
    bool has_landmark = is_thin;
    if (is_thin) bounds_.AddLandmark(component);

    std::vector<Member> candidates(component.begin(), component.end());
    while (!context_.cancelled()) {
      std::erase_if(candidates, [&](Member member) {
        return !best_.Admits({member, size, bounds_[member]});
      });
      if (candidates.empty()) return;
      if (!has_landmark && best_.full() && candidates.size() > kPassesPerLandmark * batch) {
        bounds_.AddLandmark(component);
        has_landmark = true;
        continue;
      }
      SearchFrom(TakeMostPromising(candidates, batch), component);
      batch = std::min(2 * batch, SourcesPerPass());
    }
  }

  std::vector<Member> TakeMostPromising(std::vector<Member>& candidates, size_t count) const {
    const auto first = candidates.end() - std::min(count, candidates.size());
    std::nth_element(candidates.begin(), first, candidates.end(), [&](Member a, Member b) {
      return std::pair(bounds_[a], a) > std::pair(bounds_[b], b);
    });
    std::vector<Member> taken(first, candidates.end());
    candidates.erase(first, candidates.end());
    return taken;
  }

  void SearchFrom(std::span<const Member> sources, std::span<const Member> component) {
    const auto observe = [&](Member source, uint64_t distance_sum, bool finished) {
      const Closeness closeness{source, static_cast<uint32_t>(component.size()), distance_sum};
      if (finished) best_.Offer(closeness);
      return best_.Admits(closeness);
    };
    SumDistances(graph_, component, sources, observe, space_, context_);
  }

  const Adjacency<Member>& graph_;
  const size_t k_;
  Context& context_;
  DistanceBounds bounds_;
  BfsSpace space_;
  TopK<Closeness> best_;
};

}  // namespace

absl::StatusOr<CentralityResult> MostCentralPeople(const Network& network,
                                                   const CentralityQuery& query, Context& context) {
  KITH_RETURN_IF_ERROR(CheckResultCount(query.k));
  KITH_RETURN_IF_ERROR(network.availability.central_people);
  KITH_ASSIGN_OR_RETURN(const auto tags, network.tags.Find("tag", query.tag));
  const Subgraph subgraph = ForumSubgraph(network, tags, context);
  KITH_RETURN_IF_ERROR(context.status());
  const std::vector<Closeness> ranked = ClosenessSearch(subgraph.friends, query.k, context).Run();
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
