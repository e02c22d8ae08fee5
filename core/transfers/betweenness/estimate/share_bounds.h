#pragma once

#include <cstdint>

namespace kith::transfers {

struct ShareBounds {
  double low = 0;
  double high = 1;
};

// Bounds on the chance of something that came up in `hits` of a fixed number of independent
// `trials`. Each is wrong with a probability of at most `risk`, and no narrower ones can promise
// that (Clopper and Pearson, "The use of confidence or fiducial limits", 1934).
ShareBounds BoundShare(uint64_t hits, uint64_t trials, double risk);

// About how many trials bring both bounds within `tolerance` of a share that is near `share`.
double TrialsFor(double share, double tolerance, double risk);

}  // namespace kith::transfers
