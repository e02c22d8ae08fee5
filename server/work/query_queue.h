#pragma once

#include <atomic>
#include <functional>
#include <utility>

#include "core/status.h"

namespace kith::server {

// A WorkerPool or a TaskQueue, with a bound on the queries that wait for it. Thread-safe.
template <typename Pool>
class QueryQueue {
 public:
  QueryQueue(int threads, int capacity) : capacity_(capacity), pool_(threads) {}

  // Queues `query`, or returns RESOURCE_EXHAUSTED if `capacity` others have not started yet.
  absl::Status Submit(std::function<void()> query) {
    if (++waiting_ > capacity_) {
      --waiting_;
      return ResourceExhausted("the server's queue is full (--max-queue {}); try again later",
                               capacity_);
    }
    pool_.Submit([this, run = std::move(query)] {
      --waiting_;
      run();
    });
    return absl::OkStatus();
  }

  int waiting() const { return waiting_; }

  // For work that is bounded in another way.
  Pool& pool() { return pool_; }

 private:
  const int capacity_;
  std::atomic<int> waiting_ = 0;
  Pool pool_;
};

}  // namespace kith::server
