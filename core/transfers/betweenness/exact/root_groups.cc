#include "core/transfers/betweenness/exact/root_groups.h"

#include <algorithm>

#include "core/exec/buffer.h"
#include "core/graph/prefetch_lists.h"

namespace kith::transfers {
namespace {

// A run's region may outgrow that of its first group by one part in this many.
constexpr size_t kPartsForOneMore = 4;

class RunPlanner {
 public:
  RunPlanner(const WeightedGraph& graph, const Context& context)
      : graph_(graph), context_(context), last_runs_(graph.size(), 0) {}

  void Add(std::span<const Account> group, std::vector<GroupRun>& runs) {
    if (!runs.empty() && Extend(group, runs)) return;
    runs.push_back(
        {.first_group = runs.empty() ? 0 : runs.back().first_group + runs.back().groups});
    largest_ = SIZE_MAX;
    Extend(group, runs);
    const size_t size = runs.back().vertices + runs.back().arcs;
    largest_ = size + size / kPartsForOneMore;
  }

 private:
  // Adds the group to the last run, unless that would make its region too large.
  bool Extend(std::span<const Account> group, std::vector<GroupRun>& runs) {
    GroupRun grown = runs.back();
    open_.assign(group.begin(), group.end());
    for (size_t i = 0; i < open_.size() && !context_.cancelled(); ++i) {
      PrefetchLists(graph_.arcs, open_, i);
      for (const Account to : graph_.arcs[open_[i]]) {
        if (last_runs_[to] == runs.size()) continue;
        last_runs_[to] = runs.size();
        open_.push_back(to);
        ++grown.vertices;
        grown.arcs += graph_.arcs.degree(to);
      }
      if (grown.vertices + grown.arcs > largest_) return false;
    }
    ++grown.groups;
    runs.back() = grown;
    return true;
  }

  const WeightedGraph& graph_;
  const Context& context_;
  Buffer<uint32_t> last_runs_;  // For each account, the last run that reached it, from 1.
  Buffer<Account> open_;
  size_t largest_ = 0;
};

}  // namespace

std::vector<GroupRun> PlanRuns(const WeightedGraph& graph, std::span<const Account> roots,
                               const Context& context) {
  std::vector<GroupRun> runs;
  RunPlanner planner(graph, context);
  for (size_t first = 0; first < roots.size() && !context.cancelled(); first += kRootsPerGroup) {
    planner.Add(roots.subspan(first, std::min(kRootsPerGroup, roots.size() - first)), runs);
  }
  return runs;
}

}  // namespace kith::transfers
