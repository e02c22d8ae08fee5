// The two inner loops of the cycle search. Both work on a whole level, so that they can prefetch
// the lists ahead of them, and both select with masks rather than branches.
#include "core/transfers/cycles/path_tree.h"

#include <algorithm>

#include "core/exec/prefetch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/transfers/cycles/path_tree.cc"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

#include "core/exec/masks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using kith::HWY_NAMESPACE::Pack;

// Accounts, arcs and grades are all below 2^31, and signed comparisons are the cheaper ones.
constexpr hn::CappedTag<int32_t, 16> kTag;
constexpr size_t kLanes = hn::MaxLanes(kTag);
using Vector = hn::Vec<decltype(kTag)>;
using Mask = hn::Mask<decltype(kTag)>;

constexpr size_t kListsAhead = 16;

Vector Load(const uint32_t* values) {
  return hn::LoadU(kTag, reinterpret_cast<const int32_t*>(values));
}

void Store(Vector vector, uint32_t* values) {
  hn::StoreU(vector, kTag, reinterpret_cast<int32_t*>(values));
}

Vector Repeat(int64_t value) { return hn::Set(kTag, static_cast<int32_t>(value)); }
Vector CountFrom(size_t first) { return hn::Add(hn::Iota(kTag, 0), Repeat(first)); }
Mask FirstLanes(size_t count) { return hn::FirstN(kTag, std::min(count, kLanes)); }

Vector ShiftDown(Vector vector, int bits) {
  const hn::RebindToUnsigned<decltype(kTag)> unsigned_tag;
  return hn::BitCast(kTag, hn::ShiftRightSame(hn::BitCast(unsigned_tag, vector), bits));
}

// Calls `visit(index, list)` for each list, having prefetched what whole vectors of it touch.
template <typename Visit>
HWY_INLINE void ForEachList(std::span<ArcList> lists, const Step* steps, const Visit& visit) {
  const auto prefetch = [&](ArcList list) {
    Prefetch(steps + list.begin);
    Prefetch(steps + list.begin + 15);
    Prefetch(steps + list.begin + (list.end - list.begin > 16 ? 31 : 0));
  };
  for (size_t i = 0; i < std::min(lists.size(), kListsAhead); ++i) prefetch(lists[i]);
  for (size_t i = 0; i < lists.size(); ++i) {
    if (i + kListsAhead < lists.size()) prefetch(lists[i + kListsAhead]);
    visit(i, lists[i]);
  }
}

// The lanes whose accounts are on the path at `position` of `level`, or are barred by its start.
HWY_INLINE Mask Visited(const PathTree& tree, const PathLevel* level, size_t position,
                        Vector account, int account_shift) {
  Mask visited = hn::FirstN(kTag, 0);
  Vector earlier = Repeat(level->steps[position] >> account_shift);
  for (; level != tree.levels.data(); --level) {
    position = level->parents[position];
    earlier = Repeat(level[-1].steps[position] >> account_shift);
    visited = hn::Or(visited, hn::Eq(account, earlier));
  }
  return tree.upwards ? hn::Or(visited, hn::Lt(account, earlier)) : visited;
}

// Extends the paths of a level from `first` on, one along each of `lists`.
void ExtendAlong(PathTree& tree, int depth, size_t first, std::span<ArcList> lists) {
  const Step* steps = tree.arcs.steps.values.data();
  const int account_shift = tree.code.account_shift();
  const int lowest_shift = tree.code.lowest_shift();
  const Vector grade_mask = Repeat(tree.code.grade_mask());
  const auto next_grades = tree.NextGrades(depth);
  const PathColumns longer = tree.levels[depth + 1].columns();
  size_t size = 0;
  ForEachList(lists, steps, [&](size_t index, ArcList list) HWY_ATTR {
    const size_t parent = first + index;
    const Grades allowed = next_grades(parent);
    for (Arc arc = list.begin; arc < list.end; arc += kLanes) {
      const Vector step = Load(steps + arc);
      const Vector arcs = CountFrom(arc);
      const Vector lowest = hn::And(ShiftDown(step, lowest_shift), grade_mask);
      const Vector highest = hn::And(step, grade_mask);
      // Negative if the grades are apart, or past the end of the list.
      const Vector margin =
          hn::Or3(hn::Sub(Repeat(allowed.highest), lowest),
                  hn::Sub(highest, Repeat(allowed.lowest)), hn::Sub(Repeat(list.end - 1), arcs));
      const Mask keep = hn::AndNot(
          Visited(tree, &tree.levels[depth], parent, ShiftDown(step, account_shift), account_shift),
          hn::Gt(margin, Repeat(-1)));
      Store(Pack(kTag, step, keep), longer.steps + size);
      Store(Pack(kTag, arcs, keep), longer.arcs + size);
      Store(Repeat(parent), longer.parents + size);
      size += hn::CountTrue(kTag, keep);
    }
  });
  tree.levels[depth + 1].size = size;
}

