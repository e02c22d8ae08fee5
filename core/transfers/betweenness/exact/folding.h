// Accounts whose shortest paths are another's, plus one arc, need no search of their own.
//
// A *pendant* is paid by one account, and pays no other. It loses that arc, and adds to the `size`
// of that account: the number of targets that the account stands for.
//
// An account that pays just one other *folds* into it, and so on up to a *root*. Every path from a
// member of the root's tree runs up the tree, and then on as a path from the root. So one search
// from the root serves the whole tree, and the stretches within the tree are simply counted.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/transfers/betweenness/weighted_graph.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

class Folding {
 public:
  // Removes the arcs to pendants from `graph`.
  static absl::StatusOr<Folding> Of(WeightedGraph& graph, const Context& context);

  // Roots that share a strongly connected component are adjacent.
  const Buffer<Account>& roots() const { return roots_; }
  uint32_t component(Account account) const { return components_[account]; }
  uint32_t size(Account account) const { return sizes_[account]; }

  // The number of sources that a search from `root` stands for.
  uint32_t sources(Account root) const { return subtree_sizes_[root]; }

  // Calls `visit(member, share)` for each member that `root` reaches in turn. Only that share of
  // the sources goes through the root to reach it: the others meet it on their way up.
  template <typename Visit>
  void ForEachReachedMember(Account root, const Visit& visit) const {
    for (const Account member : reached_members_[root]) {
      visit(member, static_cast<double>(sources(root) - subtree_sizes_[member]) / sources(root));
    }
  }

  // For each account, the paths that pass through it on their way up a tree. `reach` holds, at each
  // root, the total size of the accounts that it reaches, itself included; or 0 to skip its tree.
  Buffer<uint64_t> PathsUpTheTrees(const Buffer<uint32_t>& reach) const;

 private:
  void RemovePendants(WeightedGraph& graph);
  void GrowTrees(const WeightedGraph& graph);

  Buffer<uint32_t> sizes_;
  Buffer<Account> repaid_;  // Once for each pendant that pays it back.
  Buffer<uint32_t> components_;
  Buffer<Account> roots_;
  Buffer<Account> members_;  // Of all trees, without the roots; each comes before its parent.
  Buffer<Account> parents_;  // A root is its own parent.
  Buffer<Account> root_of_;
  Buffer<uint32_t> subtree_sizes_;
  Adjacency<Account> reached_members_;
};

}  // namespace kith::transfers
