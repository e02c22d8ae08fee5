// The four social queries, from request to response. Each computes on the calling thread's pool.
#pragma once

#include <absl/status/status.h>

#include "core/exec/context.h"
#include "core/social/network.h"
#include "kith/v1/social.pb.h"

namespace kith::server {

// These leave the response's `data` unset, and fail rather than exceed kMostAnswerBytes.
absl::Status Answer(const social::Network& network, const v1::FindPathRequest& request,
                    Context& context, v1::FindPathResponse& response);
absl::Status Answer(const social::Network& network, const v1::RankInterestsRequest& request,
                    Context& context, v1::RankInterestsResponse& response);
absl::Status Answer(const social::Network& network, const v1::FindSimilarPairsRequest& request,
                    Context& context, v1::FindSimilarPairsResponse& response);
absl::Status Answer(const social::Network& network, const v1::RankCentralPeopleRequest& request,
                    Context& context, v1::RankCentralPeopleResponse& response);

// Any of the four, as a batch holds it.
absl::Status Answer(const social::Network& network, const v1::Query& query, Context& context,
                    v1::Answer& answer);

}  // namespace kith::server
