#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/status/status.h>

#include <cstddef>
#include <memory>
#include <mutex>

#include "server/work/stream.h"

namespace kith::server {

// The streaming calls in progress. Each holds bounded memory, so a bound on their number bounds
// the whole. Thread-safe.
class OpenStreams {
 public:
  OpenStreams(int capacity, double stall_seconds)
      : capacity_(capacity), stall_seconds_(stall_seconds) {}

  // RESOURCE_EXHAUSTED if `capacity` are open.
  absl::Status Add(std::shared_ptr<Stream> stream);
  void Remove(const Stream& stream);

  // Ticks each stream. Returns how many were aborted because their clients had stalled.
  int Tick();

 private:
  const size_t capacity_;
  const double stall_seconds_;
  std::mutex mutex_;
  absl::flat_hash_set<std::shared_ptr<Stream>> streams_;
};

}  // namespace kith::server
