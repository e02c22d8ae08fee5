// Query 4: the persons with the highest closeness among the members of the forums on a tag.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <string>
#include <vector>

#include "core/exec/context.h"
#include "core/social/network.h"
#include "core/social/result_limit.h"

namespace kith::social {

struct CentralityQuery {
  int64_t k = 0;
  std::string tag;  // Every tag with this name counts.
};

struct CentralPerson {
  uint64_t id = 0;
  // (reached - 1)² / ((members - 1) · distance_sum), or 0 where the divisor is. The order of the
  // results comes from the exact fraction, not from this rounded value.
  double closeness = 0;
  uint32_t reached = 0;  // The size of the person's component, themselves included.
  uint64_t distance_sum = 0;

  bool operator==(const CentralPerson&) const = default;
};

struct CentralityResult {
  uint32_t members = 0;               // The size of the subgraph.
  std::vector<CentralPerson> people;  // At most k, by descending closeness and then by id.
};

// Fails with INVALID_ARGUMENT for k outside [1, kMostResults], NOT_FOUND for an unknown tag, and
// FAILED_PRECONDITION for a missing table. Runs in parallel. At worst, where all members are about
// equally central, it searches the subgraph from each of them.
absl::StatusOr<CentralityResult> MostCentralPeople(const Network& network,
                                                   const CentralityQuery& query, Context& context);

}  // namespace kith::social
