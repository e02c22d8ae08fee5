// The API's fixed limits. The adjustable ones are in options.h.
#pragma once

#include <cstddef>

namespace kith::server {

// For requests and responses alike: what a gRPC client accepts by default.
inline constexpr size_t kMostMessageBytes = size_t{4} << 20;
// For the answer to one social query or check; leaves room in a message for what surrounds it.
inline constexpr size_t kMostAnswerBytes = 4'000'000;
inline constexpr int kMostQueriesInRequest = 10'000;
inline constexpr int kMostTransfersInAppend = 100'000;
// The cycles that Check and Watch list for one transfer, unless the request has a limit.
inline constexpr int kUsualCyclesForATransfer = 1000;

// Long results are cut into messages of about this size.
inline constexpr size_t kUsualMessageBytes = size_t{256} << 10;

}  // namespace kith::server
