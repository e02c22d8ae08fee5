// Include this after highway.h: it is compiled once for each SIMD target.
#if defined(KITH_CORE_TRANSFERS_BETWEENNESS_EXACT_ROW_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef KITH_CORE_TRANSFERS_BETWEENNESS_EXACT_ROW_INL_H_
#undef KITH_CORE_TRANSFERS_BETWEENNESS_EXACT_ROW_INL_H_
#else
#define KITH_CORE_TRANSFERS_BETWEENNESS_EXACT_ROW_INL_H_  // NOLINT(readability-identifier-naming)
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>
#include <cstring>

#include "core/exec/masks-inl.h"

// A loop over the vectors of a row. Unrolled, it keeps them in registers.
#define KITH_EACH_PART _Pragma("GCC unroll 16") for (size_t part = 0; part < kParts; ++part)

HWY_BEFORE_NAMESPACE();
namespace kith::transfers::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// `kCount` doubles, in as many vectors as the target needs. Every operation gives the same bits on
// every target. In a set of lanes, bit i is lane i.
template <size_t kCount>
class Row {
 public:
  HWY_INLINE Row() : Row(0) {}
  HWY_INLINE explicit Row(double each) { KITH_EACH_PART parts_[part] = hn::Set(kTag, each); }

  HWY_INLINE static Row Load(const double* from) {
    Row row;
    KITH_EACH_PART row.parts_[part] = hn::LoadU(kTag, from + part * kWidth);
    return row;
  }
  HWY_INLINE void Store(double* to) const {
    KITH_EACH_PART hn::StoreU(parts_[part], kTag, to + part * kWidth);
  }

  HWY_INLINE Row operator+(Row other) const {
    KITH_EACH_PART other.parts_[part] = hn::Add(parts_[part], other.parts_[part]);
    return other;
  }
  HWY_INLINE Row operator-(Row other) const {
    KITH_EACH_PART other.parts_[part] = hn::Sub(parts_[part], other.parts_[part]);
    return other;
  }
  HWY_INLINE Row operator*(Row other) const {
    KITH_EACH_PART other.parts_[part] = hn::Mul(parts_[part], other.parts_[part]);
    return other;
  }
  HWY_INLINE Row operator/(Row other) const {
    KITH_EACH_PART other.parts_[part] = hn::Div(parts_[part], other.parts_[part]);
    return other;
  }

  // With 0 in the other lanes.
  HWY_INLINE Row Only(uint32_t lanes) const {
    Row row;
    KITH_EACH_PART row.parts_[part] = hn::IfThenElseZero(MaskOf(lanes, part), parts_[part]);
    return row;
  }
  // With `lanes` taken from `other`.
  HWY_INLINE Row With(uint32_t lanes, Row other) const {
    KITH_EACH_PART other.parts_[part] =
        hn::IfThenElse(MaskOf(lanes, part), other.parts_[part], parts_[part]);
    return other;
  }
  // The lanes that are above 0.
  HWY_INLINE uint32_t Positive() const {
    uint32_t lanes = 0;
    KITH_EACH_PART lanes |=
        kith::HWY_NAMESPACE::MaskBits(kTag, hn::Gt(parts_[part], hn::Zero(kTag)))
        << (part * kWidth);
    return lanes;
  }

  // Adds the upper half to the lower until one lane is left.
  HWY_INLINE double Sum() const {
    Row row = *this;
#pragma GCC unroll 4
    for (size_t half = kParts / 2; half > 0; half /= 2) {
      KITH_EACH_PART if (part < half) row.parts_[part] =
          hn::Add(row.parts_[part], row.parts_[part + half]);
    }
    return SumOfHalves(kTag, row.parts_[0]);
  }

 private:
  using Tag = hn::CappedTag<double, 8>;
  static constexpr Tag kTag{};
  static constexpr size_t kWidth = hn::MaxLanes(Tag());
  static constexpr size_t kParts = kCount / kWidth;

  // For each set of a vector's lanes, a vector with all the bits of those lanes set.
  alignas(64) static constexpr auto kMasks = [] {
    std::array<uint64_t, (kWidth << kWidth)> masks{};
    for (size_t i = 0; i < masks.size(); ++i) masks[i] = -uint64_t{i / kWidth >> i % kWidth & 1};
    return masks;
  }();

  HWY_INLINE static hn::Mask<Tag> MaskOf(uint32_t lanes, size_t part) {
    const std::array<uint8_t, 8> bits = {
        static_cast<uint8_t>(lanes >> (part * kWidth) & ((1U << kWidth) - 1))};
    if constexpr (kWidth == 8) return hn::LoadMaskBits(kTag, bits.data());
    const auto mask = hn::Load(hn::RebindToUnsigned<Tag>(), &kMasks[bits[0] * kWidth]);
    return hn::MaskFromVec(hn::BitCast(kTag, mask));
  }

  template <typename Whole>
  HWY_INLINE static double SumOfHalves([[maybe_unused]] Whole whole, hn::Vec<Whole> vector) {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (hn::MaxLanes(Whole()) > 1) {
      const hn::Half<Whole> half;
      return SumOfHalves(half, hn::Add(hn::LowerHalf(half, vector), hn::UpperHalf(half, vector)));
    }
#endif
    return hn::GetLane(vector);
  }

  // On ARM, the constructor of a std::array could not call that of a vector.
  hn::Vec<Tag> parts_[kParts];  // NOLINT(modernize-avoid-c-arrays)
};

}  // namespace kith::transfers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
