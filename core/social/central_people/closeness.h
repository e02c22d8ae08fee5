#pragma once

#include <algorithm>
#include <cstdint>

#include "core/social/central_people/subgraph.h"

namespace kith::social {

// A member's closeness, but for the factor that all members share: (reached - 1)² / distance_sum.
struct Closeness {
  Member member;
  uint32_t reached;
  uint64_t distance_sum;

  // Whether this ranks first. Both factors of a cross product are below 2^64, since `reached` is
  // below 2^32, so it is exact in 128 bits.
  bool operator<(const Closeness& other) const {
    const __uint128_t mine = __uint128_t{numerator()} * other.denominator();
    const __uint128_t theirs = __uint128_t{other.numerator()} * denominator();
    return mine != theirs ? mine > theirs : member < other.member;
  }

  uint64_t numerator() const { return uint64_t{reached - 1} * (reached - 1); }
  // The sum is 0 only for a member with no friend, whose numerator is 0 too.
  uint64_t denominator() const { return std::max<uint64_t>(distance_sum, 1); }
};

}  // namespace kith::social
