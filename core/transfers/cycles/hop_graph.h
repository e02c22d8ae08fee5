// The part of a ledger that can lie on a cycle, laid out for one query's search.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/transfers/cycles/amount_ranks.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/cycles/transfer_choice.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// A position in `Arcs::neighbours.values`: one pair of accounts, however many transfers it has.
using Arc = uint32_t;

// Arrays that vector loads and stores touch have this many spare elements at the end.
inline constexpr size_t kPadding = 32;

// The graph as seen walking along the transfers, or walking against them.
struct Arcs {
  Adjacency<Account> neighbours;  // Each list ascends.

  // Under a ratio: the ranks of each arc's smallest and largest amounts. The largest are left out
  // when no arc has two.
  Buffer<int32_t> lowest_ranks;
  Buffer<int32_t> highest_ranks;
  Buffer<RankRange> next_ranks;  // For each rank, those that the next arc of a walk may have.

  Buffer<Hop> hops;  // Only where `HopGraph::needs_choice`.

  bool has_ratio() const { return !next_ranks.empty(); }
  const int32_t* lowest() const { return lowest_ranks.data(); }
  const int32_t* highest() const { return highest_ranks.empty() ? lowest() : highest_ranks.data(); }

  // These two need a ratio. An arc may follow `arc` if its Ranks overlap RanksAfter(arc).
  RankRange Ranks(Arc arc) const { return {lowest()[arc], highest()[arc] + 1}; }
  RankRange RanksAfter(Arc arc) const {
    return {next_ranks[lowest()[arc]].begin, next_ranks[highest()[arc]].end};
  }
};

inline bool Overlap(RankRange a, RankRange b) { return (a.begin < b.end) & (b.begin < a.end); }

struct HopGraph {
  Arcs forward;
  Arcs backward;
  // Whether ranks alone cannot decide a cycle: under time rules, or if a pair has several amounts.
  bool needs_choice = false;

  size_t account_count() const { return forward.neighbours.size(); }
};

// Keeps the ledger's account numbers. Leaves out arcs between strongly connected components.
absl::StatusOr<HopGraph> BuildHopGraph(const Ledger& ledger, const Rules& rules,
                                       const Context& context);

}  // namespace kith::transfers
