// Label correction in place of a priority queue, since no one order suits all lanes (Then et al.,
// "Efficient Batched Distance, Closeness and Betweenness Centrality Computation", 2017). While few
// vertices change, they push along their arcs. While many do, whole sweeps pull along every arc,
// which takes no unpredictable branch.
#include "core/transfers/betweenness/exact/lane_distances.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/transfers/betweenness/exact/lane_distances.cc"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

#include "core/exec/masks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using kith::HWY_NAMESPACE::MaskBits;
using Rows = LaneDistances::Rows;
using Starts = std::span<const LaneDistances::Start>;

// Pushing along an arc costs about as much as pulling along this many.
constexpr size_t kPushCost = 6;
// Dijkstra's algorithm takes about as long as this many sweeps, for each source.
constexpr size_t kSweepsPerSource = 8;

template <typename Distance>
class Lanes {
 public:
  static constexpr size_t kCount = LaneDistances::kRowBytes / sizeof(Distance);
  // Longer distances and lengths count as this, so the sum of two never wraps.
  static constexpr Distance kUnreached = std::numeric_limits<Distance>::max() / 2;

  explicit Lanes(const Rows& rows)
      : forward_(*rows.forward),
        backward_(*rows.backward),
        distances_(reinterpret_cast<Distance*>(const_cast<std::byte*>(rows.distances.data()))) {}

  bool Solve(Rows& rows, Starts starts, const Context& context) const {
    std::fill_n(distances_, forward_.size() * kCount, kUnreached);
    size_t changed = 0;
    for (const auto& [lane, vertex, distance] : starts) {
      Row(vertex)[lane] = Capped(distance);
      if (std::exchange(rows.is_changed[vertex], 1) == 0) rows.changed[changed++] = vertex;
    }
    for (size_t i = 0; i < changed; ++i) rows.is_changed[rows.changed[i]] = 0;

    const size_t sweep_cost = forward_.size() + forward_.arc_count();
    size_t cost = 0;
    while (changed > 0) {
      if (context.cancelled() || cost > kSweepsPerSource * kCount * sweep_cost) return false;
      if (changed * kPushCost < forward_.size()) {
        changed = Push(rows, changed, cost, context);
      } else {
        changed = Sweep(rows.changed.data(), context);
        cost += sweep_cost;
      }
    }
    return !context.cancelled();
  }

  bool MarkTightArcs(uint32_t* masks, const Context& context) const {
    auto overflowed = hn::FirstN(kTag, 0);
    for (Vertex vertex = 0; vertex < backward_.size(); ++vertex) {
      if (context.cancelled()) return false;
      for (size_t lane = 0; lane < kCount; lane += hn::Lanes(kTag)) {
        const Vector own = hn::Load(kTag, Row(vertex) + lane);
        Vector nearest = Repeat(kUnreached);
        uint32_t* mask = masks + (backward_.arc_count() - backward_.arcs.offsets[vertex]);
        backward_.ForEachArc(vertex, [&](Vertex from, uint64_t length) {
          const Vector before = hn::Load(kTag, Row(from) + lane);
          nearest = hn::Min(nearest, before);
          --mask;
          *mask = (lane == 0 ? 0 : *mask) |
                  MaskBits(kTag, hn::Eq(hn::Add(before, Repeat(length)), own)) << lane;
        });
        // A vertex that seems unreached, though a predecessor was reached, is too far away.
        overflowed = hn::Or(overflowed, hn::AndNot(hn::Eq(nearest, Repeat(kUnreached)),
                                                   hn::Eq(own, Repeat(kUnreached))));
      }
    }
    return hn::AllFalse(kTag, overflowed);
  }

  bool HasShorterWay(const Lanes& to_sources, Vertex from, Vertex to, uint64_t length) const {
    for (size_t lane = 0; lane < kCount; lane += hn::Lanes(kTag)) {
      const Vector way =
          hn::Add(hn::Load(kTag, to_sources.Row(from) + lane), hn::Load(kTag, Row(to) + lane));
      if (!hn::AllFalse(kTag, hn::Lt(way, Repeat(length)))) return true;
    }
    return false;
  }

 private:
  static constexpr hn::CappedTag<Distance, kCount> kTag{};
  using Vector = hn::Vec<decltype(kTag)>;

  static Distance Capped(uint64_t value) { return std::min<uint64_t>(value, kUnreached); }
  static Vector Repeat(uint64_t value) { return hn::Set(kTag, Capped(value)); }

  Distance* Row(Vertex vertex) const { return distances_ + size_t{vertex} * kCount; }

  // Lowers `row` to `best` where that is less, and says whether it was.
  static bool Lower(Distance* row, Vector best) {
    const Vector old = hn::Load(kTag, row);
    best = hn::Min(best, old);
    hn::Store(best, kTag, row);
    return !hn::AllTrue(kTag, hn::Eq(best, old));
  }

