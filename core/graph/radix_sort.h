#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <numeric>

#include "core/exec/buffer.h"

namespace kith {

// Sorts fewer than 2^32 `items` by the unsigned `key(item)`, keeping equal ones in order. Makes one
// pass for each 11 bits in which the keys differ. `scratch` is only there to be reused.
template <typename T, typename Key>
void RadixSort(Buffer<T>& items, Buffer<T>& scratch, const Key& key) {
  constexpr int kMostDigitBits = 11;
  uint64_t differing = 0;
  for (const T& item : items) differing |= key(item) ^ key(items[0]);
  if (differing == 0) return;
  const int key_bits = static_cast<int>(std::bit_width(differing));
  const int passes = (key_bits + kMostDigitBits - 1) / kMostDigitBits;
  const int digit_bits = (key_bits + passes - 1) / passes;
  const uint64_t mask = (uint64_t{1} << digit_bits) - 1;

  scratch.resize(items.size());
  std::array<uint32_t, 1 << kMostDigitBits> next;
  for (int shift = 0; shift < key_bits; shift += digit_bits) {
    std::fill_n(next.begin(), mask + 1, 0);
    for (const T& item : items) ++next[key(item) >> shift & mask];
    std::exclusive_scan(next.begin(), next.begin() + mask + 1, next.begin(), uint32_t{0});
    for (const T& item : items) scratch[next[key(item) >> shift & mask]++] = item;
    items.swap(scratch);
  }
}

}  // namespace kith
