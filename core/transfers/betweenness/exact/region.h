#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/weighted_graph.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// An account's number within a Region.
using Vertex = uint32_t;
inline constexpr Vertex kOutside = UINT32_MAX;

// The part of a graph that some accounts reach, renumbered so that searches touch compact arrays.
// Vertices are ordered by falling in-degree and then out-degree, which makes the lengths of
// successive lists predictable. The numbering depends on the accounts reached and on nothing else.
struct Region {
  Buffer<Account> accounts;  // By vertex.
  WeightedGraph forward;
  WeightedGraph backward;  // With each arc reversed.

  size_t size() const { return accounts.size(); }
};

// Makes regions of one graph, each in time linear in its size.
class RegionMaker {
 public:
  // `graph` must outlive this, and may lose arcs between calls of Cover.
  explicit RegionMaker(const WeightedGraph& graph)
      : graph_(graph), vertices_(graph.size(), kOutside) {}

  // The region of `starts`, which may repeat, and all that they reach.
  absl::StatusOr<Region> Cover(std::span<const Account> starts, const Context& context);

  // The account's number in the last region made, or kOutside.
  Vertex vertex(Account account) const { return vertices_[account]; }

 private:
  const WeightedGraph& graph_;
  Buffer<Vertex> vertices_;
  Buffer<Account> covered_;
};

}  // namespace kith::transfers
