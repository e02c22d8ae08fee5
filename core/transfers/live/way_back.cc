#include "core/transfers/live/way_back.h"

#include <algorithm>
#include <utility>

#include "core/graph/radix_sort.h"

namespace kith::transfers {
namespace {

Way Opposite(Way way) { return way == kOut ? kIn : kOut; }

}  // namespace

bool WayBack::HasBothEnds(const NearbyTransfers& nearby, Account source, Account target) {
  const auto leaves = [&] { return nearby.CandidatesOf(target, kOut).size() > 0; };
  const auto arrives = [&] { return nearby.CandidatesOf(source, kIn).size() > 0; };
  return nearby.BaseDegree(target, kOut) < nearby.BaseDegree(source, kIn) ? leaves() && arrives()
                                                                          : arrives() && leaves();
}

// Each side starts from the account whose number is its Way.
WayBack::WayBack(const NearbyTransfers& nearby, bool time_order, Account source, Account target)
    : nearby_(nearby), time_order_(time_order) {
  for (const Way way : {kOut, kIn}) {
    sides_[way].frontier = {NumberOf(way == kOut ? target : source)};
    places_[way].reached[way] = 0;
  }
}

uint32_t WayBack::NumberOf(Account account) {
  const uint32_t number = numbers_.NumberOf(uint64_t{account});
  if (number == accounts_.size()) {
    accounts_.push_back(account);
    places_.emplace_back();
  }
  return number;
}

bool WayBack::Grow(const Context& context) {
  const Way narrow = sides_[kOut].frontier.size() <= sides_[kIn].frontier.size() ? kOut : kIn;
  const Way wide = Opposite(narrow);
  // Even to learn a side's cost takes a look at each of its accounts.
  const size_t cost = CostOf(narrow);
  const Way way = cost <= sides_[wide].frontier.size() || cost <= CostOf(wide) ? narrow : wide;
  if (CostOf(way) == 0) return false;
  Open(way, context);
  ++hops_;
  return true;
}

size_t WayBack::CostOf(Way way) {
  Side& side = sides_[way];
  while (side.candidates.size() < side.frontier.size()) {
    side.candidates.push_back(
        nearby_.CandidatesOf(accounts_[side.frontier[side.candidates.size()]], way));
    side.cost += side.candidates.back().size();
  }
  return side.cost;
}

void WayBack::Open(Way way, const Context& context) {
  const Side side = std::exchange(sides_[way], {});
  std::vector<uint32_t>& next = sides_[way].frontier;
  for (size_t i = 0; i < side.frontier.size() && !context.cancelled(); ++i) {
    const uint32_t near = side.frontier[i];
    const Arrival arrival = places_[near].reached[way];
    const Arrival earlier = std::exchange(places_[near].opened[way], arrival);
    nearby_.ForEach(
        accounts_[near], way, side.candidates[i],
        [&](Account other, AnyTransfer transfer, int64_t time) {
          const uint64_t delay =
              static_cast<uint64_t>(time) - static_cast<uint64_t>(nearby_.time());
          const Arrival after = After(arrival, way, delay);
          if (!after || other == accounts_[way] || After(earlier, way, delay) == after) return;
          const uint32_t far = NumberOf(other);
          steps_.push_back(
              {way == kOut ? std::array{near, far} : std::array{far, near}, transfer, delay});
          Place& place = places_[far];
          met_ |= place.reached[Opposite(way)].has_value();
          if (far == Opposite(way) || (place.reached[way] && *place.reached[way] <= *after)) return;
          place.reached[way] = after;
          next.push_back(far);
        });
  }
  std::ranges::sort(next);
  next.erase(std::unique(next.begin(), next.end()), next.end());
}

// Nothing if the transfer cannot come next.
WayBack::Arrival WayBack::After(Arrival arrival, Way way, uint64_t delay) const {
  if (!arrival || !time_order_) return arrival;
  // One at the payment's own time may come first or last.
  if (delay == 0) return *arrival == 0 ? 0 : UINT64_MAX;
  if (way == kIn) delay = -delay;
  return delay >= *arrival ? Arrival(delay) : std::nullopt;
}

// Right for the accounts that lie fewer than `hops` away.
std::vector<WayBack::Reach> WayBack::ReachFrom(uint32_t start, Way way, int hops,
                                               std::span<const Step> steps,
                                               const Context& context) const {
  std::vector<Reach> reach(accounts_.size());
  reach[start] = {0, 0};
  bool changed = true;
  for (int round = 1; round < hops && std::exchange(changed, false) && !context.cancelled();
       ++round) {
    for (const Step& step : steps) {
      const Reach& near = reach[step.ends[way]];
      Reach& far = reach[step.ends[Opposite(way)]];
      const Arrival after = After(near.arrival, way, step.delay);
      if (!after || (far.hops <= near.hops + 1 && far.arrival && *far.arrival <= *after)) continue;
      far = {std::min(far.hops, near.hops + 1), std::min(far.arrival.value_or(*after), *after)};
      changed = true;
    }
  }
  return reach;
}

Buffer<WayBack::Step> WayBack::StepsWithin(int hops, std::optional<Account> via,
                                           const Context& context) const {
  if (!met_) return {};
  std::array<std::vector<Reach>, 2> reach;  // From each end.
  Buffer<Step> steps = steps_;
  for (const Way way : {kOut, kIn}) {
    reach[way] = ReachFrom(way, way, hops, steps, context);
    std::erase_if(steps, [&](const Step& step) {
      return !After(reach[way][step.ends[way]].arrival, way, step.delay);
    });
  }
  std::erase_if(steps, [&](const Step& step) {
    return reach[kOut][step.ends[kOut]].hops + 1 + reach[kIn][step.ends[kIn]].hops > hops;
  });
  if (via) {
    const uint32_t stop = std::ranges::find(accounts_, *via) - accounts_.begin();
    if (stop == accounts_.size()) return {};
    const std::array around = {ReachFrom(stop, kOut, hops, steps, context),
                               ReachFrom(stop, kIn, hops, steps, context)};
    // The shortest way that starts at one end, and meets the stop before the step.
    const auto length = [&](const Step& step, Way way) {
      return reach[way][stop].hops + around[way][step.ends[way]].hops + 1 +
             reach[Opposite(way)][step.ends[Opposite(way)]].hops;
    };
    std::erase_if(steps, [&](const Step& step) {
      return std::min(length(step, kOut), length(step, kIn)) > hops;
    });
  }
  Buffer<Step> scratch;
  SortByKey(std::span(steps), scratch, [](const Step& step) { return step.transfer; });
  const auto same = [](const Step& a, const Step& b) { return a.transfer == b.transfer; };
  steps.erase(std::unique(steps.begin(), steps.end(), same), steps.end());
  return steps;
}

}  // namespace kith::transfers
