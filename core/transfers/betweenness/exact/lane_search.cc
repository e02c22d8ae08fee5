// The distances of a whole batch give each arc a mask of the lanes in which it is tight. From there
// each root is on its own: its tight arcs are picked out and ordered, paths are counted down them,
// and credit is passed back up. None of that needs a distance, a queue of priorities, or a look at
// an arc that is not tight.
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
using VertexArrays = LaneSearch::VertexArrays;

// Copies those of the arcs in [begin, end) whose mask has `bit` to position `at` of `to`, which may
// be `from`, and returns how many. Both ends must fall between vectors, or the masks past `end` be
// 0. A vector past the last arc copied is spoilt.
size_t PickArcs(const ArcArrays& from, size_t begin, size_t end, const uint32_t* masks,
                uint32_t bit, ArcArrays& to, size_t at) {
  const hn::CappedTag<uint32_t, 16> tag;
  const Vertex* tails = from.tails.data();
  const Vertex* heads = from.heads.data();
  Vertex* picked_tails = to.tails.data() + at;
  Vertex* picked_heads = to.heads.data() + at;
  size_t picked = 0;
  for (size_t arc = begin; arc < end; arc += hn::Lanes(tag)) {
    const auto chosen = hn::TestBit(hn::Load(tag, masks + arc), hn::Set(tag, bit));
    hn::StoreU(Pack(tag, hn::Load(tag, tails + arc), chosen), tag, picked_tails + picked);
    hn::StoreU(Pack(tag, hn::Load(tag, heads + arc), chosen), tag, picked_heads + picked);
    picked += hn::CountTrue(tag, chosen);
  }
  return picked;
}

// Returns the total size of the vertices reached, or 0 if a path count is too large.
uint32_t StartCredit(VertexArrays& arrays, const double* sizes, size_t vertices) {
  const hn::CappedTag<double, 8> tag;
  auto reach = hn::Zero(tag);
  auto most = hn::Zero(tag);
  for (size_t v = 0; v < vertices; v += hn::Lanes(tag)) {
    const auto paths = hn::Load(tag, &arrays.paths[v]);
    const auto reached = hn::Gt(paths, hn::Zero(tag));
    const auto size = hn::IfThenElseZero(reached, hn::Load(tag, sizes + v));
    const auto own = hn::IfThenElseZero(reached, hn::Div(hn::Set(tag, 1), paths));
    hn::Store(own, tag, &arrays.own[v]);
    hn::Store(hn::Mul(own, size), tag, &arrays.credit[v]);
    reach = hn::Add(reach, size);
    most = hn::Max(most, paths);
  }
  if (hn::GetLane(hn::MaxOfLanes(tag, most)) > kMostPaths) return 0;
  return static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(tag, reach)));
}

