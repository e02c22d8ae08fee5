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

constexpr size_t kLookAhead = 24;
constexpr uint32_t kLongList = 64;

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

// Calls `visit(position, begin, end)` with the arcs that leave each path of a level from `next`
// on, until it returns false. Returns the position after the last one visited.
template <typename Visit>
HWY_INLINE size_t ForEachList(const PathTree& tree, int depth, size_t next, const Visit& visit) {
  const uint32_t* offsets = tree.arcs.steps.offsets.data();
  const Step* steps = tree.arcs.steps.values.data();
  const Step* paths = tree.levels[depth].steps.data();
  const size_t size = tree.levels[depth].size;
  const int shift = tree.code.account_shift();

  size_t prefetched = next;
  for (bool more = true; more && next < size; ++next) {
    for (; prefetched < std::min(size, next + kLookAhead); ++prefetched) {
      Prefetch(offsets + (paths[std::min(size - 1, prefetched + kLookAhead)] >> shift));
      const uint32_t* bounds = offsets + (paths[prefetched] >> shift);
      Prefetch(steps + bounds[0]);
      Prefetch(steps + bounds[0] + 15);
      Prefetch(steps + bounds[1]);
    }
    Arc begin = offsets[paths[next] >> shift];
    const Arc end = offsets[(paths[next] >> shift) + 1];
    if (end - begin > kLongList && tree.upwards) {
      const Step lowest = tree.code.LeastStepTo(tree.StartOf(depth, next));
      begin = std::lower_bound(steps + begin, steps + end, lowest) - steps;
    }
    more = visit(next, begin, end);
  }
  return next;
}

size_t Extend(PathTree& tree, int depth, size_t next, size_t enough) {
  const StepCode& code = tree.code;
  const Step* steps = tree.arcs.steps.values.data();
  const int account_shift = code.account_shift();
  const int lowest_shift = code.lowest_shift();
  const Vector grade_mask = Repeat(code.grade_mask());
  PathLevel& longer = tree.levels[depth + 1];
  size_t size = 0;
  uint64_t work = 0;

  next = ForEachList(tree, depth, next, [&](size_t parent, Arc begin, Arc end) {
    longer.MakeRoom(size + (end - begin));
    work += end - begin + 1;
    std::array<Account, kLongestCycle> visited;
    visited[0] = tree.AccountAt(depth, parent);
    for (size_t above = depth, position = parent; above > 0; --above) {
      position = tree.levels[above].parents[position];
      visited[above - 1] = tree.AccountAt(above - 1, position);
    }
    const Vector floor = Repeat(tree.upwards ? visited[0] : 0);
    const Grades allowed = tree.NextGrades(depth, parent);

    for (Arc arc = begin; arc < end; arc += kLanes) {
      const Vector step = Load(steps + arc);
      const Vector account = ShiftDown(step, account_shift);
      const Vector lowest = hn::And(ShiftDown(step, lowest_shift), grade_mask);
      Mask barred = hn::Or(hn::Gt(lowest, Repeat(allowed.highest)),
                           hn::Lt(hn::And(step, grade_mask), Repeat(allowed.lowest)));
      barred = hn::Or(barred, hn::Lt(account, floor));
      for (int i = 0; i < depth; ++i) barred = hn::Or(barred, hn::Eq(account, Repeat(visited[i])));
      const Mask keep = hn::AndNot(barred, FirstLanes(end - arc));
      Store(Pack(kTag, step, keep), &longer.steps[size]);
      Store(Pack(kTag, CountFrom(arc), keep), &longer.arcs[size]);
      Store(Repeat(parent), &longer.parents[size]);
      size += hn::CountTrue(kTag, keep);
    }
    return size < enough;
  });
  longer.size = size;
  tree.work += work;
  return next;
}

// Puts every extension in the level below, so that they can be tested with full vectors.
size_t CopyLists(PathTree& tree, int depth, size_t next, size_t enough) {
  const Step* steps = tree.arcs.steps.values.data();
  PathLevel& longer = tree.levels[depth + 1];
  size_t size = 0;
  next = ForEachList(tree, depth, next, [&](size_t parent, Arc begin, Arc end) {
    const size_t count = end - begin;
    longer.MakeRoom(size + count);
    Step* copies = &longer.steps[size];
    uint32_t* parents = &longer.parents[size];
    Arc* arcs = &longer.arcs[size];
    const auto copy = [&](size_t i) HWY_ATTR {
      Store(Load(steps + begin + i), copies + i);
      Store(CountFrom(begin + i), arcs + i);
      Store(Repeat(parent), parents + i);
    };
    // Two vectors hold most lists, and copying one twice is cheaper than a branch.
    copy(0);
    copy(count > kLanes ? kLanes : 0);
    for (size_t i = 2 * kLanes; i < count; i += kLanes) copy(i);
    size += count;
    return size < enough;
  });
  longer.size = size;
  tree.work += size + 1;
  return next;
}

size_t ExtendInto(PathTree& tree, const AccountSet& wanted, int depth, size_t next, size_t enough) {
  next = CopyLists(tree, depth, next, enough);
  PathLevel& longer = tree.levels[depth + 1];
  const auto* words = reinterpret_cast<const int32_t*>(wanted.words());
  const int account_shift = tree.code.account_shift();
  Step* steps = longer.steps.data();
  Arc* arcs = longer.arcs.data();
  uint32_t* parents = longer.parents.data();
  size_t kept = 0;
  for (size_t i = 0, size = longer.size; i < size; i += kLanes) {
    const Mask present = FirstLanes(size - i);
    const Vector step = hn::IfThenElseZero(present, Load(steps + i));
    const Vector account = ShiftDown(step, account_shift);
    const Vector word = hn::GatherIndex(kTag, words, hn::ShiftRight<5>(account));
    const Vector bit = hn::Shl(Repeat(1), hn::And(account, Repeat(31)));
    const Mask keep = hn::And(present, hn::TestBit(word, bit));
    Store(Pack(kTag, step, keep), steps + kept);
    Store(Pack(kTag, Load(arcs + i), keep), arcs + kept);
    Store(Pack(kTag, Load(parents + i), keep), parents + kept);
    kept += hn::CountTrue(kTag, keep);
  }
  longer.size = kept;
  longer.Retain([&](size_t i) {
    return tree.NextGrades(depth, parents[i]).Overlap(tree.code.GradesOf(steps[i]));
  });
  return next;
}

}  // namespace
}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::transfers {

HWY_EXPORT(Extend);
HWY_EXPORT(ExtendInto);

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
  for (const Account start : starts) {
    levels[0].steps[first_grades.size()] = code.LeastStepTo(start);
    const Step lowest = upwards ? code.LeastStepTo(start) : 0;
    constexpr Grades kNone = {INT16_MAX, -1};
    Grades fitting = kNone;
    for (const Step step : opposite.steps[start]) {
      const Grades beyond = step < lowest ? kNone : GradesBeyond(step);
      fitting = {std::min(fitting.lowest, beyond.lowest),
                 std::max(fitting.highest, beyond.highest)};
    }
    first_grades.push_back(fitting);
  }
}

size_t PathTree::Extend(int depth, size_t next, size_t enough) {
  return HWY_DYNAMIC_DISPATCH(Extend)(*this, depth, next, enough);
}

size_t PathTree::ExtendInto(const AccountSet& wanted, int depth, size_t next, size_t enough) {
  return HWY_DYNAMIC_DISPATCH(ExtendInto)(*this, wanted, depth, next, enough);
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
