#pragma once

#include <absl/status/status.h>

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "core/exec/worker_pool.h"
#include "server/data/snapshot.h"
#include "server/live/appender.h"
#include "server/options.h"
#include "server/work/job_table.h"

namespace kith::server {

// Holds the current snapshot, and makes the next in the background: by loading the files, or by
// merging the rows that were appended. Thread-safe.
class Store {
 public:
  struct Outcomes {
    uint64_t succeeded = 0;
    uint64_t failed = 0;
    std::string error;  // Of the latest; empty if it succeeded.
  };
  using OnOutcome = std::function<void(const absl::Status&)>;

  // `jobs` must outlive the store. With a journal, `on_position` hears of each new last position.
  Store(DataOptions options, int threads, JobTable& jobs,
        std::function<void(uint64_t)> on_position);

  // Starts the first load, and passes its outcome to `on_loaded` on another thread. Call it once.
  void Start(OnOutcome on_loaded);

  // Reads the same paths again, and swaps the result in if it is good. Requests that arrive during
  // a load are served by one more load after it.
  void Reload();

  // Calls `resume` once the snapshot's ledger has every row appended so far, or a merge has failed:
  // at once, or later on another thread.
  void WhenMerged(OnOutcome resume);

  // Cancels any load or merge, and starts no other. Does not wait; the destructor does.
  void Stop() { loader_.request_stop(); }

  Snapshot snapshot() const;
  Outcomes reloads() const;
  Outcomes merges() const;
  const DataOptions& options() const { return options_; }

  // Null without a journal.
  Appender* appender() const { return appender_.get(); }
  // The newest version of the live ledger. Without a journal that is `data`, which the first call
  // takes time linear in its size to index.
  absl::StatusOr<std::shared_ptr<const LiveVersion>> LiveVersionOf(
      const std::shared_ptr<const LoadedLedger>& data, const Context& context) const;

 private:
  struct Waiter {
    uint64_t position;
    OnOutcome resume;
  };

  void Serve(const std::stop_token& stop);
  absl::Status Load(const std::stop_token& stop);
  void Merge(bool urgent, const std::stop_token& stop);
  void NoteVersion(const transfers::LedgerVersion& version);
  // Those whose rows the snapshot has; after an error, all.
  void ResumeWaiters(const absl::Status& status);

  const DataOptions options_;
  JobTable& jobs_;
  WorkerPool pool_;

  mutable std::mutex mutex_;
  std::condition_variable_any work_requested_;
  bool reload_pending_ = false;
  bool merge_due_ = false;
  uint64_t last_merge_position_ = 0;  // Up to which the latest merge, good or not, took the rows.
  std::vector<Waiter> waiters_;
  bool stopped_ = false;
  Snapshot snapshot_;
  Outcomes reloads_;
  Outcomes merges_;

  // Last: their threads use all of the above.
  std::unique_ptr<Appender> appender_;
  std::jthread loader_;
};

}  // namespace kith::server
