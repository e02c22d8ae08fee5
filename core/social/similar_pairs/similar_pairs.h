// Query 3: the pairs of persons in a place who share the most interests and are a few hops apart.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <string>
#include <vector>

#include "core/exec/context.h"
#include "core/social/network.h"
#include "core/social/result_limit.h"

namespace kith::social {

struct PairQuery {
  int64_t k = 0;
  int64_t max_hops = 0;  // Through the whole network.
  std::string place;     // Every place with this name counts, and so does any place inside one.
};

struct SimilarPair {
  uint64_t lower_id = 0;
  uint64_t higher_id = 0;
  uint32_t common_interests = 0;

  bool operator==(const SimilarPair&) const = default;
};

struct PairResult {
  std::vector<SimilarPair> pairs;  // At most k, by descending common interests and then by ids.
};

// Fails with INVALID_ARGUMENT for k outside [1, kMostResults] or negative hops, NOT_FOUND for an
// unknown place, and FAILED_PRECONDITION for a missing table. Runs in parallel. At worst quadratic
// in the number of persons in the place; memory is linear.
absl::StatusOr<PairResult> MostSimilarPairs(const Network& network, const PairQuery& query,
                                            Context& context);

}  // namespace kith::social
