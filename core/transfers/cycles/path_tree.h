#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/transfers/cycles/cycle_query.h"
#include "core/transfers/cycles/hop_graph.h"

namespace kith::transfers {

// Paths of equal depth in lexicographic order. Each is its last step and the path that it extends.
struct PathLevel {
  size_t size = 0;
  Buffer<Account> accounts;
  Buffer<Arc> arcs;
  Buffer<uint32_t> parents;  // Positions in the level above.

  // Leaves room to append `count` paths with whole vectors.
  void MakeRoom(size_t count) {
    if (size + count + kPadding > accounts.size()) Grow(2 * (size + count + kPadding));
  }
  void Grow(size_t capacity);

  // Keeps the paths for which `keep(position)` holds.
  template <typename Keep>
  void Retain(const Keep& keep) {
    size_t kept = 0;
    for (size_t i = 0; i < size; ++i) {
      const bool stays = keep(i);
      accounts[kept] = accounts[i];
      arcs[kept] = arcs[i];
      parents[kept] = parents[i];
      kept += stays ? 1 : 0;
    }
    size = kept;
  }
};

// A set of accounts, one bit each, so that it stays in the fastest cache.
class AccountSet {
 public:
  explicit AccountSet(size_t accounts) : words_(accounts / 32 + 1) {}

  void Insert(Account account) { words_[account / 32] |= uint32_t{1} << (account % 32); }
  void EraseWordOf(Account account) { words_[account / 32] = 0; }
  const uint32_t* words() const { return words_.data(); }

 private:
  std::vector<uint32_t> words_;
};

// The simple paths from one account, grown a level at a time with vector instructions.
// levels[d] holds paths of d arcs.
struct PathTree {
  explicit PathTree(const Arcs& direction) : arcs(direction) {}

  // Starts afresh. Paths will not visit accounts below `lowest_allowed`.
  void Reset(Account root, Account lowest_allowed);

  // Replaces levels[depth + 1] by the extensions of levels[depth], from position `next` on, that
  // are simple and that the ratio may allow. Stops once it has `enough`, and returns the first
  // position that it has not extended.
  size_t Extend(int depth, size_t next, size_t enough);

  // As Extend, but keeps the extensions that end in `wanted`, without any other test, and stops
  // once it has looked at `enough`. Faster by far, where few are wanted.
  size_t ExtendInto(const AccountSet& wanted, int depth, size_t next, size_t enough);

  // Calls `visit(d, position)` for a path and each that it extends, from d = `depth` down to 1.
  template <typename Visit>
  void WalkUp(int depth, size_t position, const Visit& visit) const {
    for (; depth > 0; position = levels[depth--].parents[position]) visit(depth, position);
  }

  const Arcs& arcs;
  Account floor = 0;
  std::array<PathLevel, kLongestCycle> levels;
  uint64_t steps = 0;  // Arcs looked at so far: a measure of the time taken.
};

}  // namespace kith::transfers
