#include "server/work/job_table.h"

#include <algorithm>

#include "core/status.h"

namespace kith::server {

JobTable::JobTable(int threads, int most_heavy_jobs) : heavy_pools_(most_heavy_jobs) {
  for (auto& pool : heavy_pools_) pool = std::make_unique<WorkerPool>(threads);
}

absl::StatusOr<std::shared_ptr<Job>> JobTable::StartHeavy(JobKind kind) {
  const std::lock_guard lock(mutex_);
  for (const auto& pool : heavy_pools_) {
    const auto runs_there = [&](const auto& entry) { return entry.second->pool == pool.get(); };
    if (std::none_of(running_.begin(), running_.end(), runs_there)) {
      return Add(kind, *pool);
    }
  }
  return ResourceExhausted(
      "the server is running as many heavy jobs as it may (--max-jobs {}); try again later",
      heavy_pools_.size());
}

std::shared_ptr<Job> JobTable::Start(JobKind kind, WorkerPool& pool) {
  const std::lock_guard lock(mutex_);
  return Add(kind, pool);
}

void JobTable::End(Job& job) {
  job.context.Cancel();
  const std::lock_guard lock(mutex_);
  running_.erase(job.id);
}

std::vector<std::shared_ptr<const Job>> JobTable::Running() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<const Job>> jobs;
  jobs.reserve(running_.size());
  for (const auto& [id, job] : running_) jobs.push_back(job);
  return jobs;
}

std::shared_ptr<Job> JobTable::Add(JobKind kind, WorkerPool& pool) {
  auto job = std::make_shared<Job>();
  job->id = ++last_id_;
  job->kind = kind;
  job->pool = &pool;
  running_.emplace(job->id, job);
  return job;
}

}  // namespace kith::server
