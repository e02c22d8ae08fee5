// Two breadth-first searches. Before either grows by a level, they look for arcs between their
// last levels. That spares the largest level of all, and a hub's list is then not even read: the
// few accounts of the other side are looked up in it.
#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "core/graph/bit_set.h"
#include "core/transfers/betweenness/estimate/path_sampler.h"

namespace kith::transfers {
namespace {

// Nanoseconds.
constexpr uint64_t kToGrowAlongAnArc = 10;
constexpr uint64_t kToTestAnArc = 1;
constexpr uint64_t kToHalveAList = 4;
constexpr uint64_t kToOpenAList = 30;

// The search from one end.
class HopSide {
 public:
  explicit HopSide(const Adjacency<>& arcs)
      : arcs_(arcs), seen_(arcs.size()), settled_(arcs.size()), parents_(arcs.size()) {}

  void Start(Account end) {
    seen_.Clear(reached_);
    settled_.Clear(reached_);
    reached_.assign(1, end);
    seen_.Insert(end);
    parents_[end] = {PathCount::One(), end};
    CloseLevel(0);
  }

  std::span<const Account> level() const { return std::span(reached_).subspan(level_begin_); }
  uint64_t level_arcs() const { return level_arcs_; }
  const PathCount& paths(Account account) const { return parents_[account].paths; }

  void Grow(Random& random, const Context& context) {
    const size_t end = reached_.size();
    for (size_t i = level_begin_; i < end && !context.cancelled(); ++i) {
      const Account from = reached_[i];
      const PathCount count = paths(from);
      for (const Account to : arcs_[from]) {
        if (seen_.Insert(to)) {
          reached_.push_back(to);
          parents_[to] = {count, from};
        } else if (!settled_.Contains(to)) {
          parents_[to].Offer(from, count, random);
        }
      }
    }
    CloseLevel(end);
  }

  // Of looking for the arcs from this side's level to the other's.
  uint64_t MeetingCost(const HopSide& other) const {
    uint64_t cost = 0;
    for (const Account from : level()) {
      cost += kToOpenAList + std::min(ReadingCost(from), LookingUpCost(from, other));
    }
    return cost;
  }

  // Calls `visit(own, others)` for each of those arcs.
  template <typename Visit>
  void Meet(const HopSide& other, const Context& context, const Visit& visit) const {
    for (const Account from : level()) {
      if (context.cancelled()) return;
      if (ReadingCost(from) <= LookingUpCost(from, other)) {
        // Had it been on an earlier level of theirs, the sides would have met by now.
        for (const Account to : arcs_[from]) {
          if (other.seen_.Contains(to)) visit(from, to);
        }
      } else {
        for (const Account to : other.level()) {
          if (std::ranges::binary_search(arcs_[from], to)) visit(from, to);
        }
      }
    }
  }

  // Appends the way back from `account`, without the end.
  void Trace(Account account, std::vector<Account>& between) const {
    for (; account != reached_[0]; account = parents_[account].item) between.push_back(account);
  }

 private:
  uint64_t ReadingCost(Account from) const { return kToTestAnArc * arcs_.degree(from); }
  uint64_t LookingUpCost(Account from, const HopSide& other) const {
    return kToHalveAList * std::bit_width(arcs_.degree(from)) * other.level().size();
  }

  void CloseLevel(size_t begin) {
    level_begin_ = begin;
    level_arcs_ = 0;
    for (const Account account : level()) {
      settled_.Insert(account);
      level_arcs_ += arcs_.degree(account);
    }
  }

  const Adjacency<>& arcs_;
  BitSet seen_;
  BitSet settled_;                 // The same, but for the level that is being made.
  Buffer<Pick<Account>> parents_;  // Of the accounts seen.
  Buffer<Account> reached_;        // Level by level.
  size_t level_begin_ = 0;
  uint64_t level_arcs_ = 0;
};

class HopSampler : public PathSampler {
 public:
  HopSampler(const Adjacency<>& forward, std::shared_ptr<const Adjacency<>> backward,
             const Context& context)
      : backward_(std::move(backward)),
        sides_{HopSide(forward), HopSide(*backward_)},
        context_(context) {}

  uint64_t Draw(Account from, Account to, Random& random, std::vector<Account>& between) override {
    sides_[0].Start(from);
    sides_[1].Start(to);
    uint64_t cost = 0;
    while (sides_[0].level_arcs() > 0 && sides_[1].level_arcs() > 0 && !context_.cancelled()) {
      const std::array costs = {sides_[0].MeetingCost(sides_[1]), sides_[1].MeetingCost(sides_[0])};
      const int looking = costs[0] <= costs[1] ? 0 : 1;
      cost += costs[looking];
      if (Join(sides_[looking], sides_[1 - looking], random, between)) break;
      HopSide& smaller = sides_[sides_[0].level_arcs() <= sides_[1].level_arcs() ? 0 : 1];
      cost += kToGrowAlongAnArc * smaller.level_arcs();
      smaller.Grow(random, context_);
    }
    return cost;
  }

 private:
  bool Join(const HopSide& side, const HopSide& other, Random& random,
            std::vector<Account>& between) const {
    Pick<std::pair<Account, Account>> arc;
    side.Meet(other, context_, [&](Account own, Account others) {
      arc.Offer({own, others}, side.paths(own) * other.paths(others), random);
    });
    if (arc.paths.zero()) return false;
    side.Trace(arc.item.first, between);
    other.Trace(arc.item.second, between);
    return true;
  }

  std::shared_ptr<const Adjacency<>> backward_;
  std::array<HopSide, 2> sides_;
  const Context& context_;
};

}  // namespace

SamplerMaker SamplersByHops(const WeightedGraph& graph, const Context& context) {
  const Adjacency<>& forward = graph.arcs;
  const auto backward =
      std::make_shared<const Adjacency<>>(GroupByKey(forward.size(), [&](const auto& add) {
        for (Account from = 0; from < forward.size() && !context.cancelled(); ++from) {
          for (const Account to : forward[from]) add(to, from);
        }
      }));
  return {[&, backward] { return std::make_unique<HopSampler>(forward, backward, context); },
          2 * (sizeof(Pick<Account>) + sizeof(Account)) * forward.size()};
}

}  // namespace kith::transfers
