// Tries the detours through well-connected accounts, a batch of them at a time, for as long as
// that pays.
#include "core/transfers/betweenness/exact/useless_arcs.h"

#include <algorithm>
#include <span>
#include <tuple>
#include <vector>

#include "core/exec/parallel.h"
#include "core/status.h"
#include "core/transfers/betweenness/exact/lane_distances.h"
#include "core/transfers/betweenness/exact/region.h"

namespace kith::transfers {
namespace {

constexpr size_t kMostHubs = 512;
constexpr size_t kHubsPerRound = 32;
// A round must remove at least one arc in this many for another to follow.
constexpr size_t kWorthwhileShare = 100;

// The accounts with the most pairs of an arc in and an arc out, best first.
std::vector<Account> Hubs(const WeightedGraph& graph) {
  const Buffer<uint32_t> in_degrees = graph.InDegrees();
  const auto rank = [&](Account account) {
    return std::tuple(uint64_t{in_degrees[account]} * graph.arcs.degree(account), account);
  };
  std::vector<Account> hubs;
  for (Account account = 0; account < graph.size(); ++account) {
    if (in_degrees[account] > 0 && graph.arcs.degree(account) > 0) hubs.push_back(account);
  }
  const auto end = hubs.begin() + std::min(hubs.size(), kMostHubs);
  std::partial_sort(hubs.begin(), end, hubs.end(),
                    [&](Account a, Account b) { return rank(a) > rank(b); });
  hubs.erase(end, hubs.end());
  return hubs;
}

}  // namespace

absl::Status RemoveUselessArcs(WeightedGraph& graph, const Context& context) {
  if (graph.LongestArc() <= 2) return absl::OkStatus();  // No detour is shorter than 2.
  const std::vector<Account> hubs = Hubs(graph);
  RegionMaker maker(graph);
  LaneDistances from_hubs;
  LaneDistances to_hubs;
  for (std::span<const Account> untried = hubs; !untried.empty();) {
    KITH_ASSIGN_OR_RETURN(
        const Region region,
        maker.Cover(untried.first(std::min(untried.size(), kHubsPerRound)), context));
    const uint64_t longest = region.forward.LongestArc();
    if (!from_hubs.Use(region.forward, region.backward, longest)) break;
    to_hubs.Use(region.backward, region.forward, longest);
    std::vector<LaneDistances::Start> batch;
    for (; !untried.empty() && batch.size() < from_hubs.lanes(); untried = untried.subspan(1)) {
      batch.push_back({batch.size(), maker.vertex(untried.front()), 0});
    }
    // Even distances that have not settled are the lengths of real ways.
    ParallelInvoke([&] { from_hubs.Solve(batch, context); },
                   [&] { to_hubs.Solve(batch, context); });
    KITH_RETURN_IF_ERROR(context.status());

    const size_t before = graph.arc_count();
    graph.RetainArcs([&](Account from, Account to, uint64_t length) {
      return maker.vertex(from) == kOutside ||
             !from_hubs.HasShorterWay(to_hubs, maker.vertex(from), maker.vertex(to), length);
    });
    if ((before - graph.arc_count()) * kWorthwhileShare <= region.forward.arc_count()) break;
  }
  return absl::OkStatus();
}

}  // namespace kith::transfers
