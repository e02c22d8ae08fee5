#pragma once

namespace kith {

// Starts to load the cache line at `address`. The empty assembly keeps GCC from deleting a loop or
// a function that does nothing else.
inline void Prefetch(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

}  // namespace kith
