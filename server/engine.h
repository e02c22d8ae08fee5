#pragma once

#include <absl/status/statusor.h>

#include <atomic>
#include <memory>
#include <optional>

#include "core/exec/task_queue.h"
#include "core/exec/worker_pool.h"
#include "server/data/store.h"
#include "server/live/watchers.h"
#include "server/options.h"
#include "server/stopwatch.h"
#include "server/work/job_table.h"
#include "server/work/open_streams.h"
#include "server/work/query_queue.h"

namespace kith::server {

enum class Phase { kLoading, kServing, kDraining };

// What all calls share: the data, and the threads that work on it. Each class of work has its own
// threads, so none queues behind a slower one. Thread-safe.
struct Engine {
  Engine(const DataOptions& data, const WorkOptions& work);
  ~Engine();

  // The graph for a new call to use until it ends. UNAVAILABLE unless the server is serving, and
  // FAILED_PRECONDITION if it was started without that graph.
  absl::StatusOr<std::shared_ptr<const LoadedNetwork>> PinNetwork() const;
  absl::StatusOr<std::shared_ptr<const LoadedLedger>> PinLedger() const;
  absl::StatusOr<Appender*> PinJournal() const;

  const int threads;
  const Stopwatch uptime;
  std::atomic<Phase> phase = Phase::kLoading;

  OpenStreams streams;
  QueryQueue<TaskQueue> lookups;  // Paths and interests, which take microseconds.
  QueryQueue<WorkerPool>
      searches;   // Checks, pairs, central people and batches, which may take far longer.
  JobTable jobs;  // Cycles and betweenness, which may take hours.
  std::optional<Watchers> watchers;  // Only with a journal.
  Store store;
};

}  // namespace kith::server
