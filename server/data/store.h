#pragma once

#include <absl/status/status.h>

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>

#include "core/exec/worker_pool.h"
#include "server/data/snapshot.h"
#include "server/options.h"
#include "server/work/job_table.h"

namespace kith::server {

// Holds the current snapshot, and loads the next in the background. Thread-safe.
class Store {
 public:
  struct Reloads {
    uint64_t succeeded = 0;
    uint64_t failed = 0;
    std::string error;  // Of the latest; empty if it succeeded.
  };

  // `jobs` must outlive the store.
  Store(DataOptions options, int threads, JobTable& jobs);

  // Starts the first load, and passes its outcome to `on_loaded` on another thread. Call it once.
  void Start(std::function<void(const absl::Status&)> on_loaded);

  // Reads the same paths again, and swaps the result in if it is good. Requests that arrive during
  // a load are served by one more load after it.
  void Reload();

  // Cancels any load, and starts no other. Does not wait; the destructor does.
  void Stop() { loader_.request_stop(); }

  Snapshot snapshot() const;
  Reloads reloads() const;
  const DataOptions& options() const { return options_; }

 private:
  absl::Status Load(const std::stop_token& stop);
  void ServeReloads(const std::stop_token& stop);

  const DataOptions options_;
  JobTable& jobs_;
  WorkerPool pool_;

  mutable std::mutex mutex_;
  std::condition_variable_any reload_requested_;
  bool reload_pending_ = false;
  Snapshot snapshot_;
  Reloads reloads_;

  std::jthread loader_;  // Last: it uses all of the above.
};

}  // namespace kith::server
