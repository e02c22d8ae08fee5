// The two inner loops of the cycle search. Both work on a whole level, so that they can prefetch
// the lists ahead of them, and both select with masks rather than branches.
#include "core/transfers/cycles/path_tree.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/transfers/cycles/path_tree.cc"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Accounts, arcs and ranks are all below 2^31, and signed comparisons are the cheaper ones.
constexpr hn::CappedTag<int32_t, 16> kLanes;
using Vector = hn::Vec<decltype(kLanes)>;
using Mask = hn::Mask<decltype(kLanes)>;

constexpr size_t kLookAhead = 12;
constexpr uint32_t kLongList = 64;

template <typename T>
Vector Load(const T* values) {
  return hn::LoadU(kLanes, reinterpret_cast<const int32_t*>(values));
}

void Store(Vector vector, uint32_t* values) {
  hn::StoreU(vector, kLanes, reinterpret_cast<int32_t*>(values));
}

Vector Repeat(size_t value) { return hn::Set(kLanes, static_cast<int32_t>(value)); }

template <typename T>
void PrefetchList(const T* list) {
  __builtin_prefetch(list);
  __builtin_prefetch(list + 16);
}

// Calls `visit(position, begin, end)` with the arcs that leave each path of `level` from `next`
// on, until it returns false. Returns the position after the last one visited.
template <typename Visit>
HWY_INLINE size_t ForEachList(const PathTree& tree, const PathLevel& level, size_t next,
                              const int32_t* also_prefetch, const Visit& visit) {
  const uint32_t* offsets = tree.arcs.neighbours.offsets.data();
  const Account* targets = tree.arcs.neighbours.values.data();
  const Account* accounts = level.accounts.data();
  const size_t size = level.size;
  const auto prefetch = [&](size_t position) {
    const Arc first = offsets[accounts[position]];
    PrefetchList(targets + first);
    if (also_prefetch != nullptr) PrefetchList(also_prefetch + first);
  };
  for (size_t i = next; i < std::min(size, next + kLookAhead); ++i) prefetch(i);

  for (bool more = true; more && next < size; ++next) {
    if (next + 2 * kLookAhead < size) __builtin_prefetch(offsets + accounts[next + 2 * kLookAhead]);
    if (next + kLookAhead < size) prefetch(next + kLookAhead);
    Arc begin = offsets[accounts[next]];
    const Arc end = offsets[accounts[next] + 1];
    if (end - begin > kLongList) {
      begin = std::lower_bound(targets + begin, targets + end, tree.floor) - targets;
    }
    more = visit(next, begin, end);
  }
  return next;
}

size_t Extend(PathTree& tree, int depth, size_t next, size_t enough) {
  const Arcs& arcs = tree.arcs;
  const PathLevel& level = tree.levels[depth];
  PathLevel& longer = tree.levels[depth + 1];
  const Account* targets = arcs.neighbours.values.data();
  const int32_t* lowest = arcs.lowest();
  const int32_t* highest = arcs.highest();
  const bool by_ratio = arcs.has_ratio() && depth > 0;
  const Vector floor = Repeat(tree.floor);
  const Vector root = Repeat(tree.levels[0].accounts[0]);

  longer.size = 0;
  return ForEachList(tree, level, next, lowest, [&](size_t parent, Arc begin, Arc end) {
    longer.MakeRoom(end - begin);
    tree.steps += end - begin + 1;
    const RankRange allowed = by_ratio ? arcs.RanksAfter(level.arcs[parent]) : RankRange{};
    size_t size = longer.size;
    for (Arc arc = begin; arc < end; arc += hn::Lanes(kLanes)) {
      const Vector target = Load(targets + arc);
      Mask barred = hn::Or(hn::Lt(target, floor), hn::Eq(target, root));
      tree.WalkUp(depth - 1, level.parents[parent], [&](int above, size_t position) {
        barred = hn::Or(barred, hn::Eq(target, Repeat(tree.levels[above].accounts[position])));
      });
      Mask keep = hn::AndNot(barred, hn::FirstN(kLanes, std::min(end - arc, kLongList)));
      if (by_ratio) {
        keep = hn::And(keep, hn::Lt(Load(lowest + arc), Repeat(allowed.end)));
        keep = hn::AndNot(hn::Lt(Load(highest + arc), Repeat(allowed.begin)), keep);
      }
      Store(hn::Compress(target, keep), &longer.accounts[size]);
      Store(hn::Compress(hn::Add(hn::Iota(kLanes, 0), Repeat(arc)), keep), &longer.arcs[size]);
      Store(Repeat(parent), &longer.parents[size]);
      size += hn::CountTrue(kLanes, keep);
    }
    longer.size = size;
    return size < enough;
  });
}