// Plain enough for the compiler to vectorise.
void AddScores(const VertexArrays& arrays, double sources, std::span<double> scores) {
  const double* paths = arrays.paths.data();
  const double* credit = arrays.credit.data();
  const double* own = arrays.own.data();
  for (size_t v = 0; v < scores.size(); ++v)
    scores[v] += sources * (paths[v] * (credit[v] - own[v]));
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

constexpr size_t kSpare = 16;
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
  arcs.sizes.assign(region.size() + kSpare, 0);
  auto heads = arcs.all.heads.begin();
  for (Vertex vertex = region.size(); vertex-- > 0;) {
    heads = std::fill_n(heads, arcs_in.arcs.degree(vertex), vertex);
    arcs.sizes[vertex] = region.sizes()[vertex];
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
  MakeRoom(region);
  const auto held = [&](const LaneDistances::Start& start) {
    return distances_.Distance(start.lane, start.vertex).has_value();
  };
  bool suitable = distances_.Use(region.forward, region.backward, arcs.far);
  while (suitable && !roots.empty()) {
    const size_t lanes = std::min(roots.size(), distances_.lanes());
    ListStarts(region, roots.first(lanes));
    if (!distances_.Solve(starts_, context)) break;
    if (!std::ranges::all_of(starts_, held) ||
        !distances_.MarkTightArcs(tight_lanes_.data(), context)) {
      suitable = distances_.Widen();
      continue;
    }
    size_t all_tight = 0;
    for (size_t lane = 0; lane < lanes; ++lane, roots = roots.subspan(1)) {
      const size_t tight = PickTightArcs(arcs, region.forward.arc_count(), lane);
      if (context.cancelled() || !OrderFromLeaves(tight)) return roots;
      CountPaths(region, roots.front(), lane, tight);
      if (!PassCreditBack(region, arcs, roots.front(), tight, tally)) return roots;
      all_tight += tight;
    }
    suitable = all_tight * kSparsestReach >= lanes * region.size();
  }
  return roots;
}

void LaneSearch::MakeRoom(const Region& region) {
  tight_lanes_.resize(region.forward.arc_count() + kSpare);
  std::fill(tight_lanes_.end() - kSpare, tight_lanes_.end(), 0);
  for (Buffer<double>* array : {&arrays_.paths, &arrays_.own, &arrays_.credit}) {
    array->resize(region.size() + kSpare);
  }
  open_children_.assign(region.size(), 0);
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

// Takes a piece of the arcs at a time, so as to need room for little more than the tight ones.
size_t LaneSearch::PickTightArcs(const LaneArcs& arcs, size_t count, size_t lane) {
  constexpr size_t kPiece = 1024 * kSpare;
  size_t picked = 0;
  for (size_t begin = 0; begin < count; begin += kPiece) {
    const size_t end = std::min(count, begin + kPiece);
    if (const size_t room = picked + end - begin + kSpare; waiting_.tails.size() < room) {
      waiting_.tails.resize(room);
      waiting_.heads.resize(room);
    }
    picked += HWY_DYNAMIC_DISPATCH(PickArcs)(arcs.all, begin, end, tight_lanes_.data(),
                                             uint32_t{1} << lane, waiting_, picked);
  }
  return picked;
}

// The root itself has no paths, so none is found to pass through it.
void LaneSearch::CountPaths(const RootedRegion& region, const Root& root, size_t lane,
                            size_t arcs) {
  Buffer<double>& paths = arrays_.paths;
  std::fill(paths.begin(), paths.end(), 0);
  region.ForEachArc(root, [&](Vertex to, uint64_t length) {
    if (distances_.Distance(lane, to) == length) paths[to] = 1;
  });
  const Vertex* tails = ordered_.tails.data();
  const Vertex* heads = ordered_.heads.data();
  for (size_t i = arcs; i-- > 0;) paths[heads[i]] += paths[tails[i]];
}

bool LaneSearch::PassCreditBack(const RootedRegion& region, const LaneArcs& lane_arcs,
                                const Root& root, size_t arcs, SearchTally& tally) {
  const uint32_t reach =
      HWY_DYNAMIC_DISPATCH(StartCredit)(arrays_, lane_arcs.sizes.data(), region.size());
  if (reach == 0) return false;
  tally.reach[root.account] += reach;
  Buffer<double>& credit = arrays_.credit;
  for (const Member& member : region.MembersOf(root)) {
    arrays_.own[member.vertex] *= member.share;
    credit[member.vertex] *= member.share;
  }
  const Vertex* tails = ordered_.tails.data();
  const Vertex* heads = ordered_.heads.data();
  for (size_t i = 0; i < arcs; ++i) credit[tails[i]] += credit[heads[i]];
  HWY_DYNAMIC_DISPATCH(AddScores)(arrays_, root.sources, tally.scores);
  return true;
}

// Sweeps over the waiting arcs again and again, taking those whose head has no arc left. Vertices
// with few arcs in come first and tend to be far from the root, so the first sweep takes most arcs.
// Returns false if the paths are too long for that to pay.
bool LaneSearch::OrderFromLeaves(size_t arcs) {
  constexpr uint32_t kWaits = 1;
  constexpr uint32_t kTaken = 2;
  for (Buffer<uint32_t>* array : {&ordered_.tails, &ordered_.heads, &fates_}) {
    if (array->size() < arcs + kSpare) array->resize(waiting_.tails.size());
  }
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
    HWY_DYNAMIC_DISPATCH(PickArcs)(waiting_, 0, left, fates, kTaken, ordered_, arcs - left);
    left = HWY_DYNAMIC_DISPATCH(PickArcs)(waiting_, 0, left, fates, kWaits, waiting_, 0);
  }
  return true;
}

}  // namespace kith::transfers
#endif
