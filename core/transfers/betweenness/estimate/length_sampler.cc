// Two of Dijkstra's searches, which take each account's arcs one at a time and shortest first, so
// that a hub costs only as many arcs as the search comes to use (Spira, 1973).
//
// They stop once their radii add up to more than some path between the ends. Each shortest path
// then has just one arc that leaves the first ball, and it leads straight into the second. If its
// ends lie a and b inside the two balls, it is no longer than a + b, and so than twice the larger.
// Each account therefore tries only its arcs up to twice its depth in its ball (Wilson and Zwick,
// "A Forward-Backward Single-Source Shortest Paths Algorithm", 2013).
#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>

#include "core/exec/parallel.h"
#include "core/graph/bit_set.h"
#include "core/graph/radix_sort.h"
#include "core/transfers/betweenness/distance_queue.h"
#include "core/transfers/betweenness/estimate/path_sampler.h"

namespace kith::transfers {
namespace {

// Nanoseconds.
constexpr uint64_t kToTakeAnArc = 120;
constexpr uint64_t kToTryAnArc = 3;

struct StoredArc {
  uint64_t length;  // As the graph stores it, which orders arcs as their lengths do.
  Account to;
};
using ShortestFirst = Adjacency<StoredArc>;

ShortestFirst SortArcs(const WeightedGraph& graph, bool reversed, const Context& context) {
  ShortestFirst lists = GroupByKey<StoredArc>(graph.size(), [&](const auto& add) {
    for (Account from = 0; from < graph.size() && !context.cancelled(); ++from) {
      graph.ForEachArc(from, [&](Account to, uint64_t length) {
        add(reversed ? to : from, {length, reversed ? from : to});
      });
    }
  });
  ParallelRanges(lists.size(), 4096, [&](size_t begin, size_t end, int /*worker*/) {
    Buffer<StoredArc> scratch;
    for (size_t account = begin; account < end && !context.cancelled(); ++account) {
      SortByKey(lists[account], scratch, [](const StoredArc& arc) { return arc.length; });
    }
  });
  return lists;
}

// The search from one end.
template <typename Distance>
class Ball {
 public:
  struct Label {
    Distance distance;
    Pick<Account> parent;
    uint32_t next_arc;  // The one that waits in the queue.
  };

  Ball(const ShortestFirst& arcs, ArcLengths<Distance> lengths)
      : arcs_(arcs), length_of_(lengths), seen_(arcs.size()), labels_(arcs.size()) {}

  void Start(Account end) {
    seen_.Clear(reached_);
    reached_.clear();
    queue_.Reset();
    Reach(end, 0, {PathCount::One(), end});
    Advance();
  }

  // The labels of all the accounts that are nearer than this are complete. Null once all are.
  const Distance* radius() const { return next_ ? &next_->key : nullptr; }
  const Label* Find(Account account) const {
    return seen_.Contains(account) ? &labels_[account] : nullptr;
  }

  // Takes the arc that ends at the radius, and returns its far end.
  Account Grow(Random& random) {
    const Account from = next_->value;
    Label& label = labels_[from];
    const Account to = arcs_.values[label.next_arc++].to;
    if (!seen_.Contains(to)) {
      Reach(to, next_->key, {label.parent.paths, from});
    } else if (labels_[to].distance == next_->key) {
      labels_[to].parent.Offer(from, label.parent.paths, random);
    }
    QueueNextArc(from);
    Advance();
    return to;
  }

  // Calls `visit(from, to, length)` for the arcs from each account that is nearer than `cut`, up
  // to twice as long as it is short of that.
  template <typename Visit>
  void ForEachShortArc(const Distance& cut, const Context& context, const Visit& visit) const {
    for (const Account from : reached_) {
      const Label& label = labels_[from];
      if (label.distance >= cut || context.cancelled()) return;
      const Distance depth = cut - label.distance;
      for (const StoredArc& arc : arcs_[from]) {
        const Distance length = length_of_(arc.length);
        if (length > 2 * depth) break;
        visit(from, arc.to, length);
      }
    }
  }

  // Appends the way back from `account`, without the end.
  void Trace(Account account, std::vector<Account>& between) const {
    for (; account != reached_[0]; account = labels_[account].parent.item)
      between.push_back(account);
  }

