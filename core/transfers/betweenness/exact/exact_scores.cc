// Brandes' algorithm ("A faster algorithm for betweenness centrality", 2001), after removing the
// arcs and the sources that need no search. The roots that remain are searched in fixed groups:
// many at once where the group's region suits that, and otherwise one by one with a queue.
//
// A group's scores depend on that group alone, and groups are added up in fixed point, where order
// does not matter. So every bit of the result is the same on any number of threads.
#include "core/transfers/betweenness/exact/exact_scores.h"

#include <algorithm>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "core/exec/parallel.h"
#include "core/status.h"
#include "core/transfers/betweenness/exact/folding.h"
#include "core/transfers/betweenness/exact/hop_search.h"
#include "core/transfers/betweenness/exact/lane_search.h"
#include "core/transfers/betweenness/exact/queue_search.h"
#include "core/transfers/betweenness/exact/root_groups.h"
#include "core/transfers/betweenness/exact/rooted_region.h"
#include "core/transfers/betweenness/exact/useless_arcs.h"

namespace kith::transfers {
namespace {

// Sums with 64 bits on each side of the point. A score is below 2^62, the number of pairs.
class Totals {
 public:
  explicit Totals(size_t accounts) : sums_(accounts, 0) {}

  // Thread-safe.
  void Add(const Region& region, const SearchTally& tally) {
    const std::lock_guard lock(mutex_);
    for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
      const double score = tally.scores[vertex];
      if (score == 0) continue;
      const auto whole = static_cast<uint64_t>(score);
      const auto fraction = static_cast<uint64_t>((score - static_cast<double>(whole)) * 0x1p64);
      sums_[region.accounts[vertex]] += __uint128_t{whole} << 64 | fraction;
    }
  }

  std::vector<double> Plus(const Buffer<uint64_t>& whole_paths) const {
    std::vector<double> scores(sums_.size());
    for (size_t i = 0; i < scores.size(); ++i) {
      scores[i] = static_cast<double>(sums_[i] + (__uint128_t{whole_paths[i]} << 64)) * 0x1p-64;
    }
    return scores;
  }

 private:
  std::mutex mutex_;
  Buffer<__uint128_t> sums_;
};

// All that the groups of one run read.
struct Ground {
  RootedRegion region;
  std::optional<LaneArcs> lane_arcs;  // Unless the search is by hops, or its lengths are wide.
};

// Holds a run's ground from when its first group starts until its last one has.
struct SharedGround {
  std::mutex making;
  std::shared_ptr<const Ground> ground;
  size_t groups_started = 0;
};

// What all threads work on.
struct Job {
  const WeightedGraph& graph;
  const Folding& folding;
  Context& context;
  bool by_hops = graph.LongestArc() == 1;
  std::vector<Account> roots;
  std::vector<GroupRun> runs;
  std::vector<SharedGround> grounds;  // By run.
  Buffer<uint32_t> reach = Buffer<uint32_t>(graph.size(), 0);
  Totals totals = Totals(graph.size());
};

// One thread's state.
template <typename Distance>
class GroupSearch {
 public:
  GroupSearch(Job& job, ArcLengths<Distance> lengths)
      : job_(job), tally_{job.reach}, queue_(lengths) {}

  void Run(size_t group) {
    Context& context = job_.context;
    const auto run = std::ranges::upper_bound(job_.runs, group, {}, &GroupRun::first_group) - 1;
    const std::shared_ptr<const Ground> ground = GroundOf(run - job_.runs.begin());
    if (!ground) return;
    const RootedRegion& region = ground->region;
    std::span<const Root> roots =
        region.roots().subspan((group - run->first_group) * kRootsPerGroup);
    roots = roots.first(std::min(roots.size(), kRootsPerGroup));
    tally_.scores.assign(region.size(), 0);

    std::span<const Root> left = roots;
    if (job_.by_hops) left = hops_.Add(region, roots, tally_, context);
    if (ground->lane_arcs) left = lanes_.Add(region, *ground->lane_arcs, roots, tally_, context);
    context.Advance(roots.size() - left.size());
    for (const Root& root : left) {
      if (context.cancelled()) return;
      queue_.Add(region, root, tally_, context);
      context.Advance(1);
    }
    if (!context.cancelled()) job_.totals.Add(region, tally_);
  }

