// Many breadth-first searches at once, one in each bit of a vector (Then et al., "The More the
// Merrier: Efficient Multi-Source Graph Traversal"). After d levels, a vertex's row in `seen` has
// the bits of the sources within d hops, so one OR along an edge advances all the searches. Each
// vertex that a search has missed after a level adds 1 to its sum of distances.
//
// A small frontier pushes its rows to its neighbours. Otherwise every vertex pulls from its own,
// those of low degree first: they cost the least and are missed the most, so a search that cannot
// win is usually ruled out after a small part of the level.
#include "core/social/central_people/multi_source_bfs.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>
#include <vector>

#include "core/exec/parallel.h"
#include "core/graph/prefetch_lists.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/social/central_people/multi_source_bfs.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kith::social::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Pushing along an edge costs about this many times as much as pulling.
constexpr uint64_t kPushCost = 2;
// A pull reports to the observer after each stage.
constexpr size_t kStages = 16;
constexpr size_t kVerticesPerPiece = 256;
constexpr size_t kSmallestStage = 4 * kVerticesPerPiece;

// A row is one vector, of the kind that the Highway tag `D` describes.
template <typename D>
HWY_INLINE hn::Vec<D> LoadRow(D d, const uint64_t* rows, size_t index) {
  return hn::Load(d, rows + index * hn::MaxLanes(d));
}
template <typename D>
HWY_INLINE void StoreRow(D d, hn::Vec<D> row, uint64_t* rows, size_t index) {
  hn::Store(row, d, rows + index * hn::MaxLanes(d));
}
template <typename D>
HWY_INLINE bool IsEmpty(D d, hn::Vec<D> row) {
  return hn::AllTrue(d, hn::Eq(row, hn::Zero(d)));
}

// Counts how often each bit is set in a series of rows. Vector j of `bytes_` counts bit j of every
// byte, and is emptied into the totals before it can overflow.
template <typename D>
class alignas(64) BitCounter {
 public:
  HWY_INLINE void Add(hn::Vec<D> row) {
    const auto lowest_bits = hn::Set(kRow, 0x0101010101010101);
    for (uint32_t bit = 0; bit < 8; ++bit, row = hn::ShiftRight<1>(row)) {
      StoreRow(kRow, hn::Add(LoadRow(kRow, bytes_.data(), bit), hn::And(row, lowest_bits)),
               bytes_.data(), bit);
    }
    if (++rows_ % UINT8_MAX == 0) Spill();
  }

  // Adds the counts of the first bits to `counts`, and starts again.
  void MoveTo(std::span<uint32_t> counts) {
    if (rows_ == 0) return;
    for (size_t i = 0; i < counts.size(); ++i) {
      const size_t byte = i % 8 * kWords * 8 + i / 8;
      counts[i] += std::exchange(totals_[byte], 0) + Bytes()[byte];
    }
    bytes_.fill(0);
    rows_ = 0;
  }

 private:
  static constexpr D kRow = {};
  static constexpr size_t kWords = hn::MaxLanes(kRow);
  static constexpr size_t kSources = 64 * kWords;

  static_assert(std::endian::native == std::endian::little);
  const uint8_t* Bytes() const { return reinterpret_cast<const uint8_t*>(bytes_.data()); }

  void Spill() {
    for (size_t byte = 0; byte < kSources; ++byte) totals_[byte] += Bytes()[byte];
    bytes_.fill(0);
  }

  std::array<uint64_t, 8 * kWords> bytes_ = {};
  std::array<uint32_t, kSources> totals_ = {};
  uint32_t rows_ = 0;
};

template <typename D>
class Pass {
 public:
  Pass(const Adjacency<Vertex>& graph, BfsObserver observer, BfsSpace& space, Context& context)
      : graph_(graph), observer_(observer), space_(space), context_(context) {}

  void Run(std::span<const Vertex> sources) {
    Start(sources);
    while (IsGoing()) {
      if (IsFrontierSmall()) {
        Push();
      } else {
        Pull();
      }
    }
  }

 private:
  using Row = hn::Vec<D>;
  static constexpr D kRow = {};
  static constexpr size_t kWords = hn::MaxLanes(kRow);

