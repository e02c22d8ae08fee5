// WorkerPool on oneTBB: a pool is an arena.
#include "core/exec/worker_pool.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <utility>

namespace kith {
namespace {

// By default oneTBB shares one thread for each processor among all arenas. Under this higher
// ceiling each arena gets all the threads it asks for; they start only when needed.
constexpr size_t kMostThreads = 4096;

}  // namespace

struct WorkerPool::Threads {
  explicit Threads(int count) : arena(count, /*reserved_for_masters=*/0) {}

  tbb::global_control ceiling{tbb::global_control::max_allowed_parallelism, kMostThreads};
  tbb::task_arena arena;
  tbb::task_group submitted;
};

WorkerPool::WorkerPool(int threads) : threads_(std::make_unique<Threads>(threads)) {}

WorkerPool::~WorkerPool() {
  threads_->arena.execute([this] { threads_->submitted.wait(); });
}

void WorkerPool::Run(absl::FunctionRef<void()> task) { threads_->arena.execute(task); }

void WorkerPool::Submit(std::function<void()> task) {
  threads_->arena.enqueue(threads_->submitted.defer(std::move(task)));
}

int WorkerCount() { return tbb::this_task_arena::max_concurrency(); }

void RunWorkers(int count, absl::FunctionRef<void(int)> work) {
  if (count == 1) return work(0);
  tbb::this_task_arena::isolate(
      [&] { tbb::parallel_for(0, count, work, tbb::simple_partitioner()); });
}

}  // namespace kith
