// The part of a ledger that can lie on a cycle, laid out for one query's search.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/cycles/step_code.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// A position in `Arcs::steps.values`: one pair of accounts, however many transfers it has.
using Arc = uint32_t;

// Arrays that vector loads and stores touch have this many spare elements at the end.
inline constexpr size_t kPadding = 32;

// The first and last time of an arc's transfers, in ticks of 2^HopGraph::tick_bits units.
struct Period {
  uint32_t first;
  uint32_t last;
};

// The graph as seen walking along the transfers, or walking against them.
struct Arcs {
  bool backward = false;
  Adjacency<Step> steps;   // Each list ascends.
  Buffer<Period> periods;  // For each arc, under time rules.
};

struct HopGraph {
  StepCode code;
  Arcs forward;
  Arcs backward;
  int tick_bits = 0;
  std::vector<uint8_t> may_start;  // From ScreenStarts. If empty, any account may.

  size_t account_count() const { return forward.steps.size(); }
};

// Keeps the ledger's account numbers. Leaves out arcs between strongly connected components.
absl::StatusOr<HopGraph> BuildHopGraph(const Ledger& ledger, const Rules& rules,
                                       const Context& context);

}  // namespace kith::transfers
