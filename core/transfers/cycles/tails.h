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

  // Finds the tails of `length` arcs; or shorter ones, if those would number more than about
  // `most`. With `only_upwards`, a tail visits no account below its start.
  void Build(std::span<const Account> starts, bool only_upwards, int length, size_t most);

  int length() const { return length_; }
  size_t size() const { return tree_.levels[length_].size; }
  std::span<const Account> starts() const { return starts_; }  // Those that have a tail.
  const AccountSet& first_accounts() const { return first_accounts_; }
  uint64_t work() const { return tree_.work; }

  // The tails from `first` to `start`, in lexicographic order. Valid until the next call.
  std::span<const Tail> Between(Account first, Account start);

  void Read(const Tail& tail, Path& path) const { tree_.Read(length_, tail.position, path); }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  // One for each position in the tree's last level.
  struct Link {
    Account start;
    uint32_t next;  // In the same bucket.
    // At the first link with these two ends, once asked for: their part of `written_`.
    uint32_t begin;
    uint32_t end;
  };

  uint32_t& Bucket(Account first, Account start);
  uint32_t Find(uint32_t position, Account first, Account start) const;
  void BuildBuckets();
  void WriteTails(uint32_t position);

  PathCheck& check_;
  PathTree tree_;
  int length_ = 0;
  std::vector<Account> starts_;
  AccountSet first_accounts_;

  std::vector<uint32_t> buckets_;  // A chained hash table, empty until a tail is asked for.
  Buffer<Link> links_;
  std::vector<Tail> written_;
};

}  // namespace kith::transfers
