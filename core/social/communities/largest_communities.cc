// The steps of all tags already stand in the order of the answer (range_steps.h), so the answer is
// the first k of them that hold on the date.
#include "core/social/communities/largest_communities.h"

#include <algorithm>
#include <span>

#include "core/status.h"

namespace kith::social {

absl::StatusOr<CommunityResult> LargestCommunities(const Network& network,
                                                   const CommunityQuery& query, Context& context) {
  KITH_RETURN_IF_ERROR(CheckResultCount(query.k));
  KITH_RETURN_IF_ERROR(network.availability.communities);
  KITH_RETURN_IF_ERROR(context.status());

  CommunityResult result;
  const RangeSteps& index = network.range_steps;
  for (size_t block = 0; block < index.blocks.size(); ++block) {
    if (!index.blocks[block].Contains(query.born_on_or_after)) continue;
    const size_t end = std::min(index.steps.size(), (block + 1) * RangeSteps::kBlockSize);
    for (size_t i = block * RangeSteps::kBlockSize; i < end; ++i) {
      const RangeStep& step = index.steps[i];
      if (!step.dates.Contains(query.born_on_or_after)) continue;
      result.communities.push_back({std::string(network.tags[step.tag]), step.range});
      if (std::ssize(result.communities) == query.k) return result;
    }
  }
  return result;
}

}  // namespace kith::social