// Gathers from the set are slow, so the lists are first copied end to end, to fill whole vectors.
// Leaves the copies in `longer.steps`, the index of each one's list in `longer.parents`, and the
// positions of those in the set in `longer.arcs`. Returns how many those are. A list's `begin`
// becomes the difference between an arc and the position of its copy.
size_t FindInSet(const Step* steps, std::span<ArcList> lists, const uint32_t* set,
                 int account_shift, PathColumns longer) {
  size_t size = 0;
  size_t tested = 0;
  size_t found = 0;
  const auto test = [&](Mask present) HWY_ATTR {
    const Vector account =
        ShiftDown(hn::IfThenElseZero(present, Load(longer.steps + tested)), account_shift);
    const Vector word =
        hn::GatherIndex(kTag, reinterpret_cast<const int32_t*>(set), hn::ShiftRight<5>(account));
    const Vector bit = hn::Shl(Repeat(1), hn::And(account, Repeat(31)));
    const Mask keep = hn::And(present, hn::TestBit(word, bit));
    Store(Pack(kTag, CountFrom(tested), keep), longer.arcs + found);
    found += hn::CountTrue(kTag, keep);
    tested += kLanes;
  };
  ForEachList(lists, steps, [&](size_t index, ArcList& list) HWY_ATTR {
    const Step* source = steps + list.begin;
    const size_t count = list.end - list.begin;
    list.begin -= size;
    const auto copy = [&](size_t i) HWY_ATTR {
      Store(Load(source + i), longer.steps + size + i);
      Store(Repeat(index), longer.parents + size + i);
    };
    // Two vectors hold most lists, and copying one twice is cheaper than a branch.
    copy(0);
    copy(count > kLanes ? kLanes : 0);
    for (size_t i = 2 * kLanes; i < count; i += kLanes) copy(i);
    size += count;
    // Testing as we go gives the prefetches time to arrive.
    while (index % 4 == 3 && tested + 3 * kLanes <= size) test(FirstLanes(kLanes));
  });
  while (tested + kLanes <= size) test(FirstLanes(kLanes));
  if (tested < size) test(FirstLanes(size - tested));
  return found;
}

}  // namespace
}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::transfers {

HWY_EXPORT(ExtendAlong);
HWY_EXPORT(FindInSet);

void AccountSet::Insert(const PathLevel& level, const StepCode& code) {
  const int shift = code.account_shift();
  for (const Step step : std::span(level.steps).first(level.size)) {
    words_[(step >> shift) / 32] |= uint32_t{1} << (step >> shift) % 32;
  }
}

void AccountSet::Clear(const PathLevel& level, const StepCode& code) {
  if (level.size > words_.size() / 16) return std::fill(words_.begin(), words_.end(), 0);
  const int shift = code.account_shift();
  for (const Step step : std::span(level.steps).first(level.size)) words_[(step >> shift) / 32] = 0;
}

void PathTree::Reset(std::span<const Account> starts, bool only_upwards) {
  upwards = only_upwards;
  levels[0].MakeRoom(starts.size());
  levels[0].size = starts.size();
  first_grades.clear();
  const StepCode::Windows possible = code.Possible(arcs.backward);
  for (const Account start : starts) {
    levels[0].steps[first_grades.size()] = code.LeastStepTo(start);
    const Step lowest = upwards ? code.LeastStepTo(start) : 0;
    constexpr Grades kNone = {INT16_MAX, -1};
    Grades fitting = kNone;
    for (const Step step : opposite.steps[start]) {
      const Grades beyond = step < lowest ? kNone : possible(step);
      fitting = {std::min(fitting.lowest, beyond.lowest),
                 std::max(fitting.highest, beyond.highest)};
    }
    first_grades.push_back(fitting);
  }
}

std::span<ArcList> PathTree::FindLists(int depth, size_t next, size_t enough) {
  constexpr uint32_t kLongList = 64;
  const auto paths = std::span(levels[depth].steps).first(levels[depth].size).subspan(next);
  const uint32_t* offsets = arcs.steps.offsets.data();
  const Step* steps = arcs.steps.values.data();
  const int shift = code.account_shift();
  const Step floor = upwards ? levels[0].steps[0] : 0;
  if (lists.size() < paths.size()) lists.resize(2 * paths.size());

  ArcList* list = lists.data();
  size_t total = 0;
  for (const Step& path : paths) {
    Prefetch(offsets + ((&path)[kPadding / 2] >> shift));  // Harmless past the last path.
    const uint32_t* bounds = offsets + (path >> shift);
    *list = {bounds[0], bounds[1]};
    if (list->end - list->begin > kLongList) [[unlikely]] {
      list->begin = std::lower_bound(steps + list->begin, steps + list->end, floor) - steps;
    }
    total += list->end - list->begin + 1;
    ++list;
    if (total >= enough) break;
  }
  levels[depth + 1].MakeRoom(total);
  work += total;
  return {lists.data(), list};
}

size_t PathTree::Extend(int depth, size_t next, size_t enough) {
  const std::span<ArcList> batch = FindLists(depth, next, enough);
  HWY_DYNAMIC_DISPATCH(ExtendAlong)(*this, depth, next, batch);
  return next + batch.size();
}

size_t PathTree::ExtendInto(const AccountSet& wanted, int depth, size_t next, size_t enough) {
  const std::span<ArcList> batch = FindLists(depth, next, enough);
  const PathColumns longer = levels[depth + 1].columns();
  const size_t found = HWY_DYNAMIC_DISPATCH(FindInSet)(
      arcs.steps.values.data(), batch, wanted.words(), code.account_shift(), longer);
  const auto next_grades = NextGrades(depth);
  size_t size = 0;
  for (const uint32_t position : std::span(longer.arcs, found)) {
    const Step step = longer.steps[position];
    const uint32_t list = longer.parents[position];
    longer.steps[size] = step;
    longer.arcs[size] = batch[list].begin + position;
    longer.parents[size] = next + list;
    size += next_grades(next + list).Overlap(code.GradesOf(step)) ? 1 : 0;
  }
  levels[depth + 1].size = size;
  return next + batch.size();
}

void PathTree::Prune(int depth, PathCheck& check) {
  if (depth < 2 || !check.prunes()) return;
  Path path;
  levels[depth].Retain([&](size_t position) {
    Read(depth, position, path);
    return check.MayLieOnCycle(path);
  });
}

}  // namespace kith::transfers
#endif
