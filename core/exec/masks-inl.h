// Work with vector masks. Include it after highway.h: it is compiled once for each SIMD target.
#if defined(KITH_CORE_EXEC_MASKS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef KITH_CORE_EXEC_MASKS_INL_H_
#undef KITH_CORE_EXEC_MASKS_INL_H_
#else
#define KITH_CORE_EXEC_MASKS_INL_H_  // NOLINT(readability-identifier-naming)
#endif

#include <hwy/highway.h>

#include <array>
#include <cstdint>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace kith::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Bit i is lane i of a mask of at most 32 lanes.
template <typename Tag>
HWY_INLINE uint32_t MaskBits(Tag tag, hn::Mask<Tag> mask) {
  std::array<uint8_t, 8> bytes;
  hn::StoreMaskBits(tag, mask, bytes.data());
  uint32_t bits = 0;
  // Reading more bytes than were stored would stall the processor.
  std::memcpy(&bits, bytes.data(), (hn::MaxLanes(Tag()) + 7) / 8);
  return bits;
}

// For each mask of eight lanes, the lanes that it selects.
inline constexpr auto kSelectedLanes = [] {
  std::array<std::array<uint8_t, 8>, 256> table{};
  for (size_t mask = 0; mask < table.size(); ++mask) {
    for (uint8_t lane = 0, count = 0; lane < 8; ++lane) {
      if ((mask >> lane & 1) != 0) table[mask][count++] = lane;
    }
  }
  return table;
}();

// Moves the selected 32-bit lanes to the front. Without AVX-512, Highway 1.0's Compress looks them
// up in a table that GCC copies to the stack at each call, which makes it many times slower.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> Pack(Tag tag, hn::Vec<Tag> vector, hn::Mask<Tag> keep) {
  if constexpr (hn::MaxLanes(Tag()) == 4 || hn::MaxLanes(Tag()) == 8) {
    const uint8_t* lanes = kSelectedLanes[MaskBits(tag, keep)].data();
    const auto indices = hn::PromoteTo(tag, hn::LoadU(hn::Rebind<uint8_t, Tag>(), lanes));
    return hn::TableLookupLanes(vector, hn::IndicesFromVec(tag, indices));
  } else {
    return hn::Compress(vector, keep);
  }
}

}  // namespace kith::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
