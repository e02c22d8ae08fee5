// Query 1: the fewest hops between two persons, over friendships with enough replies.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <vector>

#include "core/exec/context.h"
#include "core/social/network.h"

namespace kith::social {

struct PathQuery {
  uint64_t from_id = 0;
  uint64_t to_id = 0;
  // A friendship counts if each of the two wrote more than this many replies to the other. At -1
  // every friendship counts.
  int64_t reply_threshold = -1;
};

struct PathResult {
  // One shortest path, both ends included; always the same one. Empty if there is none.
  std::vector<uint64_t> person_ids;

  // -1 if there is no path.
  int64_t hops() const { return static_cast<int64_t>(person_ids.size()) - 1; }
};

// Fails with INVALID_ARGUMENT for a threshold below -1, NOT_FOUND for an unknown person, and
// FAILED_PRECONDITION for a missing table. At worst linear in the number of friendships.
absl::StatusOr<PathResult> ShortestPath(const Network& network, const PathQuery& query,
                                        Context& context);

}  // namespace kith::social
