#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/exec/prefetch.h"
#include "core/graph/adjacency.h"

namespace kith {

// For a loop that reads the lists of `keys` in turn and has come to `keys[i]`: asks the processor
// for those it will need next, which lie far apart in memory.
template <typename Value>
void PrefetchLists(const Adjacency<Value>& lists, std::span<const uint32_t> keys, size_t i) {
  constexpr size_t kAhead = 6;
  constexpr size_t kLines = 4;
  if (i + 2 * kAhead < keys.size()) Prefetch(&lists.offsets[keys[i + 2 * kAhead]]);
  for (size_t next = i == 0 ? 0 : i + kAhead; next <= i + kAhead && next < keys.size(); ++next) {
    const std::span<const Value> list = lists[keys[next]];
    for (size_t line = 0; line < kLines; ++line) {
      Prefetch(list.data() + std::min(list.size(), line * 64 / sizeof(Value)));
    }
  }
}

}  // namespace kith
