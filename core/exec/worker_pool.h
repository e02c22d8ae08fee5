#pragma once

#include <absl/functional/function_ref.h>

#include <functional>
#include <memory>

namespace kith {

// A fixed number of threads. Parallel loops (parallel.h) run on the pool that they were called
// from. Pools do not share threads, so work in one never queues behind work in another.
class WorkerPool {
 public:
  explicit WorkerPool(int threads);
  // Waits for all submitted tasks.
  ~WorkerPool();

  // Runs `task` in the pool and waits for it.
  void Run(absl::FunctionRef<void()> task);
  // Queues `task` and returns at once. Thread-safe.
  void Submit(std::function<void()> task);

 private:
  struct Threads;
  std::unique_ptr<Threads> threads_;
};

// Starts now every thread that the existing pools could need later, when the system might have no
// memory left for one. Call it once, after the last pool is made and before any is at work.
void StartHelperThreads();

// The size of the calling thread's pool; outside any, the number of processors.
int WorkerCount();

// Calls `work(0)` to `work(count - 1)` on the calling thread's pool, and waits. The calls may run
// one after another, so none may wait for another to start. While it waits, the calling thread
// takes up no unrelated task, which makes thread-local scratch space safe across the call.
// If calls throw, the first exception comes out here once all have ended.
void RunWorkers(int count, absl::FunctionRef<void(int worker)> work);

// While it lives, the calling thread's parallel loops have that one worker. For work that is too
// small to share, or that runs outside any pool.
class SerialScope {
 public:
  SerialScope();
  ~SerialScope();
  SerialScope(const SerialScope&) = delete;
  SerialScope& operator=(const SerialScope&) = delete;
};

namespace internal {
// The parts of WorkerCount and RunWorkers that each implementation provides. `work` does not throw.
int PoolSize();
void RunOnPool(int count, absl::FunctionRef<void(int worker)> work);
}  // namespace internal

}  // namespace kith
