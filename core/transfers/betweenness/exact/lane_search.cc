// The distances of a whole batch give each arc a mask of the lanes in which it is *tight*, or on a
// shortest path. Most of those arcs go with the twigs. From there each root is on its own: its
// tight arcs are picked out and ordered, paths are counted down them, and credit is passed back up.
// None of that needs a distance, a queue of priorities, or a look at an arc that is not tight.
#include "core/transfers/betweenness/exact/lane_search.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/transfers/betweenness/exact/lane_search.cc"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

#include "core/exec/masks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using kith::HWY_NAMESPACE::Pack;

// Copies those of the first `count` arcs whose mask has `bit` to position `at` of `to`, which may
// be `from`, and returns how many. Masks past `count` must be 0, and a vector past the end is
// spoilt.
size_t PickArcs(const ArcArrays& from, size_t count, const uint32_t* masks, uint32_t bit,
                ArcArrays& to, size_t at) {
  const hn::CappedTag<uint32_t, 16> tag;
  const Vertex* tails = from.tails.data();
  const Vertex* heads = from.heads.data();
  Vertex* picked_tails = to.tails.data() + at;
  Vertex* picked_heads = to.heads.data() + at;
  size_t picked = 0;
  for (size_t arc = 0; arc < count; arc += hn::Lanes(tag)) {
    const auto chosen = hn::TestBit(hn::Load(tag, masks + arc), hn::Set(tag, bit));
    hn::StoreU(Pack(tag, hn::Load(tag, tails + arc), chosen), tag, picked_tails + picked);
    hn::StoreU(Pack(tag, hn::Load(tag, heads + arc), chosen), tag, picked_heads + picked);
    picked += hn::CountTrue(tag, chosen);
  }
  return picked;
}

// The loops over all vertices are plain enough for the compiler to vectorise.
template <typename Visit>
HWY_INLINE void ForEachReached(size_t vertices, const LaneSearch::Reached& listed,
                               const Visit& visit) {
  if (listed) {
    for (const Vertex vertex : *listed) visit(vertex);
    return;
  }
  for (size_t vertex = 0; vertex < vertices; ++vertex) visit(vertex);
}

// Returns the total size of the vertices reached, or 0 if a path count is too large.
uint32_t StartCredit(LaneSearch::Labels labels, size_t vertices,
                     const LaneSearch::Reached& listed) {
  uint32_t reach = 0;
  uint32_t too_large = 0;
  ForEachReached(vertices, listed, [&](size_t v) HWY_ATTR {
    const double paths = labels.paths[v];
    const auto size = static_cast<int32_t>(labels.sizes[v]);
    const int32_t unreached = paths == 0 ? 1 : 0;
    labels.own[v] = 1 / (paths + unreached);
    labels.credit[v] = labels.own[v] * size;
    reach += size & (unreached - 1);
    too_large |= paths > kMostPaths ? 1 : 0;
  });
  return too_large == 0 ? reach : 0;
}

