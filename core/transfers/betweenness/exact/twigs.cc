#include "core/transfers/betweenness/exact/twigs.h"

#include <algorithm>
#include <array>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/transfers/betweenness/exact/twigs.cc"
#include <hwy/foreach_target.h>  // Before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <size_t kLanes>
struct TwigRows {
  using Tag = hn::CappedTag<uint32_t, std::min<size_t>(kLanes, 16)>;
  static constexpr Tag kTag{};

  // `values`, with 0 in those of the lanes from `first` on that are not in `lanes`.
  HWY_INLINE static hn::Vec<Tag> Only(uint32_t lanes, size_t first, hn::Vec<Tag> values) {
    const auto bits = std::bit_cast<std::array<uint8_t, 8>>(uint64_t{lanes >> first});
    return hn::IfThenElseZero(hn::LoadMaskBits(kTag, bits.data()), values);
  }

  static size_t Hang(std::span<const Twigs::Twig> twigs, const uint32_t* sizes, uint32_t* below) {
    size_t count = 0;
    for (const auto [tail, head, lanes] : twigs) {
      const auto size = hn::Set(kTag, sizes[head]);
      for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(kTag)) {
        const auto whole = hn::Add(hn::Load(kTag, below + head * kLanes + lane), size);
        uint32_t* const sums = below + tail * kLanes + lane;
        hn::Store(hn::Add(hn::Load(kTag, sums), Only(lanes, lane, whole)), kTag, sums);
      }
      count += std::popcount(lanes);
    }
    return count;
  }

  // A twig is on the paths to all that it stands for, but itself.
  HWY_INLINE static uint64_t TakePaths(uint32_t* row, uint32_t size, uint32_t lanes,
                                       const uint32_t* sources) {
    alignas(64) std::array<uint32_t, kLanes> targets;
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(kTag)) {
      const auto others = hn::Add(hn::Load(kTag, row + lane), hn::Set(kTag, size - 1));
      hn::Store(Only(lanes, lane, others), kTag, &targets[lane]);
      hn::Store(hn::Zero(kTag), kTag, row + lane);
    }
    uint64_t paths = 0;
#pragma GCC unroll 1  // Or else GCC unrolls it before it can vectorise it.
    for (size_t lane = 0; lane < kLanes; ++lane) paths += uint64_t{targets[lane]} * sources[lane];
    return paths;
  }

  static void Score(std::span<Twigs::State> states, const uint32_t* sizes, const uint32_t* sources,
                    uint32_t* below, double* scores) {
    for (size_t vertex = 0; vertex < states.size(); ++vertex) {
      const uint64_t paths =
          TakePaths(below + vertex * kLanes, sizes[vertex], states[vertex].cut, sources);
      scores[vertex] += static_cast<double>(static_cast<int64_t>(paths));
      states[vertex] = {};
    }
  }
};

// Adds each twig, with all below it, to what is below its tail. Returns how many, in all lanes.
size_t HangTwigs(size_t lanes, std::span<const Twigs::Twig> twigs, const uint32_t* sizes,
                 uint32_t* below) {
  if (lanes == 32) return TwigRows<32>::Hang(twigs, sizes, below);
  return (lanes == 16 ? TwigRows<16>::Hang : TwigRows<8>::Hang)(twigs, sizes, below);
}