  void Start(std::span<const Vertex> sources) {
    space_.seen.resize(graph_.size() * kWords);
    space_.next.resize(graph_.size() * kWords);
    ParallelRanges(space_.seen.size(), 1 << 16, [&](size_t begin, size_t end, int /*worker*/) {
      if (context_.cancelled()) return;
      std::fill_n(&space_.seen[begin], end - begin, 0);
      std::fill_n(&space_.next[begin], end - begin, 0);
    });
    space_.marks.assign(graph_.size(), 0);
    space_.frontier.resize(graph_.size() + 1);  // Both lists are written one past their ends.
    space_.touched.resize(graph_.size() + 1);
    missed_.assign(sources.size(), graph_.size() - 1);
    for (size_t i = 0; i < sources.size(); ++i) {
      searches_.push_back({.source = sources[i], .distance_sum = missed_[i]});
      space_.seen[sources[i] * kWords + i / 64] = uint64_t{1} << (i % 64);
      going_[i / 64] |= uint64_t{1} << (i % 64);
    }
    frontier_ = sources;
  }

  Row Going() const { return LoadRow(kRow, going_.data(), 0); }
  bool IsGoing() const { return !IsEmpty(kRow, Going()) && !context_.cancelled(); }

  bool IsFrontierSmall() const {
    uint64_t cost = 0;
    for (const Vertex vertex : frontier_) {
      cost += kPushCost * graph_.degree(vertex);
      if (cost > graph_.values.size()) return false;
    }
    return true;
  }

  // Between levels, `next` holds no going bit that `seen` lacks, and no vertex is marked.
  void Push() {
    const std::span<const Vertex> touched = PushIntoNext();
    uint64_t* const seen = space_.seen.data();
    const uint64_t* const next = space_.next.data();
    const Row going = Going();
    size_t grown = 0;
    for (const Vertex vertex : touched) {
      space_.marks[vertex] = 0;
      const Row before = LoadRow(kRow, seen, vertex);
      const Row fresh = hn::And(hn::AndNot(before, LoadRow(kRow, next, vertex)), going);
      if (IsEmpty(kRow, fresh)) continue;
      StoreRow(kRow, hn::Or(before, fresh), seen, vertex);
      counters_[0].Add(fresh);
      space_.frontier[grown++] = vertex;
    }
    frontier_ = {space_.frontier.data(), grown};

    const std::span<const uint32_t> reached = TakeCounts();
    for (size_t i = 0; i < searches_.size(); ++i) {
      missed_[i] -= reached[i];
      searches_[i].distance_sum += missed_[i];
    }
    Report(/*level_is_complete=*/true);
  }

  // Returns the neighbours of the frontier, marked.
  std::span<const Vertex> PushIntoNext() {
    uint64_t* const next = space_.next.data();
    uint8_t* const marks = space_.marks.data();
    Vertex* const touched = space_.touched.data();
    size_t count = 0;
    for (size_t i = 0; i < frontier_.size() && !context_.cancelled(); ++i) {
      PrefetchLists(graph_, frontier_, i);
      const Row row = LoadRow(kRow, space_.seen.data(), frontier_[i]);
      if (i + 1 < frontier_.size()) {
        for (const Vertex soon : graph_[frontier_[i + 1]]) Prefetch(next + soon * kWords);
      }
      for (const Vertex neighbor : graph_[frontier_[i]]) {
        StoreRow(kRow, hn::Or(LoadRow(kRow, next, neighbor), row), next, neighbor);
        touched[count] = neighbor;
        count += 1 - std::exchange(marks[neighbor], 1);
      }
    }
    // Rows are read much faster in order.
    return count > graph_.size() / 8 ? ListMarked(space_.touched) : std::span(touched, count);
  }

  void Pull() {
    std::fill(missed_.begin(), missed_.end(), 0);
    const size_t stage = std::max(kSmallestStage, graph_.size() / kStages + 1);
    for (size_t first = 0; first < graph_.size(); first += stage) {
      const size_t count = std::min(stage, graph_.size() - first);
      ParallelRanges(count, kVerticesPerPiece, [&](size_t begin, size_t end, int worker) {
        if (!context_.cancelled()) PullIntoNext(first + begin, first + end, counters_[worker]);
      });
      const std::span<const uint32_t> missed = TakeCounts();
      for (size_t i = 0; i < searches_.size(); ++i) {
        missed_[i] += missed[i];
        searches_[i].distance_sum += missed[i];
      }
      Report(/*level_is_complete=*/first + count == graph_.size());
      if (!IsGoing()) return;
    }
    std::swap(space_.seen, space_.next);
    frontier_ = ListMarked(space_.frontier);
    std::fill(space_.marks.begin(), space_.marks.end(), 0);
  }