// Sets the paths to 0 again.
void AddScores(LaneSearch::Labels labels, size_t vertices, const LaneSearch::Reached& listed,
               double sources) {
  ForEachReached(vertices, listed, [&](size_t v) HWY_ATTR {
    labels.scores[v] += sources * (labels.paths[v] * (labels.credit[v] - labels.own[v]));
    labels.paths[v] = 0;
  });
}

}  // namespace
}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::transfers {

HWY_EXPORT(PickArcs);
HWY_EXPORT(StartCredit);
HWY_EXPORT(AddScores);

namespace {

constexpr size_t kSpare = ArcArrays::kSpare;
// Lanes pay while a root has, on average, a tight arc for one in this many of the vertices.
constexpr size_t kSparsestReach = 12;
// Beyond this, ordering the arcs takes longer than a search with a queue.
constexpr size_t kMostVisitsPerArc = 40;

}  // namespace

LaneArcs LaneArcsOf(const RootedRegion& region) {
  const WeightedGraph& arcs_in = region.backward;
  LaneArcs arcs;
  arcs.all.tails.resize(arcs_in.arc_count() + kSpare);
  arcs.all.heads.resize(arcs_in.arc_count() + kSpare);
  std::ranges::reverse_copy(arcs_in.arcs.values, arcs.all.tails.begin());
  auto heads = arcs.all.heads.begin();
  for (Vertex vertex = region.size(); vertex-- > 0;) {
    heads = std::fill_n(heads, arcs_in.arcs.degree(vertex), vertex);
    if (arcs_in.arcs.degree(vertex) == 0) continue;
    const auto lengths = arcs_in.lengths.begin() + arcs_in.arcs.offsets[vertex];
    arcs.far =
        std::max(arcs.far, *std::min_element(lengths, lengths + arcs_in.arcs.degree(vertex)));
  }
  return arcs;
}

std::span<const Root> LaneSearch::Add(const RootedRegion& region, const LaneArcs& arcs,
                                      std::span<const Root> roots, SearchTally& tally,
                                      const Context& context) {
  bool suitable = distances_.Use(region.forward, region.backward, arcs.far);
  if (!suitable) return roots;
  twigs_.Use(region, distances_.lanes());
  tight_lanes_.resize(region.forward.arc_count() + kSpare);
  open_children_.assign(region.size(), 0);
  paths_.assign(region.size(), 0);
  own_.resize(region.size());
  credit_.assign(region.size(), 0);
  reached_.resize(region.size() + 1);
  const auto held = [&](const LaneDistances::Start& start) {
    return distances_.Distance(start.lane, start.vertex).has_value();
  };
  while (suitable && !roots.empty()) {
    const std::span<const Root> batch = roots.first(std::min(roots.size(), distances_.lanes()));
    ListStarts(region, batch);
    if (!distances_.Solve(starts_, context)) break;
    if (!std::ranges::all_of(starts_, held) ||
        !distances_.MarkTightArcs(tight_lanes_.data(), context)) {
      suitable = distances_.Widen();
      twigs_.Use(region, distances_.lanes());
      continue;
    }
    size_t all_tight = twigs_.Cut(batch, arcs.all, tight_lanes_, context);
    size_t done = 0;
    for (; done < batch.size() && !context.cancelled(); ++done) {
      const size_t tight = PickTightArcs(done);
      if (!OrderFromLeaves(tight) || !AddRoot(region, batch[done], done, tight, tally)) break;
      all_tight += tight;
    }
    twigs_.Finish(batch.first(done), tally.scores);
    roots = roots.subspan(done);
    suitable = done == batch.size() && all_tight * kSparsestReach >= done * region.size();
  }
  return roots;
}

void LaneSearch::ListStarts(const RootedRegion& region, std::span<const Root> batch) {
  starts_.clear();
  for (size_t lane = 0; lane < batch.size(); ++lane) {
    if (batch[lane].vertex != kOutside) starts_.push_back({lane, batch[lane].vertex, 0});
    region.ForEachArc(batch[lane], [&](Vertex to, uint64_t length) {
      starts_.push_back({lane, to, length});
    });
  }
}

size_t LaneSearch::PickTightArcs(size_t lane) {
  if (const size_t room = twigs_.left_count() + kSpare; fates_.size() < room) {
    for (Buffer<uint32_t>* array :
         {&waiting_.tails, &waiting_.heads, &ordered_.tails, &ordered_.heads, &fates_}) {
      *array = Buffer<uint32_t>(room + room / 4);
    }
  }
  return HWY_DYNAMIC_DISPATCH(PickArcs)(twigs_.left(), twigs_.left_count(), tight_lanes_.data(),
                                        uint32_t{1} << lane, waiting_, 0);
}

// Returns the vertices reached, unless they are many. The root itself has no paths, so none is
// found to pass through it.
LaneSearch::Reached LaneSearch::CountPaths(const RootedRegion& region, const Root& root,
                                           size_t lane, size_t arcs) {
  Vertex* next = reached_.data();
  double* const paths = paths_.data();
  region.ForEachArc(root, [&](Vertex to, uint64_t length) {
    if (distances_.Distance(lane, to) != length) return;
    paths[to] = 1;
    *next++ = to;
  });
  const Vertex* const tails = ordered_.tails.data();
  const Vertex* const heads = ordered_.heads.data();
  // If most vertices are reached, it is quicker to take them all, in order.
  if (arcs * 2 > region.size()) {
    for (size_t i = arcs; i-- > 0;) paths[heads[i]] += paths[tails[i]];
    return std::nullopt;
  }
  for (size_t i = arcs; i-- > 0;) {
    *next = heads[i];
    next += paths[heads[i]] == 0 ? 1 : 0;
    paths[heads[i]] += paths[tails[i]];
  }
  return std::span<const Vertex>(reached_.data(), next);
}

// Returns false, and leaves the paths unusable, if a count is too large.
bool LaneSearch::AddRoot(const RootedRegion& region, const Root& root, size_t lane, size_t arcs,
                         SearchTally& tally) {
  const Reached listed = CountPaths(region, root, lane, arcs);
  const Labels labels = {region.sizes().data(), paths_.data(), own_.data(), credit_.data(),
                         tally.scores.data()};
  uint32_t reach = HWY_DYNAMIC_DISPATCH(StartCredit)(labels, region.size(), listed);
  if (reach == 0) return false;
  for (const auto [vertex, share] : region.MembersOf(root)) credit_[vertex] *= share;
  for (const auto [vertex, below] : twigs_.BoughsIn(lane)) {
    credit_[vertex] += own_[vertex] * below;
    reach += below;
  }
  for (const auto [vertex, share] : region.MembersOf(root)) own_[vertex] *= share;
  tally.reach[root.account] += reach;

  const Vertex* const tails = ordered_.tails.data();
  const Vertex* const heads = ordered_.heads.data();
  for (size_t i = 0; i < arcs; ++i) labels.credit[tails[i]] += labels.credit[heads[i]];
  HWY_DYNAMIC_DISPATCH(AddScores)(labels, region.size(), listed, root.sources);
  return true;
}

// Sweeps over the waiting arcs again and again, taking those whose head has no arc left. Vertices
// with few arcs in come first and tend to be far from the root, so the first sweep takes most arcs.
// Returns false if the paths are too long for that to pay.
bool LaneSearch::OrderFromLeaves(size_t arcs) {
  constexpr uint32_t kWaits = 1;
  constexpr uint32_t kTaken = 2;
  uint32_t* open_children = open_children_.data();
  uint32_t* fates = fates_.data();
  const Vertex* tails = waiting_.tails.data();
  const Vertex* heads = waiting_.heads.data();
  for (size_t i = 0; i < arcs; ++i) ++open_children[tails[i]];
  size_t visits = 0;
  for (size_t left = arcs; left > 0;) {
    visits += left;
    if (visits > kMostVisitsPerArc * arcs) {
      for (size_t i = 0; i < left; ++i) open_children[tails[i]] = 0;
      return false;
    }
    // Moving the arcs here would take a branch, or make each load wait for the stores before it.
    for (size_t i = 0; i < left; ++i) {
      const uint32_t taken = open_children[heads[i]] == 0 ? 1 : 0;
      open_children[tails[i]] -= taken;
      fates[i] = kWaits + taken;
    }
    std::fill_n(fates + left, kSpare, 0);
    HWY_DYNAMIC_DISPATCH(PickArcs)(waiting_, left, fates, kTaken, ordered_, arcs - left);
    left = HWY_DYNAMIC_DISPATCH(PickArcs)(waiting_, left, fates, kWaits, waiting_, 0);
  }
  return true;
}

}  // namespace kith::transfers
#endif
