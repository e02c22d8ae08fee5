#include "core/transfers/cycles/hop_graph.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "core/exec/parallel.h"
#include "core/exec/prefetch.h"
#include "core/graph/strong_components.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

constexpr size_t kAhead = kPadding;  // How far prefetches run ahead, in arcs.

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

  // One arc for each pair that may lie on a cycle.
  Arcs Forward() const {
    const Adjacency<Account>& payees = ledger.payees;
    Arcs arcs = {.backward = false};
    arcs.steps.offsets.assign(payees.size() + 1, 0);
    MakeRoom(arcs, ledger.transfer_count());
    Arc arc = 0;
    for (Account source = 0; source < payees.size() && !context.cancelled(); ++source) {
      const Transfer last = payees.offsets[source + 1];
      for (Transfer end = payees.offsets[source]; end < last;) {
        if (end + kAhead < payees.values.size()) Prefetch(&components[payees.values[end + kAhead]]);
        const Transfer begin = end;
        const Account target = payees.values[begin];
        bool usable = !rules.ratio;
        for (; end < last && payees.values[end] == target; ++end) {
          usable = usable || ledger.amounts[end] > 0;
        }
        if (!usable || components[source] != components[target]) continue;
        if (rules.use_time()) arcs.periods[arc] = PeriodOf(begin, end);
        arcs.steps.values[arc++] = StepTo(target, begin, end);
      }
      arcs.steps.offsets[source + 1] = arc;
    }
    MakeRoom(arcs, arc);
    return arcs;
  }

  Arcs Backward(const Arcs& forward) const {
    const size_t count = forward.steps.offsets.back();
    const Step* steps = forward.steps.values.data();
    Arcs arcs = {.backward = true};
    MakeRoom(arcs, count);
    Buffer<uint32_t>& offsets = arcs.steps.offsets;
    offsets.assign(forward.steps.size() + 2, 0);  // Shifted by one, as in GroupByKey.
    for (Arc arc = 0; arc < count; ++arc) {
      if (context.cancelled()) return arcs;
      ++offsets[code.AccountOf(steps[arc]) + 2];
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

    const auto cursor = [&](Arc arc) -> Arc& { return offsets[code.AccountOf(steps[arc]) + 1]; };
    for (Account source = 0, arc = 0; source < forward.steps.size() && !context.cancelled();
         ++source) {
      for (; arc < forward.steps.offsets[source + 1]; ++arc) {
        Prefetch(&cursor(arc + kAhead));
        Prefetch(&arcs.steps.values[cursor(arc + kAhead / 2)]);
        const Arc reversed = cursor(arc)++;
        arcs.steps.values[reversed] = code.Redirect(steps[arc], source);
        if (rules.use_time()) arcs.periods[reversed] = forward.periods[arc];
      }
    }
    offsets.pop_back();
    return arcs;
  }

  void MakeRoom(Arcs& arcs, size_t count) const {
    arcs.steps.values.resize(count + kPadding);
    std::fill_n(&arcs.steps.values[count], kPadding, 0);
    if (rules.use_time()) arcs.periods.resize(count);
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
  graph.forward = builder.Forward();
  KITH_RETURN_IF_ERROR(context.status());
  graph.backward = builder.Backward(graph.forward);
  KITH_RETURN_IF_ERROR(context.status());
  return graph;
}

}  // namespace kith::transfers
