#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/weighted_graph.h"

namespace kith::transfers {

// An account's number within a Region.
using Vertex = uint32_t;

// The part of a graph that some sources reach, renumbered so that searches touch compact arrays.
// Vertices are ordered by falling in-degree, which makes the lengths of successive lists
// predictable. The numbering depends on the accounts reached and on nothing else.
class Region {
 public:
  static constexpr Vertex kOutside = UINT32_MAX;

  // `graph` must outlive the region, and may lose arcs between calls of Cover.
  explicit Region(const WeightedGraph& graph) : graph_(graph), vertices_(graph.size(), kOutside) {}

  // Replaces the region, in time linear in its size. If cancelled, it is left unusable.
  absl::Status Cover(std::span<const Account> sources, const Context& context);

  size_t size() const { return accounts_.size(); }
  Account account(Vertex vertex) const { return accounts_[vertex]; }
  Vertex vertex(Account account) const { return vertices_[account]; }
  const WeightedGraph& forward() const { return forward_; }
  const WeightedGraph& backward() const { return backward_; }  // With each arc reversed.

 private:
  const WeightedGraph& graph_;
  Buffer<Vertex> vertices_;
  Buffer<Account> accounts_;
  WeightedGraph forward_;
  WeightedGraph backward_;
};

}  // namespace kith::transfers