void ScoreTwigs(size_t lanes, std::span<Twigs::State> states, const uint32_t* sizes,
                const uint32_t* sources, uint32_t* below, double* scores) {
  if (lanes == 32) return TwigRows<32>::Score(states, sizes, sources, below, scores);
  (lanes == 16 ? TwigRows<16>::Score : TwigRows<8>::Score)(states, sizes, sources, below, scores);
}

}  // namespace
}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kith::transfers {

HWY_EXPORT(HangTwigs);
HWY_EXPORT(ScoreTwigs);

namespace {

// A sweep over so many arcs costs as much as leaving one twig to a single root's search.
constexpr size_t kArcsPerTwig = 3;

}  // namespace

void Twigs::Use(const RootedRegion& region, size_t lanes) {
  region_ = &region;
  lanes_ = lanes;
  states_.assign(region.size(), {});
  below_.assign(region.size() * lanes, 0);
}

size_t Twigs::Cut(std::span<const Root> batch, const ArcArrays& arcs, Buffer<uint32_t>& masks,
                  const Context& context) {
  left_count_ = Gather(arcs, masks);
  for (size_t lane = 0; lane < batch.size(); ++lane) {
    const auto keep = [&](Vertex vertex) { states_[vertex].cuttable &= ~(uint32_t{1} << lane); };
    region_->ForEachArc(batch[lane], [&](Vertex to, uint64_t /*length*/) { keep(to); });
    for (const Member& member : region_->MembersOf(batch[lane])) keep(member.vertex);
  }
  size_t twigs = 0;
  for (bool pays = true; pays && !context.cancelled();) {
    const size_t cut = Sweep(masks.data());
    twigs += cut;
    pays = cut * kArcsPerTwig > left_count_;
  }
  std::fill_n(masks.begin() + left_count_, ArcArrays::kSpare, 0);
  ListBoughs();
  return twigs;
}

// Lane by lane, reading the rows would miss the cache each time.
void Twigs::ListBoughs() {
  for (Buffer<Bough>& boughs : boughs_) boughs.clear();
  for (Vertex vertex = 0; vertex < states_.size(); ++vertex) {
    const State& state = states_[vertex];
    for (uint32_t lanes = state.has_twigs & ~state.cut; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      boughs_[lane].push_back({vertex, below_[vertex * lanes_ + lane]});
    }
  }
}

// Keeps the arcs that are tight in any lane, and returns how many.
size_t Twigs::Gather(const ArcArrays& arcs, Buffer<uint32_t>& masks) {
  const size_t count = region_->forward.arc_count();
  const size_t room =
      count - std::count(masks.begin(), masks.begin() + count, 0) + ArcArrays::kSpare;
  if (left_.tails.size() < room)
    left_ = {Buffer<Vertex>(room + room / 8), Buffer<Vertex>(room + room / 8)};
  Vertex* const tails = left_.tails.data();
  Vertex* const heads = left_.heads.data();
  size_t kept = 0;
  for (size_t arc = 0; arc < count; ++arc) {
    const uint32_t mask = masks[arc];
    tails[kept] = arcs.tails[arc];
    heads[kept] = arcs.heads[arc];
    masks[kept] = mask;
    kept += mask != 0 ? 1 : 0;
  }
  uint32_t once = 0;
  uint32_t twice = 0;
  for (size_t arc = 0; arc < kept; ++arc) {
    const uint32_t same_head = -static_cast<uint32_t>(arc > 0 && heads[arc] == heads[arc - 1]);
    once &= same_head;
    twice = (twice & same_head) | (once & masks[arc]);
    once |= masks[arc];
    states_[heads[arc]].cuttable = once & ~twice;
    states_[tails[arc]].blocked |= masks[arc] & -static_cast<uint32_t>(heads[arc] < tails[arc]);
  }
  return kept;
}

// Goes once through the arcs that are left, and returns how many twigs it cut. When it comes to a
// head, that is blocked by its arcs out that are still to come, and by those that were just left.
// Vertices with few arcs in come first and tend to be far from the roots, so most go at once.
size_t Twigs::Sweep(uint32_t* masks) {
  Vertex* const tails = left_.tails.data();
  Vertex* const heads = left_.heads.data();
  State* const states = states_.data();
  std::array<Twig, 256> twigs;
  size_t cut = 0;
  size_t kept = 0;
  Vertex previous = kOutside;
  uint32_t blocked = 0;
  for (size_t arc = 0; arc < left_count_;) {
    Twig* next = twigs.data();
    for (const size_t end = std::min(left_count_, arc + twigs.size()); arc < end; ++arc) {
      const Vertex tail = tails[arc];
      const Vertex head = heads[arc];
      State& state = states[head];
      blocked = (blocked & -static_cast<uint32_t>(head == previous)) | state.blocked;
      previous = head;
      const uint32_t lanes = masks[arc] & state.cuttable & ~blocked;
      const uint32_t rest = masks[arc] & ~lanes;
      state.blocked = 0;
      state.cut |= lanes;
      states[tail].blocked |= rest;
      states[tail].has_twigs |= lanes;
      *next = {tail, head, lanes};
      next += lanes != 0 ? 1 : 0;
      tails[kept] = tail;
      heads[kept] = head;
      masks[kept] = rest;
      kept += rest != 0 ? 1 : 0;
    }
    cut += HWY_DYNAMIC_DISPATCH(HangTwigs)(lanes_, {twigs.data(), next}, region_->sizes().data(),
                                           below_.data());
  }
  left_count_ = kept;
  return cut;
}

void Twigs::Finish(std::span<const Root> roots, std::span<double> scores) {
  std::array<uint32_t, kMostLanes> sources{};
  for (size_t lane = 0; lane < roots.size(); ++lane) sources[lane] = roots[lane].sources;
  HWY_DYNAMIC_DISPATCH(ScoreTwigs)
  (lanes_, states_, region_->sizes().data(), sources.data(), below_.data(), scores.data());
}

}  // namespace kith::transfers
#endif
