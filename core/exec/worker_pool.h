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

// The size of the calling thread's pool; outside any, the number of processors.
int WorkerCount();

// Calls `work(0)` to `work(count - 1)` on the calling thread's pool, and waits. The calls may run
// one after another, so none may wait for another to start. While it waits, the calling thread
// takes up no unrelated task, which makes thread-local scratch space safe across the call.
void RunWorkers(int count, absl::FunctionRef<void(int worker)> work);

}  // namespace kith
