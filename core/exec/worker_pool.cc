// What the two implementations of WorkerPool share.
#include "core/exec/worker_pool.h"

#include <atomic>
#include <exception>

#include "core/exec/memory_budget.h"

namespace kith {
namespace {

thread_local int serial_scopes = 0;

}  // namespace

SerialScope::SerialScope() { ++serial_scopes; }
SerialScope::~SerialScope() { --serial_scopes; }

int WorkerCount() { return serial_scopes > 0 ? 1 : internal::PoolSize(); }

// No exception may reach oneTBB: it would cancel the other workers' inner loops without a word,
// and leave those workers to read results that were never written.
void RunWorkers(int count, absl::FunctionRef<void(int)> work) {
  if (count == 1 || serial_scopes > 0) {
    for (int worker = 0; worker < count; ++worker) work(worker);
    return;
  }
  const Refusal refusal = CurrentRefusal();
  std::atomic<bool> failed = false;
  std::exception_ptr first_failure;
  internal::RunOnPool(count, [&](int worker) {
    try {
      const RefusalScope scope(refusal);
      work(worker);
    } catch (...) {
      if (!failed.exchange(true)) first_failure = std::current_exception();
    }
  });
  if (first_failure) std::rethrow_exception(first_failure);
}

}  // namespace kith