  // Counts the searches that miss each vertex, and marks the vertices whose rows grow.
  void PullIntoNext(Vertex begin, Vertex end, BitCounter<D>& counter) const {
    const uint64_t* const seen = space_.seen.data();
    const Row going = Going();
    for (Vertex vertex = begin; vertex < end; ++vertex) {
      const Row before = LoadRow(kRow, seen, vertex);
      Row after = before;
      std::span<const Vertex> rest = graph_[vertex];
      while (!rest.empty() && !IsEmpty(kRow, hn::AndNot(after, going))) {
        const size_t count = std::min<size_t>(rest.size(), 32);
        for (const Vertex other : rest.first(count))
          after = hn::Or(after, LoadRow(kRow, seen, other));
        rest = rest.subspan(count);
      }
      StoreRow(kRow, after, space_.next.data(), vertex);
      counter.Add(hn::AndNot(after, going));
      space_.marks[vertex] = IsEmpty(kRow, hn::And(hn::AndNot(before, after), going)) ? 0 : 1;
    }
  }

  std::span<const Vertex> ListMarked(Buffer<Vertex>& list) const {
    size_t count = 0;
    for (Vertex vertex = 0; vertex < space_.marks.size(); ++vertex) {
      list[count] = vertex;
      count += space_.marks[vertex];
    }
    return {list.data(), count};
  }

  // For each search, how many of the rows counted since the last call had its bit.
  std::span<const uint32_t> TakeCounts() {
    counts_.assign(searches_.size(), 0);
    for (BitCounter<D>& counter : counters_) counter.MoveTo(counts_);
    return counts_;
  }

  void Report(bool level_is_complete) {
    if (context_.cancelled()) return;
    for (size_t i = 0; i < searches_.size(); ++i) {
      searches_[i].finished = level_is_complete && missed_[i] == 0;
    }
    observer_(searches_);
    for (size_t i = 0; i < searches_.size(); ++i) {
      searches_[i].wanted = searches_[i].wanted && !searches_[i].finished;
      if (!searches_[i].wanted) going_[i / 64] &= ~(uint64_t{1} << (i % 64));
    }
  }

  alignas(64) std::array<uint64_t, kWords> going_ = {};  // A bit for each wanted search.
  const Adjacency<Vertex>& graph_;
  const BfsObserver observer_;
  BfsSpace& space_;
  Context& context_;
  std::vector<SearchState> searches_;
  std::vector<uint32_t> missed_;      // How many vertices each search has missed at this level.
  std::span<const Vertex> frontier_;  // Those whose rows grew at the last level.
  std::vector<BitCounter<D>> counters_ = std::vector<BitCounter<D>>(WorkerCount());
  std::vector<uint32_t> counts_;
};

using WideRow = hn::CappedTag<uint64_t, 8>;
using NarrowRow = hn::CappedTag<uint64_t, kFewSources / 64>;

size_t CountSources() { return 64 * hn::MaxLanes(WideRow()); }

void RunPass(const Adjacency<Vertex>& graph, std::span<const Vertex> sources, BfsObserver observer,
             BfsSpace& space, Context& context) {
  if (sources.size() <= kFewSources) {
    return Pass<NarrowRow>(graph, observer, space, context).Run(sources);
  }
  Pass<WideRow>(graph, observer, space, context).Run(sources);
}

}  // namespace kith::social::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::social {

HWY_EXPORT(CountSources);
HWY_EXPORT(RunPass);

size_t SourcesPerPass() { return HWY_DYNAMIC_DISPATCH(CountSources)(); }

void SumDistances(const Adjacency<Vertex>& graph, std::span<const Vertex> sources,
                  BfsObserver observer, BfsSpace& space, Context& context) {
  HWY_DYNAMIC_DISPATCH(RunPass)(graph, sources, observer, space, context);
}

}  // namespace kith::social
#endif
