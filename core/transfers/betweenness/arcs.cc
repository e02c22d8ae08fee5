#include "core/transfers/betweenness/arcs.h"

#include <algorithm>
#include <boost/integer/common_factor_rt.hpp>
#include <functional>
#include <numeric>
#include <utility>

#include "core/exec/parallel.h"
#include "core/graph/write_lists.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

constexpr size_t kArcsPerPiece = 4096;

// What the transfers of each pair of accounts come to. Lists are in account order.
template <typename Value>
struct AccountPair {
  Account to;
  Value value;
};
template <typename Value>
using Pairs = Adjacency<AccountPair<Value>>;

// Appends a pair to the `count` at `out`, or joins it to the last one if that is the same.
template <typename Value, typename Join>
void AddPair(const AccountPair<Value>& pair, const Join& join, AccountPair<Value>* out,
             uint32_t& count) {
  if (count > 0 && out[count - 1].to == pair.to) {
    out[count - 1].value = join(out[count - 1].value, pair.value);
  } else {
    out[count++] = pair;
  }
}

template <typename Value, typename Join>
Pairs<Value> BothWays(const Pairs<Value>& paid, const Join& join, const Context& context) {
  const Pairs<Value> received = GroupByKey<AccountPair<Value>>(paid.size(), [&](const auto& add) {
    for (Account from = 0; from < paid.size() && !context.cancelled(); ++from) {
      for (const AccountPair<Value>& pair : paid[from]) add(pair.to, {from, pair.value});
    }
  });
  const auto room = [&](Account account) {
    return paid.degree(account) + received.degree(account);
  };
  return WriteLists<AccountPair<Value>>(
      paid.size(), context, room, [&](Account account, auto* out) {
        std::ranges::merge(paid[account], received[account], out, {}, &AccountPair<Value>::to,
                           &AccountPair<Value>::to);
        uint32_t count = 0;
        for (size_t i = 0; i < room(account); ++i) AddPair(out[i], join, out, count);
        return count;
      });
}

// Joins `value_of(amount)` over each pair's positive amounts.
template <typename Value, typename ValueOf, typename Join>
Pairs<Value> JoinTransfers(const Ledger& ledger, bool undirected, const ValueOf& value_of,
                           const Join& join, const Context& context) {
  const Adjacency<Account>& payees = ledger.payees;
  const auto distinct_payees = [&](Account from) {
    const std::span<const Account> list = payees[from];
    size_t count = list.size();
    for (size_t i = 1; i < list.size(); ++i) count -= list[i] == list[i - 1] ? 1 : 0;
    return count;
  };
  Pairs<Value> pairs = WriteLists<AccountPair<Value>>(
      payees.size(), context, distinct_payees, [&](Account from, AccountPair<Value>* out) {
        uint32_t count = 0;
        for (Transfer t = payees.offsets[from]; t < payees.offsets[from + 1]; ++t) {
          const uint64_t amount = ledger.amounts.empty() ? 1 : ledger.amounts[t];
          if (amount > 0) AddPair({payees.values[t], value_of(amount)}, join, out, count);
        }
        return count;
      });
  if (undirected) return BothWays(pairs, join, context);
  return pairs;
}

// Gives the graph `lengths` if they fit in 64 bits, or else their positions among the distinct
// ones.
template <typename Value>
void SetWideLengths(const Buffer<AccountPair<Value>>& lengths, WeightedGraph& graph,
                    const Context& context) {
  std::vector<Value> distinct;
  distinct.reserve(lengths.size());
  for (const AccountPair<Value>& pair : lengths) distinct.push_back(pair.value);
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  ParallelFor(lengths.size(), kArcsPerPiece, [&](size_t arc) {
    if (context.cancelled()) return;
    graph.lengths[arc] = std::ranges::lower_bound(distinct, lengths[arc].value) - distinct.begin();
  });
  const auto wide = std::make_shared<WideLengths>();
  if (WideInteger(distinct.back()) * graph.distance_factor() < (WideInteger(1) << 128)) {
    for (const Value& length : distinct) wide->moderate.push_back(static_cast<__uint128_t>(length));
  } else {
    wide->huge.assign(distinct.begin(), distinct.end());
  }
  graph.wide = wide;
}

// The graph whose lengths are the pairs' values, over their common factor.
template <typename Value>
WeightedGraph ToGraph(Pairs<Value> pairs, const Context& context) {
  Value unit = 0;
  Value longest = 0;
  for (const AccountPair<Value>& pair : pairs.values) {
    if (unit != 1 && !context.cancelled()) unit = boost::integer::gcd(unit, pair.value);
    longest = std::max(longest, pair.value);
  }
  WeightedGraph graph;
  if (unit == 0 || context.cancelled()) {
    graph.arcs.offsets.assign(pairs.offsets.size(), 0);
    return graph;
  }
  graph.arcs.offsets = std::move(pairs.offsets);
  graph.arcs.values.resize(pairs.values.size());
  graph.lengths.resize(pairs.values.size());
  const bool narrow = longest / unit <= UINT64_MAX;
  ParallelFor(pairs.values.size(), kArcsPerPiece, [&](size_t arc) {
    AccountPair<Value>& pair = pairs.values[arc];
    if (unit != 1 && !context.cancelled()) pair.value /= unit;
    graph.arcs.values[arc] = pair.to;
    if (narrow) graph.lengths[arc] = static_cast<uint64_t>(pair.value);
  });
  if (!narrow) SetWideLengths(pairs.values, graph, context);
  return graph;
}

// `Total` must hold 1000 times the sum of all amounts.
template <typename Total, typename ValueOf>
WeightedGraph InverseArcs(const Ledger& ledger, bool undirected, const ValueOf& value_of,
                          const Context& context) {
  Pairs<Total> pairs = JoinTransfers<Total>(ledger, undirected, value_of, std::plus(), context);
  Total largest = 0;
  for (const AccountPair<Total>& pair : pairs.values) largest = std::max(largest, pair.value);
  const Total numerator = 1000 * largest;
  ParallelFor(pairs.values.size(), kArcsPerPiece, [&](size_t arc) {
    Total& total = pairs.values[arc].value;
    if (!context.cancelled()) total = (numerator - 1) / total + 1;
  });
  return ToGraph(std::move(pairs), context);
}

WeightedGraph BuildArcs(const Ledger& ledger, const BetweennessQuery& query,
                        const Context& context) {
  const auto smaller = [](const auto& a, const auto& b) { return std::min(a, b); };
  const auto smallest = [&](const auto& value_of) {
    using Value = decltype(value_of(0));
    return ToGraph(JoinTransfers<Value>(ledger, query.undirected, value_of, smaller, context),
                   context);
  };
  const auto plain = [](uint64_t amount) { return amount; };
  const auto wide = [&](uint64_t position) { return ledger.wide_amounts->Exact(position); };
  if (query.weight == Weight::kHops)
    return smallest([](uint64_t /*amount*/) { return uint32_t{1}; });
  if (query.weight == Weight::kAmount)
    return ledger.wide_amounts ? smallest(wide) : smallest(plain);
  return ledger.wide_amounts ? InverseArcs<WideInteger>(ledger, query.undirected, wide, context)
                             : InverseArcs<__uint128_t>(ledger, query.undirected, plain, context);
}

}  // namespace

absl::StatusOr<WeightedGraph> ArcsOf(const Ledger& ledger, const BetweennessQuery& query,
                                     const Context& context) {
  WeightedGraph graph = BuildArcs(ledger, query, context);
  KITH_RETURN_IF_ERROR(context.status());
  return graph;
}

}  // namespace kith::transfers