 private:
  void Reach(Account account, const Distance& distance, const Pick<Account>& parent) {
    reached_.push_back(account);
    seen_.Insert(account);
    labels_[account] = {distance, parent, arcs_.offsets[account]};
    QueueNextArc(account);
  }
  void QueueNextArc(Account from) {
    const Label& label = labels_[from];
    if (label.next_arc == arcs_.offsets[from + 1]) return;
    queue_.Push(label.distance + length_of_(arcs_.values[label.next_arc].length), from);
  }
  void Advance() { next_ = queue_.empty() ? std::nullopt : std::optional(queue_.Pop()); }

  const ShortestFirst& arcs_;
  ArcLengths<Distance> length_of_;
  BitSet seen_;
  Buffer<Label> labels_;     // Of the accounts seen.
  Buffer<Account> reached_;  // Nearest first.
  DistanceQueue<Distance> queue_;
  std::optional<typename DistanceQueue<Distance>::Entry> next_;
};

template <typename Distance>
class LengthSampler : public PathSampler {
 public:
  LengthSampler(std::shared_ptr<const std::array<ShortestFirst, 2>> lists,
                ArcLengths<Distance> lengths, const Context& context)
      : lists_(std::move(lists)),
        forward_((*lists_)[0], lengths),
        backward_((*lists_)[1], lengths),
        context_(context) {}

  uint64_t Draw(Account from, Account to, Random& random, std::vector<Account>& between) override {
    cost_ = 0;
    forward_.Start(from);
    backward_.Start(to);
    if (const std::optional<Distance> bound = GrowUntilPast(random)) Join(*bound, random, between);
    return cost_;
  }

 private:
  // Returns the length of a path that the radii add up to more than, unless there is no path.
  std::optional<Distance> GrowUntilPast(Random& random) {
    std::optional<Distance> bound;
    for (bool forwards = true; forward_.radius() && backward_.radius(); forwards = !forwards) {
      if (bound && *forward_.radius() + *backward_.radius() > *bound) break;
      if (context_.cancelled()) return std::nullopt;
      const Account reached = (forwards ? forward_ : backward_).Grow(random);
      cost_ += kToTakeAnArc;
      if (forward_.Find(reached) && backward_.Find(reached)) {
        const Distance way = forward_.Find(reached)->distance + backward_.Find(reached)->distance;
        bound = std::min(bound.value_or(way), way);
      }
    }
    return bound;
  }

  void Join(const Distance& bound, Random& random, std::vector<Account>& between) {
    // An arc that crosses starts before `cut`, and ends less than `back_cut` from the far end.
    const Distance cut = forward_.radius() ? std::min(*forward_.radius(), bound) : bound;
    const Distance back_cut = bound - cut + 1;
    Distance shortest = bound;
    Pick<std::pair<Account, Account>> arc;
    const auto offer = [&](Account from, Account to, const Distance& length, bool from_behind) {
      cost_ += kToTryAnArc;
      const auto* before = forward_.Find(from);
      const auto* after = backward_.Find(to);
      if (!before || !after || before->distance >= cut) return;
      const Distance depth = cut - before->distance;
      // Each side takes only the arcs that the other does not.
      if (length < depth || from_behind != (length > 2 * depth)) return;
      const Distance way = before->distance + length + after->distance;
      if (way < shortest) arc = {};
      shortest = std::min(shortest, way);
      if (way == shortest)
        arc.Offer({from, to}, before->parent.paths * after->parent.paths, random);
    };
    forward_.ForEachShortArc(cut, context_, [&](Account from, Account to, const Distance& length) {
      offer(from, to, length, false);
    });
    backward_.ForEachShortArc(
        back_cut, context_,
        [&](Account to, Account from, const Distance& length) { offer(from, to, length, true); });
    if (context_.cancelled()) return;
    forward_.Trace(arc.item.first, between);
    backward_.Trace(arc.item.second, between);
  }

  std::shared_ptr<const std::array<ShortestFirst, 2>> lists_;
  Ball<Distance> forward_;
  Ball<Distance> backward_;
  const Context& context_;
  uint64_t cost_ = 0;
};

}  // namespace

SamplerMaker SamplersByLengths(const WeightedGraph& graph, const Context& context) {
  const auto lists = std::make_shared<std::array<ShortestFirst, 2>>();
  ParallelFor(2, 1, [&](size_t way) { (*lists)[way] = SortArcs(graph, way == 1, context); });
  return WithLengths(graph, [&]<typename Distance>(ArcLengths<Distance> lengths) -> SamplerMaker {
    return {[=, &context] {
              return std::make_unique<LengthSampler<Distance>>(lists, lengths, context);
            },
            2 * (sizeof(typename Ball<Distance>::Label) + sizeof(Account)) * graph.size()};
  });
}

}  // namespace kith::transfers
