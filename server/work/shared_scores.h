#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "core/exec/context.h"
#include "core/transfers/betweenness/betweenness.h"
#include "server/work/job_table.h"

namespace kith::server {

// Betweenness scores that are computed at most once, however many callers want them. Callers who
// overlap share one heavy job, which is cancelled only when the last of them leaves; later ones get
// the kept result. A failure is not kept. Thread-safe.
class SharedScores {
 public:
  using Scores = std::shared_ptr<const transfers::Scores>;
  using Compute = std::function<absl::StatusOr<transfers::Scores>(Context&)>;
  using Receive = std::function<void(const absl::StatusOr<Scores>&)>;

  struct Ticket {
    uint64_t number = 0;
    std::shared_ptr<const Job> job;  // What the caller waits for; null if it need not wait.
  };

  // Calls `receive` with the result, now or later, unless the caller leaves first. Starts a job
  // for `compute` if none is running; `compute` must keep this object alive.
  Ticket Join(JobTable& jobs, Compute compute, Receive receive);

  // Harmless after the result has arrived.
  void Leave(JobTable& jobs, const Ticket& ticket);

 private:
  void Run(JobTable& jobs, Job& job, const Compute& compute);

  std::mutex mutex_;
  Scores scores_;
  std::shared_ptr<Job> job_;  // Set while anyone waits.
  std::map<uint64_t, Receive> waiting_;
  uint64_t last_number_ = 0;
};

}  // namespace kith::server
