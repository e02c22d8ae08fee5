// Parallel loops on the calling thread's WorkerPool. They may nest.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "core/exec/memory_budget.h"
#include "core/exec/worker_pool.h"

namespace kith {

// Calls `body(begin, end, worker)` for the pieces of [0, count), each `grain` long but the last.
// Pieces are handed out in ascending order. `worker` is below `workers`, and no two calls with
// the same `worker` overlap, so it can index scratch space. After an exception, no further piece
// is started.
template <typename Body>
void ParallelRanges(size_t count, size_t grain, int workers, const Body& body) {
  const size_t pieces = (count + grain - 1) / grain;
  std::atomic<size_t> next = 0;
  RunWorkers(static_cast<int>(std::min<size_t>(pieces, workers)), [&](int worker) {
    try {
      for (size_t piece = next++; piece < pieces; piece = next++) {
        body(piece * grain, std::min(count, (piece + 1) * grain), worker);
      }
    } catch (...) {
      next = pieces;
      throw;
    }
  });
}

// The same on all of the pool's workers.
template <typename Body>
void ParallelRanges(size_t count, size_t grain, const Body& body) {
  ParallelRanges(count, grain, WorkerCount(), body);
}

// How many workers of `bytes_each` the memory budget has room for, beside `shared_bytes` more: from
// 1 to WorkerCount().
inline int WorkersThatFit(uint64_t shared_bytes, uint64_t bytes_each) {
  const uint64_t left = MemoryLeft();
  const uint64_t room = left - std::min(left, shared_bytes);
  return static_cast<int>(std::clamp<uint64_t>(room / (bytes_each + 1), 1, WorkerCount()));
}

// Calls `body(i)` for each i in [0, count), `grain` at a time.
template <typename Body>
void ParallelFor(size_t count, size_t grain, const Body& body) {
  ParallelRanges(count, grain, [&](size_t begin, size_t end, int /*worker*/) {
    for (size_t i = begin; i < end; ++i) body(i);
  });
}

// Calls each of `tasks`, in parallel.
template <typename... Tasks>
void ParallelInvoke(const Tasks&... tasks) {
  const std::array<absl::FunctionRef<void()>, sizeof...(Tasks)> all = {tasks...};
  ParallelFor(all.size(), 1, [&](size_t i) { all[i](); });
}

}  // namespace kith
