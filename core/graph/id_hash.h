#pragma once

#include <cstdint>

namespace kith {

// Spreads ids over the high bits of the result, whatever pattern they follow. Not for secrets.
constexpr uint64_t HashId(uint64_t id) {
  constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  const uint64_t product = id * kGoldenRatio;
  return (product ^ product >> 32) * kGoldenRatio;
}

}  // namespace kith
