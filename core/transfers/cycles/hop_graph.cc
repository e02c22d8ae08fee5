#include "core/transfers/cycles/hop_graph.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "core/exec/parallel.h"
#include "core/graph/strong_components.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

// Counts time from the ledger's first, in ticks just coarse enough for 32 bits.
struct Clock {
  uint64_t origin = 0;
  int tick_bits = 0;

  static Clock For(const Buffer<int64_t>& times) {
    if (times.empty()) return {};
    const auto [first, last] = std::ranges::minmax(times);
    const uint64_t span = static_cast<uint64_t>(last) - static_cast<uint64_t>(first);
    return {static_cast<uint64_t>(first), static_cast<int>(std::bit_width(span >> 32))};
  }
  uint32_t Ticks(int64_t time) const { return (static_cast<uint64_t>(time) - origin) >> tick_bits; }
};

struct ArcBuilder {
  const Ledger& ledger;
  const Rules& rules;
  const Buffer<uint32_t>& components;
  const StepCode& code;
  const Clock clock;
  const Context& context;

  Arcs Build(bool backward) const {
    Arcs arcs = {.backward = backward};
    Buffer<uint32_t>& offsets = arcs.steps.offsets;
    offsets.assign(ledger.account_count() + 2, 0);  // Shifted by one, as in GroupByKey.
    ForEachPair([&](Account source, Account target, Transfer /*begin*/, Transfer /*end*/) {
      ++offsets[(backward ? target : source) + 2];
    });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

    arcs.steps.values.resize(offsets.back() + kPadding);
    std::fill_n(&arcs.steps.values[offsets.back()], kPadding, 0);
    if (rules.use_time()) arcs.periods.resize(offsets.back());
    ForEachPair([&](Account source, Account target, Transfer begin, Transfer end) {
      const Arc arc = offsets[(backward ? target : source) + 1]++;
      arcs.steps.values[arc] = StepTo(backward ? source : target, begin, end);
      if (rules.use_time()) arcs.periods[arc] = PeriodOf(begin, end);
    });
    offsets.pop_back();
    return arcs;
  }

  // Visits each pair that may lie on a cycle, with its transfers, by source and then by target.
  template <typename Visit>
  void ForEachPair(const Visit& visit) const {
    const Adjacency<Account>& payees = ledger.payees;
    for (Account source = 0; source < payees.size() && !context.cancelled(); ++source) {
      const Transfer last = payees.offsets[source + 1];
      for (Transfer end = payees.offsets[source]; end < last;) {
        const Transfer begin = end;
        const Account target = payees.values[begin];
        bool usable = !rules.ratio;
        for (; end < last && payees.values[end] == target; ++end) {
          usable = usable || ledger.amounts[end] > 0;
        }
        if (usable && components[source] == components[target]) visit(source, target, begin, end);
      }
    }
  }

  Step StepTo(Account account, Transfer begin, Transfer end) const {
    if (!rules.ratio) return code.LeastStepTo(account);
    uint64_t smallest = UINT64_MAX;
    uint64_t largest = 0;
    for (Transfer t = begin; t < end; ++t) {
      if (ledger.amounts[t] > 0) smallest = std::min(smallest, ledger.amounts[t]);
      largest = std::max(largest, ledger.amounts[t]);
    }
    return code.Encode(account, smallest, largest);
  }

  Period PeriodOf(Transfer begin, Transfer end) const {
    const auto [first, last] = std::ranges::minmax(std::span(&ledger.times[begin], end - begin));
    return {clock.Ticks(first), clock.Ticks(last)};
  }
};

}  // namespace

absl::StatusOr<HopGraph> BuildHopGraph(const Ledger& ledger, const Rules& rules,
                                       const Context& context) {
  absl::StatusOr<Buffer<uint32_t>> components;
  std::optional<StepCode> code;
  ParallelInvoke([&] { components = StrongComponents(ledger.payees, context); },
                 [&] { code.emplace(ledger, rules); });
  KITH_RETURN_IF_ERROR(components.status());

  const Clock clock = rules.use_time() ? Clock::For(ledger.times) : Clock{};
  HopGraph graph = {.code = *std::move(code), .tick_bits = clock.tick_bits};
  const ArcBuilder builder = {ledger, rules, *components, graph.code, clock, context};
  ParallelInvoke([&] { graph.backward = builder.Build(/*backward=*/true); },
                 [&] { graph.forward = builder.Build(/*backward=*/false); });
  KITH_RETURN_IF_ERROR(context.status());
  return graph;
}

}  // namespace kith::transfers
