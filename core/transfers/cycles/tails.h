#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/path_tree.h"
#include "core/transfers/cycles/transfer_choice.h"

namespace kith::transfers {

inline constexpr int kLongestTail = kLongestCycle / 2;

// The second half of a cycle: a path that ends at the cycle's start.
struct Tail {
  std::array<Account, kLongestTail> accounts;  // Without the start; 0 past the tail's length.
  RankRange first_ranks;                       // Under a ratio: those of its first arc,
  RankRange last_ranks;                        // and of its last.
  uint32_t position;                           // In the tree that it came from.
};

// All tails of one length into one account. Few of them ever meet a first half, so they are only
// marked at first, and sorted and written out when they are asked for.
class Tails {
 public:
  Tails(const HopGraph& graph, TransferChooser& chooser);

  // Finds the tails of `length` arcs into `start` that visit no account below `floor`; or shorter
  // ones, if those would number more than about `most`.
  void Build(Account start, Account floor, int length, size_t most);

  int length() const { return length_; }
  bool empty() const { return tree_.levels[length_].size == 0; }
  const AccountSet& first_accounts() const { return first_accounts_; }
  uint64_t steps() const { return tree_.steps; }

  // The tails that begin at one of `first_accounts()`, in lexicographic order. Valid until the
  // next call.
  std::span<const Tail> From(Account account);

  // Writes a tail's hops in order. Needs `HopGraph::needs_choice`.
  void WriteHops(const Tail& tail, Hop* hops) const { WriteHops(length_, tail.position, hops); }

 private:
  // The part of `written_` that holds one account's tails.
  struct Group {
    uint32_t begin;
    uint32_t end;
  };
  static constexpr uint32_t kNone = UINT32_MAX;

  void WriteHops(int depth, size_t position, Hop* hops) const;
  bool Admitted(int depth, size_t position);
  void BuildChains();
  Group WriteGroup(uint32_t first);

  const HopGraph& graph_;
  TransferChooser& chooser_;
  PathTree tree_;
  int length_ = 0;
  AccountSet first_accounts_;

  // A chained hash table from first account to positions in the tree's last level. Empty until a
  // tail is asked for.
  std::vector<uint32_t> buckets_;
  Buffer<uint32_t> next_in_bucket_;
  std::vector<Group> groups_;  // Kept at the first position that an account has in its chain.
  std::vector<Tail> written_;
};

}  // namespace kith::transfers
