// WorkerPool on oneTBB: a pool is an arena. oneTBB's threads are shared by all arenas, and it may
// leave one without any while long tasks run in others. So submitted tasks enter the arena on the
// pool's own threads, and oneTBB's only help with their parallel loops.
#include "core/exec/worker_pool.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <utility>

#include "core/exec/niceness.h"
#include "core/exec/task_queue.h"

namespace kith {
namespace {

// By default oneTBB shares one thread for each processor among all arenas. Under this higher
// ceiling each arena gets all the threads it asks for; they start only when needed.
constexpr size_t kMostThreads = 4096;

// Each task sets its own thread's niceness: oneTBB's observers can leak when their arena ends.
void RunIn(tbb::task_arena& arena, absl::FunctionRef<void()> task) {
  arena.execute([task] {
    ApplyWorkerNiceness();
    task();
  });
}

}  // namespace

struct WorkerPool::Threads {
  explicit Threads(int count) : arena(count, /*reserved_for_masters=*/0), submitted(count) {}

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

int WorkerCount() { return tbb::this_task_arena::max_concurrency(); }

void RunWorkers(int count, absl::FunctionRef<void(int)> work) {
  if (count == 1) return work(0);
  const auto run = [work](int worker) {
    ApplyWorkerNiceness();
    work(worker);
  };
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(0, count, run, tbb::simple_partitioner()); });
}

}  // namespace kith
