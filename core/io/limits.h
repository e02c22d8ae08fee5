// The largest input that is read.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/status.h"

namespace kith::io {

inline constexpr size_t kMaxRowBytes = size_t{1} << 20;
inline constexpr size_t kMaxColumns = 16'384;
inline constexpr uint64_t kMaxTableBytes = uint64_t{256} << 30;
inline constexpr uint64_t kMaxLines = UINT32_MAX;
inline constexpr size_t kMaxTextFileBytes = size_t{1} << 30;  // For files that are read whole.

inline absl::Status RowTooLong() {
  return ResourceExhausted("a line is longer than the limit of {} MiB", kMaxRowBytes >> 20);
}

}  // namespace kith::io
