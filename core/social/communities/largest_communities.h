// Query 2: the interests with the largest connected communities.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <string>
#include <vector>

#include "core/exec/context.h"
#include "core/social/network.h"
#include "core/social/result_limit.h"

namespace kith::social {

struct CommunityQuery {
  int64_t k = 0;
  int32_t born_on_or_after = 0;  // In days since 1970-01-01.
};

struct Community {
  std::string tag;
  // The size of the largest connected component among those who have the interest and are young
  // enough.
  uint32_t range = 0;

  bool operator==(const Community&) const = default;
};

struct CommunityResult {
  std::vector<Community> communities;  // At most k, by descending range and then by name.
};

// Fails with INVALID_ARGUMENT for k outside [1, kMostResults], and FAILED_PRECONDITION for a
// missing table. One partial scan of an index built at load.
absl::StatusOr<CommunityResult> LargestCommunities(const Network& network,
                                                   const CommunityQuery& query, Context& context);

}  // namespace kith::social
