// WorkerPool on plain threads, started for each task. For ThreadSanitizer builds only.
#include "core/exec/worker_pool.h"

#include <algorithm>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "core/exec/niceness.h"

namespace kith {
namespace {

thread_local int pool_size = static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));

std::jthread StartInPool(int size, std::function<void()> task) {
  return std::jthread([size, run = std::move(task)] {
    pool_size = size;
    ApplyWorkerNiceness();
    run();
  });
}

}  // namespace

struct WorkerPool::Threads {
  int count = 0;
  std::mutex mutex;
  std::vector<std::jthread> submitted;
};

WorkerPool::WorkerPool(int threads) : threads_(std::make_unique<Threads>()) {
  threads_->count = threads;
}

WorkerPool::~WorkerPool() = default;

void WorkerPool::Run(absl::FunctionRef<void()> task) { StartInPool(threads_->count, task).join(); }

void WorkerPool::Submit(std::function<void()> task) {
  const std::lock_guard lock(threads_->mutex);
  threads_->submitted.push_back(StartInPool(threads_->count, std::move(task)));
}

void StartHelperThreads() {}

int internal::PoolSize() { return pool_size; }

void internal::RunOnPool(int count, absl::FunctionRef<void(int)> work) {
  std::vector<std::jthread> others;
  for (int worker = 1; worker < count; ++worker) {
    others.push_back(StartInPool(pool_size, [work, worker] { work(worker); }));
  }
  if (count > 0) work(0);
}

}  // namespace kith
