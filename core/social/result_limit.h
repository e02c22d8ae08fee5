#pragma once

#include <cstdint>

namespace kith::social {

// The largest k of any query. Below 1 or above this, a query is INVALID_ARGUMENT.
inline constexpr int64_t kMostResults = 100'000;

}  // namespace kith::social
