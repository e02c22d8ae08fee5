#pragma once

#include <cstdint>

#include "core/exec/buffer.h"
#include "core/transfers/betweenness/folding.h"
#include "core/transfers/betweenness/region.h"

namespace kith::transfers {

// What searches from the roots in one region read, and what they add to.
struct SearchTally {
  const Folding& folding;
  const Region& region;
  Buffer<uint32_t>& reach;  // By root, for Folding::PathsUpTheTrees. Shared between workers.
  Buffer<double> scores;    // By vertex.
};

}  // namespace kith::transfers