// Appends every extension of levels[depth] to the level below, untested.
size_t CopyLists(PathTree& tree, int depth, size_t next, size_t enough) {
  PathLevel& longer = tree.levels[depth + 1];
  const Account* targets = tree.arcs.neighbours.values.data();
  longer.size = 0;
  return ForEachList(
      tree, tree.levels[depth], next, nullptr, [&](size_t parent, Arc begin, Arc end) {
        longer.MakeRoom(end - begin);
        size_t size = longer.size;
        // Most lists fit one step of this loop, which keeps its exit predictable.
        for (Arc arc = begin; arc < end;
             arc += 2 * hn::Lanes(kLanes), size += 2 * hn::Lanes(kLanes)) {
          for (const size_t lane : {size_t{0}, hn::Lanes(kLanes)}) {
            Store(Load(targets + arc + lane), &longer.accounts[size + lane]);
            Store(hn::Add(hn::Iota(kLanes, 0), Repeat(arc + lane)), &longer.arcs[size + lane]);
            Store(Repeat(parent), &longer.parents[size + lane]);
          }
        }
        longer.size += end - begin;
        return longer.size < enough;
      });
}

size_t ExtendInto(PathTree& tree, const AccountSet& wanted, int depth, size_t next, size_t enough) {
  next = CopyLists(tree, depth, next, enough);
  PathLevel& longer = tree.levels[depth + 1];
  tree.steps += longer.size + 1;
  const auto* words = reinterpret_cast<const int32_t*>(wanted.words());
  size_t kept = 0;
  for (size_t i = 0; i < longer.size; i += hn::Lanes(kLanes)) {
    const Mask present = hn::FirstN(kLanes, std::min<size_t>(longer.size - i, kLongList));
    const Vector target = hn::IfThenElseZero(present, Load(&longer.accounts[i]));
    const Vector word = hn::GatherIndex(kLanes, words, hn::ShiftRight<5>(target));
    const Vector bit = hn::Shl(Repeat(1), hn::And(target, Repeat(31)));
    const Mask keep = hn::And(present, hn::TestBit(word, bit));
    Store(hn::Compress(target, keep), &longer.accounts[kept]);
    Store(hn::Compress(Load(&longer.arcs[i]), keep), &longer.arcs[kept]);
    Store(hn::Compress(Load(&longer.parents[i]), keep), &longer.parents[kept]);
    kept += hn::CountTrue(kLanes, keep);
  }
  longer.size = kept;
  return next;
}

}  // namespace
}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::transfers {

HWY_EXPORT(Extend);
HWY_EXPORT(ExtendInto);

void PathLevel::Grow(size_t capacity) {
  accounts.resize(capacity);
  arcs.resize(capacity);
  parents.resize(capacity);
}

void PathTree::Reset(Account root, Account lowest_allowed) {
  floor = lowest_allowed;
  levels[0].size = 0;
  levels[0].MakeRoom(1);
  levels[0].size = 1;
  levels[0].accounts[0] = root;
  levels[0].arcs[0] = 0;
  levels[0].parents[0] = 0;
}

size_t PathTree::Extend(int depth, size_t next, size_t enough) {
  return HWY_DYNAMIC_DISPATCH(Extend)(*this, depth, next, enough);
}

size_t PathTree::ExtendInto(const AccountSet& wanted, int depth, size_t next, size_t enough) {
  return HWY_DYNAMIC_DISPATCH(ExtendInto)(*this, wanted, depth, next, enough);
}

}  // namespace kith::transfers
#endif
