#include "core/exec/niceness.h"

#include <sys/resource.h>

#include <atomic>
#include <climits>

namespace kith {
namespace {

constexpr int kUnset = INT_MIN;
std::atomic<int> worker_niceness = kUnset;

// On Linux, niceness belongs to the thread.
constexpr id_t kThisThread = 0;

}  // namespace

void SetWorkerNiceness(int steps) {
  worker_niceness = getpriority(PRIO_PROCESS, kThisThread) + steps;
}

void ApplyWorkerNiceness() {
  thread_local int applied = kUnset;
  const int wanted = worker_niceness;
  if (wanted == applied) return;
  setpriority(PRIO_PROCESS, kThisThread, wanted);  // A refusal costs only latency.
  applied = wanted;
}

}  // namespace kith
