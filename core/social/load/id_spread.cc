#include "core/social/load/id_spread.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace kith::social {

ExactDivisor::ExactDivisor(uint64_t divisor) : divisor_(divisor) {
  if (divisor == 0) return;
  shift_ = std::countr_zero(divisor);
  largest_quotient_ = UINT64_MAX / divisor;
  // Newton's iteration doubles the number of correct bits each time.
  const uint64_t odd = divisor >> shift_;
  while (odd * inverse_ != 1) inverse_ *= 2 - odd * inverse_;
}

void IdSpread::Add(std::span<const uint64_t> ids) {
  if (ids.empty()) return;
  uint64_t lowest = count_ == 0 ? ids[0] : lowest_;
  uint64_t highest = highest_;
  ExactDivisor stride = stride_;
  for (const uint64_t id : ids) {
    const uint64_t new_lowest = std::min(lowest, id);
    const uint64_t distance = std::max(lowest, id) - new_lowest;
    if (!stride.Divides(distance)) [[unlikely]]
      stride = ExactDivisor(std::gcd(stride.divisor(), distance));
    lowest = new_lowest;
    highest = std::max(highest, id);
  }
  count_ += ids.size();
  lowest_ = lowest;
  highest_ = highest;
  stride_ = stride;
}

void IdSpread::Merge(const IdSpread& other) {
  if (other.count_ == 0) return;
  Add(std::array{other.lowest_, other.highest_});
  count_ += other.count_ - 2;
  stride_ = ExactDivisor(std::gcd(stride_.divisor(), other.stride_.divisor()));
}

}  // namespace kith::social
