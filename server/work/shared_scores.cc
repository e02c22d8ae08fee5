#include "server/work/shared_scores.h"

#include <utility>

#include "core/status.h"
#include "server/work/guarded.h"

namespace kith::server {

SharedScores::Ticket SharedScores::Join(JobTable& jobs, Compute compute, Receive receive) {
  std::unique_lock lock(mutex_);
  if (scores_) {
    lock.unlock();
    receive(scores_);  // Never changes once it is set.
    return {};
  }
  if (!job_) {
    absl::StatusOr<std::shared_ptr<Job>> started = jobs.StartHeavy(JobKind::kBetweenness);
    if (!started.ok()) {
      lock.unlock();
      receive(started.status());
      return {};
    }
    job_ = *std::move(started);
    job_->pool->Submit(
        [this, &jobs, job = job_, work = std::move(compute)] { Run(jobs, *job, work); });
  }
  waiting_.emplace(++last_number_, std::move(receive));
  return {last_number_, job_};
}

void SharedScores::Leave(JobTable& jobs, const Ticket& ticket) {
  const std::lock_guard lock(mutex_);
  if (waiting_.erase(ticket.number) > 0 && waiting_.empty()) jobs.End(*std::exchange(job_, {}));
}

void SharedScores::Run(JobTable& jobs, Job& job, const Compute& compute) {
  const absl::StatusOr<Scores> result = Guarded([&]() -> absl::StatusOr<Scores> {
    KITH_ASSIGN_OR_RETURN(transfers::Scores scores, compute(job.context));
    return std::make_shared<const transfers::Scores>(std::move(scores));
  });

  std::unique_lock lock(mutex_);
  if (job_.get() != &job) return;  // Everyone left; those who wait now have another job.
  jobs.End(*std::exchange(job_, {}));
  if (result.ok()) scores_ = *result;
  const std::map<uint64_t, Receive> receivers = std::exchange(waiting_, {});
  lock.unlock();
  for (const auto& [number, receive] : receivers) receive(result);
}

}  // namespace kith::server
