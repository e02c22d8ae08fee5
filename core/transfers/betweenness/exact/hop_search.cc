// Breadth-first search from several roots at once (Then et al., "The More the Merrier", 2014), with
// a row of numbers for each vertex where they have a row of bits. One vector addition along an arc
// then counts the paths of all the roots for which that arc joins two levels, and one more passes
// their credit back.
//
// Each step between two levels either *pushes* along the arcs of the level that is known, or
// *pulls* along those of the other, whichever has fewer (Beamer, Asanović and Patterson,
// "Direction-Optimizing Breadth-First Search", 2012). So the widest level's arcs are rarely read.
#include "core/transfers/betweenness/exact/hop_search.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/transfers/betweenness/exact/hop_search.cc"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

#include "core/transfers/betweenness/exact/row-inl.h"

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {
namespace {

using LaneBits = HopSearch::LaneBits;
using Visit = HopSearch::Visit;
constexpr size_t kLanes = HopSearch::kLanes;
using LaneRow = Row<kLanes>;

// Pushing along an arc costs about as much as pulling along this many.
constexpr size_t kHopPushCost = 2;
// And setting a row aside, to push into it, as much as this many.
constexpr size_t kSavingCost = 6;
// A level that is reached by one arc for so many vertices is put in order, by a pass over them all.
constexpr size_t kWideLevel = 2;

// Between batches, all rows are 0, no lane is seen, and none is marked.
class HopBatch {
 public:
  HopBatch(const RootedRegion& region, std::span<const Root> roots, HopSearch::State& state,
           const Context& context)
      : region_(region),
        roots_(roots),
        state_(state),
        context_(context),
        rows_(state.rows.data()),
        unseen_(state.unseen.data()),
        marked_(state.marked.data()),
        visits_(state.visits),
        used_lanes_(static_cast<LaneBits>((uint64_t{1} << roots.size()) - 1)),
        unseen_arcs_(region.forward.arc_count()) {}

  // Returns false if cancelled, or if a count is too large.
  bool CountPaths() {
    std::vector<HopSearch::Level>& levels = state_.levels;
    levels.clear();
    visits_.clear();
    StartAtRoots();
    for (HopSearch::Level level = CloseLevel(0); level.begin < level.end;
         level = CloseLevel(level.end)) {
      if (context_.cancelled()) return false;
      levels.push_back(level);
      if (kHopPushCost * level.arcs_out < unseen_arcs_ + region_.size()) {
        PushPaths(level);
      } else {
        PullPaths(level);
      }
    }
    return all_paths_.Sum() < kMostPaths;
  }

  void PassCreditBack(SearchTally& tally) {
    std::array<double, kLanes> numbers{};
    for (size_t lane = 0; lane < roots_.size(); ++lane) {
      numbers[lane] = roots_[lane].sources;
      for (const Member& member : region_.MembersOf(roots_[lane])) {
        state_.member_lanes[member.vertex] = Bit(lane);
        state_.shares[member.vertex] = member.share;
      }
    }
    sources_ = LaneRow::Load(numbers.data());
    scores_ = tally.scores.data();
    HopSearch::Level below;
    for (size_t i = state_.levels.size(); i-- > 0 && !context_.cancelled();) {
      const HopSearch::Level& level = state_.levels[i];
      if (kHopPushCost * below.arcs_in + kSavingCost * (level.end - level.begin) < level.arcs_out) {
        PushCredit(below, level);
      } else {
        PullCredit(below, level);
      }
      below = level;
    }
    reach_.Store(numbers.data());
    for (size_t lane = 0; lane < roots_.size(); ++lane) {
      tally.reach[roots_[lane].account] += static_cast<uint32_t>(numbers[lane]);
    }
  }

  void CleanUp() {
    for (const Root& root : roots_) {
      if (root.vertex != kOutside) unseen_[root.vertex] = kAllLanes;
      for (const Member& member : region_.MembersOf(root)) state_.member_lanes[member.vertex] = 0;
    }
    if (visits_.size() > region_.size()) {
      std::fill_n(rows_, region_.size() * kLanes, 0);
      std::fill_n(unseen_, region_.size(), kAllLanes);
      return;
    }
    for (const Visit& visit : visits_) {
      LaneRow().Store(At(visit.vertex));
      unseen_[visit.vertex] = kAllLanes;
    }
  }

 private:
  static constexpr LaneBits kAllLanes = static_cast<LaneBits>(-1);

  static LaneBits Bit(size_t lane) { return static_cast<LaneBits>(1U << lane); }
  double* At(Vertex vertex) const { return rows_ + size_t{vertex} * kLanes; }
  std::span<const Visit> VisitsOf(const HopSearch::Level& level) const {
    return {visits_.data() + level.begin, level.end - level.begin};
  }
  void Mark(const HopSearch::Level& level) const {
    for (const Visit& visit : VisitsOf(level)) marked_[visit.vertex] = visit.lanes;
  }
  void Unmark(const HopSearch::Level& level) const {
    for (const Visit& visit : VisitsOf(level)) marked_[visit.vertex] = 0;
  }

  HWY_INLINE LaneRow Marked(Vertex vertex) const {
    return LaneRow::Load(At(vertex)).Only(marked_[vertex]);
  }
  HWY_INLINE void AddTo(Vertex vertex, LaneBits lanes, const LaneRow& row) const {
    (LaneRow::Load(At(vertex)) + row.Only(lanes)).Store(At(vertex));
  }

  // The sum of the neighbours' marked lanes.
  HWY_INLINE LaneRow Pull(std::span<const Vertex> neighbours) const {
    LaneRow even;
    LaneRow odd;
    const Vertex* next = neighbours.data();
    for (const Vertex* end = next + (neighbours.size() & ~size_t{1}); next != end; next += 2) {
      even = even + Marked(next[0]);
      odd = odd + Marked(next[1]);
    }
    if (neighbours.size() % 2 != 0) even = even + Marked(*next);
    return even + odd;
  }

  // The roots are on no level, so they get no credit. Their payees are the first.
  void StartAtRoots() {
    for (size_t lane = 0; lane < roots_.size(); ++lane) {
      if (roots_[lane].vertex != kOutside) unseen_[roots_[lane].vertex] &= ~Bit(lane);
      region_.ForEachArc(roots_[lane], [&](Vertex to, uint64_t /*length*/) {
        if (marked_[to] == 0) visits_.push_back({to, 0});
        marked_[to] |= Bit(lane);
        At(to)[lane] = 1;
      });
    }
    for (Visit& visit : visits_) visit.lanes = std::exchange(marked_[visit.vertex], 0);
  }

  // Makes a level of the visits from `begin` on.
  HopSearch::Level CloseLevel(size_t begin) {
    HopSearch::Level level = {begin, visits_.size()};
    size_t done_arcs = 0;
    for (const auto [vertex, lanes] : VisitsOf(level)) {
      const uint32_t arcs_in = region_.backward.arcs.degree(vertex);
      unseen_[vertex] &= ~lanes;
      done_arcs += (unseen_[vertex] & used_lanes_) == 0 ? arcs_in : 0;
      level.arcs_in += arcs_in;
      level.arcs_out += region_.forward.arcs.degree(vertex);
    }
    unseen_arcs_ -= done_arcs;
    return level;
  }

  // Each of these two appends the visits of the level after `level`.
  void PushPaths(const HopSearch::Level& level) {
    const bool wide = level.arcs_out * kWideLevel > region_.size();
    visits_.resize(level.end + std::min(level.arcs_out, region_.size()) + 1);
    Visit* next = visits_.data() + level.end;
    const auto push = [&](const auto& on_marking) HWY_ATTR {
      for (const auto [from, lanes] : VisitsOf(level)) {
        const LaneRow paths = LaneRow::Load(At(from)).Only(lanes);
        all_paths_ = all_paths_ + paths;
        for (const Vertex to : region_.forward.arcs[from]) {
          const LaneBits found = lanes & unseen_[to];
          AddTo(to, found, paths);
          on_marking(to, found);
          marked_[to] |= found;
        }
      }
    };
    if (wide) {
      push([](Vertex /*to*/, LaneBits /*found*/) {});
      for (Vertex vertex = 0, size = region_.size(); vertex < size; ++vertex) {
        *next = {vertex, std::exchange(marked_[vertex], 0)};
        next += next->lanes != 0 ? 1 : 0;
      }
    } else {
      push([&](Vertex to, LaneBits found) {
        next->vertex = to;
        next += static_cast<size_t>(found != 0) & static_cast<size_t>(marked_[to] == 0);
      });
      for (Visit* visit = visits_.data() + level.end; visit != next; ++visit) {
        visit->lanes = std::exchange(marked_[visit->vertex], 0);
      }
    }
    visits_.resize(next - visits_.data());
  }

  void PullPaths(const HopSearch::Level& level) {
    Mark(level);
    visits_.resize(level.end + region_.size() + 1);
    Visit* const begin = visits_.data() + level.end;
    Visit* end = begin;
    for (Vertex vertex = 0, size = region_.size(); vertex < size; ++vertex) {
      *end = {vertex, static_cast<LaneBits>(unseen_[vertex] & used_lanes_)};
      end += end->lanes != 0 ? 1 : 0;
    }
    Visit* next = begin;
    LaneRow all_paths = all_paths_;
    for (const auto [vertex, lanes] : std::span(begin, end)) {
      const LaneRow paths = Pull(region_.backward.arcs[vertex]).Only(lanes);
      all_paths = all_paths + paths;
      (LaneRow::Load(At(vertex)) + paths).Store(At(vertex));
      *next = {vertex, static_cast<LaneBits>(paths.Positive())};
      next += next->lanes != 0 ? 1 : 0;
    }
    all_paths_ = all_paths;
    visits_.resize(next - visits_.data());
    Unmark(level);
  }

  // Each of these two turns the paths of `level` into credit, given the credit of the one `below`.
  void PushCredit(const HopSearch::Level& below, const HopSearch::Level& level) {
    state_.saved_rows.resize((level.end - level.begin) * kLanes);
    double* saved = state_.saved_rows.data();
    for (const auto [vertex, lanes] : VisitsOf(level)) {
      const LaneRow row = LaneRow::Load(At(vertex));
      row.Store(std::exchange(saved, saved + kLanes));
      row.Only(~lanes).Store(At(vertex));
      marked_[vertex] = lanes;
    }
    for (const auto [from, lanes] : VisitsOf(below)) {
      const LaneRow credit = LaneRow::Load(At(from)).Only(lanes);
      for (const Vertex to : region_.backward.arcs[from]) {
        AddTo(to, marked_[to], credit);
      }
    }
    saved = state_.saved_rows.data();
    for (const Visit& visit : VisitsOf(level)) {
      marked_[visit.vertex] = 0;
      Settle(visit, LaneRow::Load(std::exchange(saved, saved + kLanes)),
             LaneRow::Load(At(visit.vertex)));
    }
  }

  void PullCredit(const HopSearch::Level& below, const HopSearch::Level& level) {
    Mark(below);
    for (const Visit& visit : VisitsOf(level)) {
      Settle(visit, LaneRow::Load(At(visit.vertex)), Pull(region_.forward.arcs[visit.vertex]));
    }
    Unmark(below);
  }

  // A vertex's credit is, for each path to it, the pairs that the path serves. `passed` is the sum
  // of its children's. Only the visit's lanes of that and of its `row` count.
  HWY_INLINE void Settle(const Visit& visit, const LaneRow& row, const LaneRow& passed) {
    const auto [vertex, lanes] = visit;
    const LaneRow paths = LaneRow(1).With(lanes, row);  // Others could underflow, which is slow.
    LaneRow own = sources_ / paths;
    if (HWY_UNLIKELY(state_.member_lanes[vertex] != 0)) {
      own = own.With(state_.member_lanes[vertex], own * LaneRow(state_.shares[vertex]));
    }
    const LaneRow size(region_.sizes()[vertex]);
    const LaneRow through = passed + own * (size - LaneRow(1));
    row.With(lanes, through + own).Store(At(vertex));
    scores_[vertex] += (paths * through).Only(lanes).Sum();
    reach_ = reach_ + size.Only(lanes);
  }

  const RootedRegion& region_;
  const std::span<const Root> roots_;
  HopSearch::State& state_;
  const Context& context_;
  double* const rows_;
  LaneBits* const unseen_;
  LaneBits* const marked_;
  Buffer<Visit>& visits_;
  const LaneBits used_lanes_;
  size_t unseen_arcs_;  // Into the vertices that some lane has not seen.
  double* scores_ = nullptr;
  LaneRow all_paths_;  // No count is above the sum of this.
  LaneRow sources_;
  LaneRow reach_;
};

bool SearchByHops(const RootedRegion& region, std::span<const Root> roots, HopSearch::State& state,
                  SearchTally& tally, const Context& context) {
  HopBatch batch(region, roots, state, context);
  if (!batch.CountPaths()) return false;
  batch.PassCreditBack(tally);
  batch.CleanUp();
  return true;
}

}  // namespace
}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::transfers {

HWY_EXPORT(SearchByHops);

std::span<const Root> HopSearch::Add(const RootedRegion& region, std::span<const Root> roots,
                                     SearchTally& tally, const Context& context) {
  state_.rows.assign(region.size() * kLanes, 0);
  state_.unseen.assign(region.size(), static_cast<LaneBits>(-1));
  state_.marked.assign(region.size(), 0);
  state_.member_lanes.assign(region.size(), 0);
  state_.shares.resize(region.size());
  while (!roots.empty()) {
    const std::span<const Root> batch = roots.first(std::min(roots.size(), kLanes));
    if (!HWY_DYNAMIC_DISPATCH(SearchByHops)(region, batch, state_, tally, context)) break;
    roots = roots.subspan(batch.size());
  }
  return roots;
}

}  // namespace kith::transfers
#endif
