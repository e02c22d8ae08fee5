// The long computations of a server: which are running, and whether another may start.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "core/exec/context.h"
#include "core/exec/worker_pool.h"
#include "server/stopwatch.h"

namespace kith::server {

enum class JobKind {
  kCycles,
  kCountCycles,
  kSummarizeCycles,
  kBetweenness,
  kBetweennessShard,
  kBatch,
  kLoad,
  kMerge
};

// As status and metrics show them, in the order of JobKind.
inline constexpr std::array kJobKindNames = {
    "cycles", "count cycles", "summarize cycles", "betweenness", "betweenness shard", "batch",
    "load",   "merge"};

struct Job {
  uint64_t id = 0;
  JobKind kind = JobKind::kLoad;
  WorkerPool* pool = nullptr;  // Where it runs.
  Stopwatch age;
  Context context;
};

// Thread-safe. Each job that is started must be ended.
class JobTable {
 public:
  JobTable(int threads, int most_heavy_jobs);

  // Gives the job a pool to itself, so that no heavy job waits for another: the operating system
  // divides the processors among them. RESOURCE_EXHAUSTED if all the pools are taken.
  absl::StatusOr<std::shared_ptr<Job>> StartHeavy(JobKind kind);

  // Lists a job that runs on the caller's pool, and does not count as heavy.
  std::shared_ptr<Job> Start(JobKind kind, WorkerPool& pool);

  // Cancels what is left of `job`, and gives its place to the next. May be called again.
  void End(Job& job);

  // Oldest first.
  std::vector<std::shared_ptr<const Job>> Running() const;

 private:
  std::shared_ptr<Job> Add(JobKind kind, WorkerPool& pool);

  mutable std::mutex mutex_;
  uint64_t last_id_ = 0;
  std::map<uint64_t, std::shared_ptr<Job>> running_;
  std::vector<std::unique_ptr<WorkerPool>> heavy_pools_;  // Last: their tasks use the above.
};

}  // namespace kith::server
