// Many breadth-first searches at once, one in each bit of a vector (Then et al., "The More the
// Merrier: Efficient Multi-Source Graph Traversal"). After d levels, a member's row in `seen` has
// the bits of the sources within d hops, so one OR along a friendship advances all the searches.
//
// A small frontier pushes its rows to its friends. Otherwise every member pulls from theirs, in
// parallel, and stops once it has the bits of all the searches that are still going.
#include "core/social/central_people/multi_source_bfs.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include "core/exec/parallel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/social/central_people/multi_source_bfs.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kith::social::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<uint64_t, 8> kRow;
using Row = hn::Vec<decltype(kRow)>;
constexpr size_t kWords = hn::MaxLanes(kRow);
constexpr size_t kSources = 64 * kWords;

// Pushing along a friendship costs about this many times as much as pulling.
constexpr uint64_t kPushCost = 8;
constexpr size_t kMembersPerPiece = 1024;

HWY_INLINE Row LoadRow(const uint64_t* rows, Member member) {
  return hn::Load(kRow, rows + member * kWords);
}
HWY_INLINE void StoreRow(Row row, uint64_t* rows, Member member) {
  hn::Store(row, kRow, rows + member * kWords);
}
HWY_INLINE bool IsEmpty(Row row) { return hn::AllTrue(kRow, hn::Eq(row, hn::Zero(kRow))); }

// Counts how often each bit is set in a series of rows. Vector j of `bytes_` counts bit j of every
// byte, and is emptied into the totals before it can overflow.
class alignas(64) BitCounter {
 public:
  HWY_INLINE void Add(Row row) {
    const Row lowest_bits = hn::Set(kRow, 0x0101010101010101);
    for (Member bit = 0; bit < 8; ++bit, row = hn::ShiftRight<1>(row)) {
      StoreRow(hn::Add(LoadRow(bytes_.data(), bit), hn::And(row, lowest_bits)), bytes_.data(), bit);
    }
    if (++rows_ == UINT8_MAX) Spill();
  }

  // Adds the counts of the first bits to `counts`, and starts again.
  void MoveTo(std::span<uint32_t> counts) {
    for (size_t i = 0; i < counts.size(); ++i) {
      const size_t byte = i % 8 * kWords * 8 + i / 8;
      counts[i] += std::exchange(totals_[byte], 0) + Bytes()[byte];
    }
    bytes_.fill(0);
    rows_ = 0;
  }

 private:
  static_assert(std::endian::native == std::endian::little);
  const uint8_t* Bytes() const { return reinterpret_cast<const uint8_t*>(bytes_.data()); }

  void Spill() {
    for (size_t byte = 0; byte < kSources; ++byte) totals_[byte] += Bytes()[byte];
    bytes_.fill(0);
    rows_ = 0;
  }

  std::array<uint64_t, 8 * kWords> bytes_ = {};
  std::array<uint32_t, kSources> totals_ = {};
  uint32_t rows_ = 0;
};

class Pass {
 public:
  Pass(const Adjacency<Member>& graph, std::span<const Member> component, BfsSpace& space,
       Context& context)
      : graph_(graph), component_(component), context_(context), counters_(WorkerCount()) {
    space.seen.resize(graph.size() * kWords);
    space.next.resize(graph.size() * kWords);
    space.in_frontier.resize(graph.size());
    seen_ = space.seen.data();
    next_ = space.next.data();
    in_frontier_ = space.in_frontier.data();
  }

  void Run(std::span<const Member> sources, BfsObserver observer) {
    Start(sources);
    std::vector<uint32_t> reached(sources.size(), 1);
    // A member at distance d adds 1 to the sum at each of the d levels that end without them.
    std::vector<uint64_t> sums(sources.size(), component_.size() - 1);
    for (size_t going = sources.size(); going > 0;) {
      if (IsFrontierSmall()) {
        Push();
      } else {
        Pull();
      }
      if (context_.cancelled()) return;
      for (BitCounter& counter : counters_) counter.MoveTo(reached);
      for (size_t i = 0; i < sources.size(); ++i) {
        const uint64_t bit = uint64_t{1} << (i % 64);
        if ((going_[i / 64] & bit) == 0) continue;
        sums[i] += component_.size() - reached[i];
        const bool finished = reached[i] == component_.size();
        if (observer(sources[i], sums[i], finished) && !finished) continue;
        going_[i / 64] &= ~bit;
        --going;
      }
    }
  }

