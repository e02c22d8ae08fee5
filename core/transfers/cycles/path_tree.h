#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/transfers/cycles/cycle_query.h"
#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/path_check.h"

namespace kith::transfers {

// A level's arrays, for a loop to keep in registers.
struct PathColumns {
  Step* steps;
  Arc* arcs;
  uint32_t* parents;
};

// Paths of equal depth in lexicographic order. Each is its last arc and the path that it extends.
struct PathLevel {
  size_t size = 0;
  Buffer<Step> steps;
  Buffer<Arc> arcs;
  Buffer<uint32_t> parents;  // Positions in the level above.

  PathColumns columns() { return {steps.data(), arcs.data(), parents.data()}; }

  // Leaves room to write up to position `end` with whole vectors.
  void MakeRoom(size_t end) {
    if (end + kPadding <= steps.size()) return;
    for (Buffer<uint32_t>* array : {&steps, &arcs, &parents}) array->resize(2 * (end + kPadding));
  }

  // Keeps the paths for which `keep(position)` holds.
  template <typename Keep>
  [[gnu::always_inline]] void Retain(const Keep& keep) {
    size_t kept = 0;
    for (size_t i = 0; i < size; ++i) {
      const bool stays = keep(i);
      steps[kept] = steps[i];
      arcs[kept] = arcs[i];
      parents[kept] = parents[i];
      kept += stays ? 1 : 0;
    }
    size = kept;
  }
};

// The accounts at which the paths of a level end, one bit each, to stay in the fastest cache.
class AccountSet {
 public:
  explicit AccountSet(size_t accounts) : words_(accounts / 32 + 1) {}

  void Insert(const PathLevel& level, const StepCode& code);
  // Empties the set, given the level that filled it.
  void Clear(const PathLevel& level, const StepCode& code);

  bool Contains(Account account) const { return (words_[account / 32] >> account % 32 & 1) != 0; }
  const uint32_t* words() const { return words_.data(); }

 private:
  std::vector<uint32_t> words_;
};

// The arcs that may extend one path.
struct ArcList {
  Arc begin;
  Arc end;
};

// The simple paths from some starts, grown a level at a time. levels[d] holds paths of d arcs.
struct PathTree {
  PathTree(const HopGraph& graph, const Arcs& direction)
      : code(graph.code),
        arcs(direction),
        opposite(direction.backward ? graph.forward : graph.backward) {}

  // The starts ascend. With `only_upwards`, a path visits no account below its start.
  void Reset(std::span<const Account> starts, bool only_upwards);

  // Replaces levels[depth + 1] by the extensions of levels[depth], from position `next` on, that
  // are simple and whose grades may be in ratio. Stops once it has looked at `enough` arcs, and
  // returns the first position that it has not extended.
  size_t Extend(int depth, size_t next, size_t enough);

  // As Extend, but keeps just those that end in `wanted`, simple or not.
  size_t ExtendInto(const AccountSet& wanted, int depth, size_t next, size_t enough);

  // Drops the paths of a level that `check` rules out.
  void Prune(int depth, PathCheck& check);

  void Read(int depth, size_t position, Path& path) const;

  Account AccountAt(int depth, size_t position) const {
    return code.AccountOf(levels[depth].steps[position]);
  }
  Account StartOf(int depth, size_t position) const {
    for (; depth > 0; --depth) position = levels[depth].parents[position];
    return AccountAt(0, position);
  }
  // The lists for one call of Extend. Makes room for all their arcs in the next level.
  std::span<ArcList> FindLists(int depth, size_t next, size_t enough);
  // A function from a position in a level to the grades that the path's next arc must overlap.
  auto NextGrades(int depth) const {
    return [first = depth == 0 ? first_grades.data() : nullptr, steps = levels[depth].steps.data(),
            possible = code.Possible(arcs.backward)](size_t position) {
      return first != nullptr ? first[position] : possible(steps[position]);
    };
  }

  const StepCode& code;
  const Arcs& arcs;
  const Arcs& opposite;
  bool upwards = false;
  std::array<PathLevel, kLongestCycle> levels;
  std::vector<Grades> first_grades;  // For each start, those that fit some arc on its other side.
  Buffer<ArcList> lists;
  uint64_t work = 0;  // A measure of the time taken, in arcs looked at.
};

inline void PathTree::Read(int depth, size_t position, Path& path) const {
  path.length = depth;
  for (int above = depth; above > 0; position = levels[above--].parents[position]) {
    const int arc = arcs.backward ? depth - above : above - 1;
    path.accounts[arcs.backward ? arc : above] = AccountAt(above, position);
    path.steps[arc] = levels[above].steps[position];
    if (!arcs.periods.empty()) path.periods[arc] = arcs.periods[levels[above].arcs[position]];
  }
  path.accounts[arcs.backward ? depth : 0] = AccountAt(0, position);
}

}  // namespace kith::transfers