  // Each of these two lists the vertices that it changed, and returns how many.
  size_t Sweep(Vertex* changed, const Context& context) const {
    const uint32_t* offsets = backward_.arcs.offsets.data();
    const Vertex* tails = backward_.arcs.values.data();
    const uint64_t* lengths = backward_.lengths.data();
    const Distance* distances = distances_;
    size_t count = 0;
    for (Vertex vertex = 0, size = backward_.size(); vertex < size && !context.cancelled();
         ++vertex) {
      bool lowered = false;
      for (size_t lane = 0; lane < kCount; lane += hn::Lanes(kTag)) {
        Vector best = Repeat(kUnreached);
        for (size_t arc = offsets[vertex]; arc < offsets[vertex + 1]; ++arc) {
          const Vector before = hn::Load(kTag, distances + tails[arc] * kCount + lane);
          best = hn::Min(best, hn::Add(before, Repeat(lengths[arc])));
        }
        lowered |= Lower(Row(vertex) + lane, best);
      }
      changed[count] = vertex;
      count += lowered ? 1 : 0;
    }
    return count;
  }

  size_t Push(Rows& rows, size_t pushing, size_t& cost, const Context& context) const {
    std::swap(rows.changed, rows.pushing);
    Vertex* changed = rows.changed.data();
    uint8_t* is_changed = rows.is_changed.data();
    size_t count = 0;
    for (size_t i = 0; i < pushing && !context.cancelled(); ++i) {
      const Vertex from = rows.pushing[i];
      cost += kPushCost * (1 + forward_.arcs.degree(from));
      forward_.ForEachArc(from, [&](Vertex to, uint64_t length) {
        bool lowered = false;
        for (size_t lane = 0; lane < kCount; lane += hn::Lanes(kTag)) {
          lowered |=
              Lower(Row(to) + lane, hn::Add(hn::Load(kTag, Row(from) + lane), Repeat(length)));
        }
        const uint8_t listed = is_changed[to];
        is_changed[to] = listed | lowered;
        changed[count] = to;
        count += lowered & ~listed;
      });
    }
    for (size_t i = 0; i < count; ++i) is_changed[changed[i]] = 0;
    return count;
  }

  const WeightedGraph& forward_;
  const WeightedGraph& backward_;
  Distance* const distances_;
};

template <typename Call>
bool WithLanes(size_t lane_bytes, const Rows& rows, const Call& call) {
  if (lane_bytes == 2) return call(Lanes<uint16_t>(rows));
  if (lane_bytes == 4) return call(Lanes<uint32_t>(rows));
  return call(Lanes<uint64_t>(rows));
}

bool Solve(size_t lane_bytes, Rows& rows, Starts starts, const Context& context) {
  return WithLanes(lane_bytes, rows,
                   [&](auto lanes) { return lanes.Solve(rows, starts, context); });
}

bool MarkTightArcs(size_t lane_bytes, const Rows& rows, uint32_t* masks, const Context& context) {
  return WithLanes(lane_bytes, rows,
                   [&](auto lanes) { return lanes.MarkTightArcs(masks, context); });
}

bool HasShorterWay(size_t lane_bytes, const Rows& rows, const Rows& to_sources, Vertex from,
                   Vertex to, uint64_t length) {
  return WithLanes(lane_bytes, rows, [&](auto lanes) {
    return lanes.HasShorterWay(decltype(lanes)(to_sources), from, to, length);
  });
}

}  // namespace
}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::transfers {

HWY_EXPORT(Solve);
HWY_EXPORT(MarkTightArcs);
HWY_EXPORT(HasShorterWay);

namespace {

uint64_t Unreached(size_t lane_bytes) { return (uint64_t{1} << (8 * lane_bytes - 1)) - 1; }

}  // namespace

bool LaneDistances::Use(const WeightedGraph& forward, const WeightedGraph& backward,
                        uint64_t distance) {
  rows_.forward = &forward;
  rows_.backward = &backward;
  rows_.distances.resize(forward.size() * kRowBytes);
  rows_.changed.resize(forward.size() + 1);
  rows_.pushing.resize(forward.size() + 1);
  rows_.is_changed.assign(forward.size(), 0);
  lane_bytes_ = 2;
  while (distance >= Unreached(lane_bytes_)) {
    if (!Widen()) return false;
  }
  return true;
}

bool LaneDistances::Widen() {
  if (lane_bytes_ == sizeof(uint64_t)) return false;
  lane_bytes_ *= 2;
  return true;
}

bool LaneDistances::Solve(std::span<const Start> starts, const Context& context) {
  return HWY_DYNAMIC_DISPATCH(Solve)(lane_bytes_, rows_, starts, context);
}

std::optional<uint64_t> LaneDistances::Distance(size_t lane, Vertex vertex) const {
  uint64_t distance = 0;  // Every target is little-endian.
  std::memcpy(&distance, &rows_.distances[vertex * kRowBytes + lane * lane_bytes_], lane_bytes_);
  if (distance == Unreached(lane_bytes_)) return std::nullopt;
  return distance;
}

bool LaneDistances::MarkTightArcs(uint32_t* masks, const Context& context) const {
  return HWY_DYNAMIC_DISPATCH(MarkTightArcs)(lane_bytes_, rows_, masks, context);
}

bool LaneDistances::HasShorterWay(const LaneDistances& to_sources, Vertex from, Vertex to,
                                  uint64_t length) const {
  return HWY_DYNAMIC_DISPATCH(HasShorterWay)(lane_bytes_, rows_, to_sources.rows_, from, to,
                                             length);
}

}  // namespace kith::transfers
#endif
