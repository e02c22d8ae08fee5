#pragma once

#include <absl/status/status.h>

#include <atomic>
#include <functional>

#include "core/exec/worker_pool.h"

namespace kith::server {

// A worker pool with a bound on the queries that wait for it. Thread-safe.
class QueryQueue {
 public:
  QueryQueue(int threads, int capacity) : capacity_(capacity), pool_(threads) {}

  // Queues `query`, or returns RESOURCE_EXHAUSTED if `capacity` others have not started yet.
  absl::Status Submit(std::function<void()> query);

  int waiting() const { return waiting_; }

  // For work that is bounded in another way.
  WorkerPool& pool() { return pool_; }

 private:
  const int capacity_;
  std::atomic<int> waiting_ = 0;
  WorkerPool pool_;
};

}  // namespace kith::server
