#include "core/transfers/betweenness/exact/rooted_region.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/graph/radix_sort.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

// Numbers the vertices by their hops to the one with the most arcs out, and then by falling
// out-degree. Those that cannot reach it get kOutside.
Buffer<uint32_t> RanksFromTheHub(const Region& region) {
  const auto busier = [&](Vertex vertex) { return ~region.forward.arcs.degree(vertex); };
  Buffer<uint32_t> ranks(region.size(), kOutside);
  Buffer<Vertex> order = {0};
  for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
    if (busier(vertex) < busier(order[0])) order[0] = vertex;
  }
  ranks[order[0]] = 0;
  Buffer<Vertex> scratch;
  for (size_t begin = 0, end = 1; begin < end; begin = std::exchange(end, order.size())) {
    SortByKey(std::span(order).subspan(begin), scratch, busier);
    for (size_t i = begin; i < end; ++i) {
      ranks[order[i]] = i;
      for (const Vertex payer : region.backward.arcs[order[i]]) {
        if (ranks[payer] != kOutside) continue;
        ranks[payer] = 0;
        order.push_back(payer);
      }
    }
  }
  return ranks;
}

}  // namespace

absl::StatusOr<RootedRegion> RootedRegion::Of(std::span<const Account> accounts,
                                              const WeightedGraph& graph, const Folding& folding,
                                              RegionMaker& maker, const Context& context) {
  Buffer<Account> payees;
  for (const Account root : accounts) {
    payees.insert(payees.end(), graph.arcs[root].begin(), graph.arcs[root].end());
  }
  KITH_ASSIGN_OR_RETURN(Region covered, maker.Cover(payees, context));
  RootedRegion region(std::move(covered));
  region.sizes_.reserve(region.size());
  for (const Account account : region.accounts) region.sizes_.push_back(folding.size(account));

  for (const Account account : accounts) {
    const Root root = {account, maker.vertex(account), folding.sources(account),
                       static_cast<uint32_t>(region.roots_.size())};
    region.roots_.push_back(root);
    folding.ForEachReachedMember(account, [&](Account member, double share) {
      region.members_.values.push_back({maker.vertex(member), share});
    });
    region.members_.offsets.push_back(region.members_.values.size());
    if (root.vertex == kOutside) {
      graph.ForEachArc(account, [&](Account to, uint64_t length) {
        region.entrances_.arcs.values.push_back(maker.vertex(to));
        region.entrances_.lengths.push_back(length);
      });
    }
    region.entrances_.arcs.offsets.push_back(region.entrances_.arc_count());
  }
  region.OrderByLikeness();
  return region;
}

// Most paths from a root start with its payees that are nearest to the busiest vertex. Roots that
// have the same ones reach most vertices in the same number of hops, which is when lanes pay.
void RootedRegion::OrderByLikeness() {
  const Buffer<uint32_t> ranks = RanksFromTheHub(*this);
  Buffer<uint64_t> keys;
  for (const Root& root : roots_) {
    uint32_t best = kOutside;
    uint32_t second = kOutside;
    ForEachArc(root, [&](Vertex to, uint64_t /*length*/) {
      second = std::min(second, std::max(best, ranks[to]));
      best = std::min(best, ranks[to]);
    });
    keys.push_back(uint64_t{best} << 32 | second);
  }
  Buffer<Root> scratch;
  RadixSort(roots_, scratch, [&](const Root& root) { return keys[root.lists]; });
}

}  // namespace kith::transfers
