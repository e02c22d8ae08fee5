#include "core/transfers/betweenness/estimate/share_bounds.h"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>

namespace kith::transfers {
namespace {

// Plain doubles are fast, and the same on every processor.
constexpr boost::math::policies::policy<boost::math::policies::promote_double<false>> kInDoubles;

}  // namespace

ShareBounds BoundShare(uint64_t hits, uint64_t trials, double risk) {
  const auto yes = static_cast<double>(hits);
  const auto no = static_cast<double>(trials - hits);
  return {hits == 0 ? 0 : boost::math::ibeta_inv(yes, no + 1, risk, kInDoubles),
          hits == trials ? 1 : boost::math::ibetac_inv(yes + 1, no, risk, kInDoubles)};
}

// The normal approximation, with the largest variance within the tolerance.
double TrialsFor(double share, double tolerance, double risk) {
  const double worst = std::clamp(0.5, share - tolerance, share + tolerance);
  const double spread = boost::math::erfc_inv(2 * risk, kInDoubles) / tolerance;
  return 2 * spread * spread * worst * (1 - worst) + 1 / tolerance;
}

}  // namespace kith::transfers
