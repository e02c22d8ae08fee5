// WorkerPool on oneTBB: a pool is an arena. oneTBB's threads are shared by all arenas, and it may
// leave one without any while long tasks run in others. So submitted tasks enter the arena on the
// pool's own threads, and oneTBB's only help with their parallel loops.
#include "core/exec/worker_pool.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <utility>

#include "core/exec/niceness.h"
#include "core/exec/task_queue.h"

namespace kith {
namespace {

// By default oneTBB shares one thread for each processor among all arenas. Under this higher
// ceiling each arena gets all the threads it asks for.
constexpr int kMostThreads = 4096;

std::atomic<int> threads_of_all_pools = 0;

// Each task sets its own thread's niceness: oneTBB's observers can leak when their arena ends.
void RunIn(tbb::task_arena& arena, absl::FunctionRef<void()> task) {
  arena.execute([task] {
    ApplyWorkerNiceness();
    task();
  });
}

// oneTBB allocates a thread's state at its first loop, and cannot recover if that fails.
void RunFirstLoop() {
  tbb::this_task_arena::isolate([] { tbb::parallel_for(0, 1, [](int /*index*/) {}); });
}

}  // namespace

struct WorkerPool::Threads {
  explicit Threads(int count)
      : arena(count, /*reserved_for_masters=*/0),
        submitted(count, [this] { arena.execute(RunFirstLoop); }) {
    threads_of_all_pools += count;
  }
  ~Threads() { threads_of_all_pools -= arena.max_concurrency(); }

  tbb::global_control ceiling{tbb::global_control::max_allowed_parallelism, kMostThreads};
  tbb::task_arena arena;
  TaskQueue submitted;
};

WorkerPool::WorkerPool(int threads) : threads_(std::make_unique<Threads>(threads)) {}

WorkerPool::~WorkerPool() = default;

void WorkerPool::Run(absl::FunctionRef<void()> task) { RunIn(threads_->arena, task); }

void WorkerPool::Submit(std::function<void()> task) {
  threads_->submitted.Submit(
      [&arena = threads_->arena, run = std::move(task)] { RunIn(arena, run); });
}

// oneTBB starts a thread only when all its others are busy, so these tasks wait for each other.
void StartHelperThreads() {
  const int count = std::min<int>(threads_of_all_pools, kMostThreads - 1);
  // Without this, a moment's overlap in the arenas' demands would start one more.
  static const tbb::global_control no_more(tbb::global_control::max_allowed_parallelism, count + 1);
  const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  std::mutex mutex;
  std::condition_variable all_arrived;
  int arrived = 0;
  const auto meet = [&](int /*index*/) {
    RunFirstLoop();
    std::unique_lock lock(mutex);
    if (++arrived > count) all_arrived.notify_all();
    all_arrived.wait_until(lock, give_up, [&] { return arrived > count; });
  };
  // The calling thread is the one more.
  tbb::task_arena(count + 1).execute(
      [&] { tbb::parallel_for(0, count + 1, meet, tbb::simple_partitioner()); });
}

int internal::PoolSize() { return tbb::this_task_arena::max_concurrency(); }

void internal::RunOnPool(int count, absl::FunctionRef<void(int)> work) {
  const auto run = [work](int worker) {
    ApplyWorkerNiceness();
    work(worker);
  };
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(0, count, run, tbb::simple_partitioner()); });
}

}  // namespace kith
