#include "core/transfers/betweenness/exact/folding.h"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "core/graph/strong_components.h"
#include "core/status.h"

namespace kith::transfers {

absl::StatusOr<Folding> Folding::Of(WeightedGraph& graph, const Context& context) {
  Folding folding;
  folding.RemovePendants(graph);
  KITH_ASSIGN_OR_RETURN(folding.components_, StrongComponents(graph.arcs, context));
  folding.GrowTrees(graph);
  return folding;
}

void Folding::RemovePendants(WeightedGraph& graph) {
  const Buffer<uint32_t> in_degrees = graph.InDegrees();
  const auto pays_only = [&](Account from, Account to) {
    return graph.arcs.degree(from) == 1 && graph.arcs[from][0] == to;
  };
  std::vector<bool> is_pendant(graph.size());
  for (Account from = 0; from < graph.size(); ++from) {
    for (const Account to : graph.arcs[from]) {
      if (in_degrees[to] > 1) continue;
      // Of two accounts that pay only each other, one must stay.
      const bool pays_back = pays_only(to, from) && !is_pendant[from];
      is_pendant[to] = pays_back || graph.arcs.degree(to) == 0;
      if (pays_back) repaid_.push_back(from);
    }
  }
  sizes_.assign(graph.size(), 1);
  graph.RetainArcs([&](Account from, Account to, uint64_t /*length*/) {
    sizes_[from] += is_pendant[to] ? 1 : 0;
    return !is_pendant[to];
  });
}

void Folding::GrowTrees(const WeightedGraph& graph) {
  const size_t accounts = graph.size();
  parents_.resize(accounts);
  Buffer<uint32_t> unlisted_children(accounts, 0);
  for (Account account = 0; account < accounts; ++account) {
    parents_[account] = graph.arcs.degree(account) == 1 ? graph.arcs[account][0] : account;
    if (parents_[account] != account) ++unlisted_children[parents_[account]];
  }

  // Lists members from the leaves up. What is left over is rings, each of which gets a root.
  subtree_sizes_.assign(accounts, 1);
  members_.reserve(accounts);
  constexpr uint32_t kListed = UINT32_MAX;
  const auto list_upwards = [&](Account account) {
    for (; unlisted_children[account] == 0 && parents_[account] != account;
         account = parents_[account]) {
      members_.push_back(account);
      unlisted_children[account] = kListed;
      --unlisted_children[parents_[account]];
      subtree_sizes_[parents_[account]] += subtree_sizes_[account];
    }
  };
  for (Account account = 0; account < accounts; ++account) list_upwards(account);
  for (Account account = 0; account < accounts; ++account) {
    if (unlisted_children[account] == kListed) continue;
    roots_.push_back(account);
    const Account next_in_ring = std::exchange(parents_[account], account);
    if (next_in_ring == account) continue;
    --unlisted_children[next_in_ring];
    list_upwards(next_in_ring);
  }
  std::sort(roots_.begin(), roots_.end(), [&](Account a, Account b) {
    return std::tie(components_[a], a) < std::tie(components_[b], b);
  });

  root_of_ = parents_;
  for (size_t i = members_.size(); i-- > 0;)
    root_of_[members_[i]] = root_of_[parents_[members_[i]]];
  reached_members_ = GroupByKey(accounts, [&](const auto& add) {
    for (const Account member : members_) {
      if (components_[member] == components_[root_of_[member]]) add(root_of_[member], member);
    }
  });
}

// A source x below y sends a path through y to all that it reaches, except y itself and whatever
// the accounts from x up to just below y stand for. With `climb` the total size of the accounts
// from one up to just below its root, and `overlap` the part of that which the root reaches too:
//
//   reach + climb(x) - overlap(x)  -  1  -  (climb(x) - climb(y))
Buffer<uint64_t> Folding::PathsUpTheTrees(const Buffer<uint32_t>& reach) const {
  const size_t accounts = parents_.size();
  Buffer<uint32_t> climb(accounts, 0);
  Buffer<uint32_t> overlap(accounts, 0);
  for (size_t i = members_.size(); i-- > 0;) {
    const Account member = members_[i];
    const bool reached = components_[member] == components_[root_of_[member]];
    climb[member] = climb[parents_[member]] + sizes_[member];
    overlap[member] = overlap[parents_[member]] + (reached ? sizes_[member] : 0);
  }
  Buffer<uint64_t> overlap_below(accounts, 0);
  for (const Account member : members_) {
    overlap_below[parents_[member]] += overlap_below[member] + overlap[member];
  }

  Buffer<uint64_t> paths(accounts, 0);
  for (Account y = 0; y < accounts; ++y) {
    if (subtree_sizes_[y] == 1 || reach[root_of_[y]] == 0) continue;
    const uint64_t targets = uint64_t{reach[root_of_[y]]} + climb[y] - 1;
    paths[y] = (subtree_sizes_[y] - 1) * targets - overlap_below[y];
  }
  // A pendant that pays back is no target of its own paths.
  for (const Account account : repaid_) paths[account] -= reach[root_of_[account]] > 0 ? 1 : 0;
  return paths;
}

}  // namespace kith::transfers