 private:
  void Start(std::span<const Member> sources) {
    ParallelFor(component_.size(), 8 * kMembersPerPiece, [&](size_t i) HWY_ATTR {
      StoreRow(hn::Zero(kRow), seen_, component_[i]);
      StoreRow(hn::Zero(kRow), next_, component_[i]);
    });
    for (const Member member : component_) {
      in_frontier_[member] = 0;
      friendships_ += graph_.degree(member);
    }
    for (size_t i = 0; i < sources.size(); ++i) {
      seen_[sources[i] * kWords + i / 64] = uint64_t{1} << (i % 64);
      going_[i / 64] |= uint64_t{1} << (i % 64);
    }
    frontier_.assign(sources.begin(), sources.end());
  }

  bool IsFrontierSmall() const {
    uint64_t cost = 0;
    for (const Member member : frontier_) {
      cost += kPushCost * graph_.degree(member);
      if (cost > friendships_) return false;
    }
    return true;
  }

  // Between levels, `next_` holds no going bit that `seen_` lacks, and `in_frontier_` is clear.
  void Push() {
    touched_.clear();
    for (const Member member : frontier_) {
      if (context_.cancelled()) return;
      const Row row = LoadRow(seen_, member);
      for (const Member neighbor : graph_[member]) {
        StoreRow(hn::Or(LoadRow(next_, neighbor), row), next_, neighbor);
        if (std::exchange(in_frontier_[neighbor], 1) == 0) touched_.push_back(neighbor);
      }
    }
    frontier_.clear();
    const Row going = LoadRow(going_.data(), 0);
    for (const Member member : touched_) {
      in_frontier_[member] = 0;
      const Row seen = LoadRow(seen_, member);
      const Row fresh = hn::And(hn::AndNot(seen, LoadRow(next_, member)), going);
      if (IsEmpty(fresh)) continue;
      StoreRow(hn::Or(seen, fresh), seen_, member);
      counters_[0].Add(fresh);
      frontier_.push_back(member);
    }
  }

  void Pull() {
    ParallelRanges(component_.size(), kMembersPerPiece, [&](size_t begin, size_t end, int worker) {
      if (!context_.cancelled())
        PullInto(component_.subspan(begin, end - begin), counters_[worker]);
    });
    std::swap(seen_, next_);
    frontier_.resize(component_.size());
    size_t size = 0;
    for (const Member member : component_) {
      frontier_[size] = member;
      size += std::exchange(in_frontier_[member], 0);
    }
    frontier_.resize(size);
  }

  void PullInto(std::span<const Member> members, BitCounter& counter) const {
    const uint64_t* const seen = seen_;
    const Row going = LoadRow(going_.data(), 0);
    for (const Member member : members) {
      const Row before = LoadRow(seen, member);
      Row after = before;
      std::span<const Member> rest = graph_[member];
      while (!rest.empty() && !IsEmpty(hn::AndNot(after, going))) {
        const size_t count = std::min<size_t>(rest.size(), 16);
        for (const Member other : rest.first(count)) after = hn::Or(after, LoadRow(seen, other));
        rest = rest.subspan(count);
      }
      StoreRow(after, next_, member);
      const Row fresh = hn::And(hn::AndNot(before, after), going);
      if (IsEmpty(fresh)) continue;
      counter.Add(fresh);
      in_frontier_[member] = 1;
    }
  }

  alignas(64) std::array<uint64_t, kWords> going_ = {};  // A bit for each unfinished search.
  const Adjacency<Member>& graph_;
  const std::span<const Member> component_;
  Context& context_;
  uint64_t friendships_ = 0;  // In the component, counted from both ends.
  uint64_t* seen_;
  uint64_t* next_;
  uint8_t* in_frontier_;
  Buffer<Member> frontier_;  // Those whose row grew at the last level.
  Buffer<Member> touched_;
  std::vector<BitCounter> counters_;  // For each worker.
};

size_t CountSources() { return kSources; }

void RunPass(const Adjacency<Member>& graph, std::span<const Member> component,
             std::span<const Member> sources, BfsObserver observer, BfsSpace& space,
             Context& context) {
  Pass(graph, component, space, context).Run(sources, observer);
}

}  // namespace kith::social::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::social {

HWY_EXPORT(CountSources);
HWY_EXPORT(RunPass);

size_t SourcesPerPass() { return HWY_DYNAMIC_DISPATCH(CountSources)(); }

void SumDistances(const Adjacency<Member>& graph, std::span<const Member> component,
                  std::span<const Member> sources, BfsObserver observer, BfsSpace& space,
                  Context& context) {
  HWY_DYNAMIC_DISPATCH(RunPass)(graph, component, sources, observer, space, context);
}

}  // namespace kith::social
#endif