 private:
  // Null if cancelled.
  std::shared_ptr<const Ground> GroundOf(size_t number) {
    const GroupRun& run = job_.runs[number];
    SharedGround& shared = job_.grounds[number];
    const std::lock_guard lock(shared.making);
    if (!shared.ground) shared.ground = MakeGround(run);
    return ++shared.groups_started < run.groups ? shared.ground : std::move(shared.ground);
  }

  std::shared_ptr<const Ground> MakeGround(const GroupRun& run) {
    if (job_.context.cancelled()) return nullptr;
    std::span<const Account> roots = job_.roots;
    roots = roots.subspan(run.first_group * kRootsPerGroup);
    roots = roots.first(std::min(roots.size(), run.groups * kRootsPerGroup));
    if (!maker_) maker_.emplace(job_.graph);
    absl::StatusOr<RootedRegion> region =
        RootedRegion::Of(roots, job_.graph, job_.folding, *maker_, job_.context);
    if (!region.ok()) return nullptr;
    auto ground = std::make_shared<Ground>(Ground{*std::move(region)});
    if (!job_.by_hops && !job_.graph.wide) ground->lane_arcs = LaneArcsOf(ground->region);
    return ground;
  }

  Job& job_;
  std::optional<RegionMaker> maker_;
  SearchTally tally_;
  HopSearch hops_;
  LaneSearch lanes_;
  QueueSearch<Distance> queue_;
};

// As many threads as the memory budget has room for, beside the largest region.
int AffordableThreads(const Job& job) {
  constexpr size_t kSharedBytesPerArc = 36;
  const size_t own_bytes_per_arc = job.by_hops ? 0 : 12;
  const size_t own_bytes_per_vertex = job.by_hops ? 200 : 300;
  size_t shared = 0;
  size_t own = 0;
  for (const GroupRun& run : job.runs) {
    shared = std::max(shared, run.arcs * kSharedBytesPerArc);
    own = std::max(own, run.arcs * own_bytes_per_arc + run.vertices * own_bytes_per_vertex);
  }
  return WorkersThatFit(shared, own);
}

template <typename Distance>
void SearchGroups(Job& job, ArcLengths<Distance> lengths) {
  const size_t groups = (job.roots.size() + kRootsPerGroup - 1) / kRootsPerGroup;
  const int threads = AffordableThreads(job);
  std::vector<std::unique_ptr<GroupSearch<Distance>>> searches(threads);
  ParallelRanges(groups, 1, threads, [&](size_t group, size_t /*end*/, int worker) {
    if (job.context.cancelled()) return;
    if (!searches[worker]) searches[worker] = std::make_unique<GroupSearch<Distance>>(job, lengths);
    searches[worker]->Run(group);
  });
}

}  // namespace

absl::StatusOr<std::vector<double>> ExactScores(WeightedGraph graph, Shard shard,
                                                Context& context) {
  KITH_RETURN_IF_ERROR(RemoveUselessArcs(graph, context));
  KITH_ASSIGN_OR_RETURN(const Folding folding, Folding::Of(graph, context));

  Job job = {graph, folding, context};
  for (size_t i = shard.index; i < folding.roots().size(); i += shard.count) {
    const Account root = folding.roots()[i];
    job.reach[root] = folding.size(root);
    if (graph.arcs.degree(root) > 0) job.roots.push_back(root);
  }
  context.AddWork(job.roots.size());
  job.runs = PlanRuns(graph, job.roots, context);
  job.grounds = std::vector<SharedGround>(job.runs.size());
  WithLengths(graph, [&](auto lengths) { SearchGroups(job, lengths); });
  KITH_RETURN_IF_ERROR(context.status());
  return job.totals.Plus(folding.PathsUpTheTrees(job.reach));
}

}  // namespace kith::transfers
