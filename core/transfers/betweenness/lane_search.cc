// The distances of a whole batch give each arc a mask of the lanes in which it is tight. From there
// each root is on its own: its tight arcs are picked out and ordered, paths are counted down them,
// and credit is passed back up. None of that needs a distance, a queue of priorities, or a look at
// an arc that is not tight.
#include "core/transfers/betweenness/lane_search.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/transfers/betweenness/lane_search.cc"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

#include "core/exec/masks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using kith::HWY_NAMESPACE::Pack;
using Arrays = LaneSearch::Arrays;

// Above this, the reciprocal of a path count would lose precision.
constexpr double kMostPaths = 1e290;

size_t PickTightArcs(Arrays& arrays, size_t arcs, size_t lane) {
  const hn::CappedTag<uint32_t, 16> tag;
  const auto bit = hn::Set(tag, uint32_t{1} << lane);
  const uint32_t* masks = arrays.masks.data();
  const Vertex* tails = arrays.tails.data();
  const Vertex* heads = arrays.heads.data();
  Vertex* tight_tails = arrays.tight_tails.data();
  Vertex* tight_heads = arrays.tight_heads.data();
  size_t count = 0;
  for (size_t arc = 0; arc < arcs; arc += hn::Lanes(tag)) {
    const auto tight = hn::TestBit(hn::Load(tag, masks + arc), bit);
    hn::StoreU(Pack(tag, hn::Load(tag, tails + arc), tight), tag, tight_tails + count);
    hn::StoreU(Pack(tag, hn::Load(tag, heads + arc), tight), tag, tight_heads + count);
    count += hn::CountTrue(tag, tight);
  }
  return count;
}

// Returns the total size of the vertices reached, or 0 if a path count is too large.
uint32_t StartCredit(Arrays& arrays, size_t vertices) {
  const hn::CappedTag<double, 8> tag;
  auto reach = hn::Zero(tag);
  auto most = hn::Zero(tag);
  for (size_t v = 0; v < vertices; v += hn::Lanes(tag)) {
    const auto paths = hn::Load(tag, &arrays.paths[v]);
    const auto reached = hn::Gt(paths, hn::Zero(tag));
    const auto size = hn::IfThenElseZero(reached, hn::Load(tag, &arrays.sizes[v]));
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
void AddScores(const Arrays& arrays, double sources, std::span<double> scores) {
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

HWY_EXPORT(PickTightArcs);
HWY_EXPORT(StartCredit);
HWY_EXPORT(AddScores);

namespace {

constexpr size_t kSpare = 16;
// Lanes pay while a root has, on average, a tight arc for one in this many of the vertices.
constexpr size_t kSparsestReach = 12;
// Beyond this, ordering the arcs takes longer than a search with a queue.
constexpr size_t kMostVisitsPerArc = 40;

}  // namespace

void LaneSearch::Prepare(const SearchTally& tally) {
  const Region& region = tally.region;
  const Adjacency<>& arcs_in = region.backward().arcs;
  const size_t arcs = arcs_in.values.size() + kSpare;
  const size_t vertices = region.size() + kSpare;
  arrays_.tails = arcs_in.values;
  arrays_.tails.resize(arcs, 0);
  arrays_.heads.assign(arcs, 0);
  arrays_.masks.assign(arcs, 0);
  arrays_.sizes.assign(vertices, 0);
  for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
    std::fill_n(&arrays_.heads[arcs_in.offsets[vertex]], arcs_in.degree(vertex), vertex);
    arrays_.sizes[vertex] = tally.folding.size(region.account(vertex));
  }
  arrays_.tight_tails.resize(arcs);
  arrays_.tight_heads.resize(arcs);
  waiting_.resize(arcs);
  order_.resize(arcs);
  for (Buffer<double>* array : {&arrays_.paths, &arrays_.own, &arrays_.credit})
    array->resize(vertices);
  open_children_.assign(vertices, 0);
}

std::span<const Vertex> LaneSearch::Add(std::span<const Vertex> roots, SearchTally& tally,
                                        const Context& context) {
  const Region& region = tally.region;
  bool suitable = distances_.Use(region.forward(), region.backward());
  while (suitable && !roots.empty()) {
    const size_t lanes = std::min(roots.size(), distances_.lanes());
    if (!distances_.Solve(roots.first(lanes), context)) break;
    if (!distances_.MarkTightArcs(arrays_.masks.data())) {
      suitable = distances_.Widen();
      continue;
    }
    size_t all_arcs = 0;
    for (size_t lane = 0; lane < lanes; ++lane, roots = roots.subspan(1)) {
      const size_t arcs =
          HWY_DYNAMIC_DISPATCH(PickTightArcs)(arrays_, region.forward().arc_count(), lane);
      if (context.cancelled() || !AddRoot(roots.front(), arcs, tally)) return roots;
      all_arcs += arcs;
    }
    suitable = all_arcs * kSparsestReach >= lanes * region.size();
  }
  return roots;
}

bool LaneSearch::AddRoot(Vertex root, size_t arcs, SearchTally& tally) {
  const Region& region = tally.region;
  const Account root_account = region.account(root);
  if (!OrderFromLeaves(arcs)) return false;

  Buffer<double>& paths = arrays_.paths;
  std::fill(paths.begin(), paths.end(), 0);
  paths[root] = 1;
  for (size_t i = arcs; i-- > 0;) paths[order_[i].head] += paths[order_[i].tail];

  const uint32_t reach = HWY_DYNAMIC_DISPATCH(StartCredit)(arrays_, region.size());
  if (reach == 0) return false;
  tally.reach[root_account] = reach;
  Buffer<double>& credit = arrays_.credit;
  tally.folding.ForEachReachedMember(root_account, [&](Account member, double share) {
    arrays_.own[region.vertex(member)] *= share;
    credit[region.vertex(member)] *= share;
  });
  for (size_t i = 0; i < arcs; ++i) credit[order_[i].tail] += credit[order_[i].head];

  paths[root] = 0;  // No path from the root passes through it.
  HWY_DYNAMIC_DISPATCH(AddScores)(arrays_, tally.folding.sources(root_account), tally.scores);
  return true;
}

// Sweeps over the arcs again and again, taking those whose head has no arc left. Vertices with few
// arcs in tend to be far from the root, so sweeping from the last takes most arcs at once. Returns
// false if the paths are too long for that to pay.
bool LaneSearch::OrderFromLeaves(size_t arcs) {
  uint32_t* open_children = open_children_.data();
  Arc* waiting = waiting_.data();
  Arc* order = order_.data();
  for (size_t i = 0; i < arcs; ++i) {
    waiting[arcs - 1 - i] = {arrays_.tight_tails[i], arrays_.tight_heads[i]};
    ++open_children[arrays_.tight_tails[i]];
  }
  size_t visits = 0;
  for (size_t left = arcs; left > 0;) {
    visits += left;
    if (visits > kMostVisitsPerArc * arcs) {
      for (size_t i = 0; i < left; ++i) open_children[waiting[i].tail] = 0;
      return false;
    }
    // Writes to both lists and advances one, because a branch could not be predicted.
    size_t kept = 0;
    for (const Arc arc : std::span(waiting, left)) {
      const uint32_t taken = open_children[arc.head] == 0 ? 1 : 0;
      open_children[arc.tail] -= taken;
      *order = waiting[kept] = arc;
      order += taken;
      kept += 1 - taken;
    }
    left = kept;
  }
  return true;
}

}  // namespace kith::transfers
#endif
