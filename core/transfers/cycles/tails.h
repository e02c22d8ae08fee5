#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/path_check.h"
#include "core/transfers/cycles/path_tree.h"

namespace kith::transfers {

inline constexpr int kLongestTail = kLongestCycle / 2;

// The second half of a cycle: a path that ends at the cycle's start.
struct Tail {
  std::array<Account, kLongestTail> accounts;  // Without the start; the rest is 0.
  Step first_step;
  Step last_step;
  bool surely_in_ratio;
  uint32_t position;  // In the tree that it came from.
};

// All tails of one length into some starts. Few of them ever meet a first half, so they are only
// marked at first, and written out and sorted when they are asked for.
class Tails {
 public:
  Tails(const HopGraph& graph, PathCheck& check);

  // Finds the tails of `length` arcs; or shorter ones, if that would look at more than about
  // `most` arcs. With `only_upwards`, a tail visits no account below its start.
  void Build(std::span<const Account> starts, bool only_upwards, int length, size_t most);

  int length() const { return length_; }
  size_t size() const { return tree_.levels[length_].size; }
  std::span<const Account> starts() const { return starts_; }  // Those that have a tail.
  const AccountSet& first_accounts() const { return first_accounts_; }
  uint64_t work() const { return tree_.work; }

  // Drops the heads that no arc joins to a tail, if reading the arcs into the tails is less work
  // than reading those out of the heads.
  void ThinOut(PathLevel& heads);

  // The tails from `first` to one of starts(), in lexicographic order. Valid until the next call.
  std::span<const Tail> Between(Account first, Account start);

  void Read(const Tail& tail, Path& path) const { tree_.Read(length_, tail.position, path); }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  // The part of `written_` that has the tails between two accounts.
  struct Group {
    uint32_t begin = 0;
    uint32_t end = 0;
  };

  void FindStarts(std::span<const Account> starts);
  uint32_t Find(uint32_t position, Account first) const;
  void Index(Account start);
  Group WriteTails(uint32_t position, Account first);

  PathCheck& check_;
  PathTree tree_;
  int length_ = 0;
  std::vector<Account> starts_;
  std::vector<uint32_t> ends_;  // For each of those, where its tails end in the last level.
  AccountSet first_accounts_;
  AccountSet scratch_;  // Empty between calls.

  // A chained hash table of one start's tails by first account, built when it is needed.
  Account indexed_start_ = kNone;
  std::vector<uint32_t> buckets_;
  Buffer<uint32_t> next_in_bucket_;
  Buffer<uint32_t> group_at_;  // At a group's first position, once it is written; otherwise 0.
  std::vector<Group> groups_;
  std::vector<Tail> written_;
};

}  // namespace kith::transfers
