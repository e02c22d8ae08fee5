#include "core/transfers/cycles/hop_graph.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/exec/parallel.h"
#include "core/graph/strong_components.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

struct Pair {
  Account source;
  Account target;
  Hop hop;
  int32_t lowest_rank;
  int32_t highest_rank;
};

// The pairs of accounts that may lie on a cycle.
struct UsefulPairs {
  const Ledger& ledger;
  const Buffer<uint32_t>& components;
  const Buffer<int32_t>& ranks;  // Empty without a ratio.
  const Context& context;

  // By source and then by target. Stops early when cancelled.
  template <typename Visit>
  void ForEach(const Visit& visit) const {
    const Adjacency<Account>& payees = ledger.payees;
    for (Account source = 0; source < payees.size() && !context.cancelled(); ++source) {
      const Transfer end = payees.offsets[source + 1];
      for (Transfer transfer = payees.offsets[source]; transfer < end;) {
        Pair pair = {source, payees.values[transfer], {transfer, 0}, INT32_MAX, -1};
        for (; transfer < end && payees.values[transfer] == pair.target; ++transfer) {
          ++pair.hop.count;
          if (ranks.empty() || ledger.amounts[transfer] == 0) continue;
          pair.lowest_rank = std::min(pair.lowest_rank, ranks[transfer]);
          pair.highest_rank = std::max(pair.highest_rank, ranks[transfer]);
        }
        const bool only_zeros = !ranks.empty() && pair.highest_rank < 0;
        if (components[source] == components[pair.target] && !only_zeros) visit(pair);
      }
    }
  }
};

// Lists each pair under its `from` account. Returns whether the arcs need a choice of transfers.
bool BuildArcs(const UsefulPairs& pairs, Account Pair::*from, Account Pair::*to, bool use_time,
               Arcs& arcs) {
  Buffer<uint32_t>& offsets = arcs.neighbours.offsets;
  offsets.assign(pairs.ledger.account_count() + 2, 0);  // Shifted by one, as in GroupByKey.
  bool several_amounts = false;
  pairs.ForEach([&](const Pair& pair) {
    ++offsets[pair.*from + 2];
    several_amounts |= pair.lowest_rank < pair.highest_rank;
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  const size_t size = offsets.back() + kPadding;
  const bool use_ranks = !pairs.ranks.empty();
  const bool needs_choice = use_time || several_amounts;
  arcs.neighbours.values.assign(size, 0);
  if (use_ranks) arcs.lowest_ranks.assign(size, 0);
  if (several_amounts) arcs.highest_ranks.assign(size, 0);
  if (needs_choice) arcs.hops.resize(size);
  pairs.ForEach([&](const Pair& pair) {
    const Arc arc = offsets[pair.*from + 1]++;
    arcs.neighbours.values[arc] = pair.*to;
    if (use_ranks) arcs.lowest_ranks[arc] = pair.lowest_rank;
    if (several_amounts) arcs.highest_ranks[arc] = pair.highest_rank;
    if (needs_choice) arcs.hops[arc] = pair.hop;
  });
  offsets.pop_back();
  return needs_choice;
}

}  // namespace

absl::StatusOr<HopGraph> BuildHopGraph(const Ledger& ledger, const Rules& rules,
                                       const Context& context) {
  absl::StatusOr<Buffer<uint32_t>> components;
  AmountRanks ranks;
  ParallelInvoke([&] { components = StrongComponents(ledger.payees, context); },
                 [&] {
                   if (rules.ratio) ranks = RankAmounts(ledger.amounts, *rules.ratio);
                 });
  KITH_RETURN_IF_ERROR(components.status());

  const UsefulPairs pairs = {ledger, *components, ranks.of_transfer, context};
  const bool use_time = rules.use_time();
  HopGraph graph;
  ParallelInvoke([&] { BuildArcs(pairs, &Pair::target, &Pair::source, use_time, graph.backward); },
                 [&] {
                   graph.needs_choice =
                       BuildArcs(pairs, &Pair::source, &Pair::target, use_time, graph.forward);
                 });
  KITH_RETURN_IF_ERROR(context.status());
  graph.forward.next_ranks = std::move(ranks.successors);
  graph.backward.next_ranks = std::move(ranks.predecessors);
  return graph;
}

}  // namespace kith::transfers
