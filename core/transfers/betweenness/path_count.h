#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace kith::transfers {

// A number of paths, as mantissa * 2^(256 * scale). No graph can overflow it.
class PathCount {
 public:
  static PathCount One() { return {1, 0}; }
  PathCount() = default;

  bool zero() const { return mantissa_ == 0; }

  void operator+=(const PathCount& other) {
    const int32_t common = std::max(scale_, other.scale_);
    *this = {In(common) + other.In(common), common};
  }
  PathCount operator*(const PathCount& other) const {
    return {mantissa_ * other.mantissa_, scale_ + other.scale_};
  }
  // This over `whole`, which is no smaller.
  double ShareOf(const PathCount& whole) const { return In(whole.scale_) / whole.mantissa_; }

 private:
  static constexpr int kScaleBits = 256;
  static constexpr double kScaleStep = 0x1p256;

  PathCount(double mantissa, int32_t scale) : mantissa_(mantissa), scale_(scale) {
    if (mantissa_ < kScaleStep) return;
    mantissa_ /= kScaleStep;
    ++scale_;
  }

  // The mantissa in the units of a scale that is no lower.
  double In(int32_t scale) const {
    if (scale == scale_) return mantissa_;
    return std::ldexp(mantissa_, -kScaleBits * std::min(scale - scale_, 8));
  }

  double mantissa_ = 0;
  int32_t scale_ = 0;
};

}  // namespace kith::transfers
