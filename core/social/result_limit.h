#pragma once

#include <cstdint>

#include "core/status.h"

namespace kith::social {

// The largest k of any query.
inline constexpr int64_t kMostResults = 100'000;

inline absl::Status CheckResultCount(int64_t k) {
  if (k >= 1 && k <= kMostResults) return absl::OkStatus();
  return InvalidArgument("k must be from 1 to {}, not {}", kMostResults, k);
}

}  // namespace kith::social
