#include "core/transfers/cycles/ordered_search.h"

#include <algorithm>
#include <utility>

#include "core/exec/worker_pool.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

// Workers idle briefly at the end of a round; shorter rounds deliver sparse results sooner.
constexpr size_t kTasksPerWorkerAndRound = 48;

}  // namespace

void OrderedSearch::Start(const Goal& goal, Account begin, Account end) {
  goal_ = goal;
  slots_.clear();
  waiting_cycles_ = 0;
  if (begin < end) slots_.push_back({.task = {.begin = begin, .end = end}});
}

absl::StatusOr<std::vector<TaskResult>> OrderedSearch::Advance(uint64_t wanted) {
  searchers_.resize(WorkerCount());
  wanted_cycles_ = goal_.count_only
                       ? wanted
                       : std::min<uint64_t>(wanted, budget_.waiting_cycles * searchers_.size());
  ready_cycles_ = 0;
  tasks_run_ = 0;
  RunWorkers(WorkerCount(), [&](int worker) {
    std::unique_ptr<Searcher>& searcher = searchers_[worker];
    try {
      if (!searcher) {
        searcher = std::make_unique<Searcher>(ledger_, rules_, graph_, budget_, context_);
      }
      Work(*searcher);
    } catch (const std::bad_alloc&) {  // The others must not wait for this worker's task.
      const std::lock_guard lock(mutex_);
      failed_ = true;
      task_finished_.notify_all();
    }
  });
  if (failed_) return ResourceExhausted("the cycle search ran out of memory");
  KITH_RETURN_IF_ERROR(context_.status());
  return std::exchange(ready_, {});
}

void OrderedSearch::Work(Searcher& searcher) {
  std::unique_lock lock(mutex_);
  while (!RoundIsOver()) {
    const auto slot = NextPending();
    if (slot == slots_.end()) {
      task_finished_.wait(lock);  // The first slot is running, and may split.
      continue;
    }
    slot->state = Slot::State::kRunning;
    lock.unlock();
    TaskResult result = searcher.Run(goal_, slot->task);
    lock.lock();
    Finish(slot, std::move(result));
    task_finished_.notify_all();
  }
}

// When too many cycles are waiting, only the task that they all wait for may run.
OrderedSearch::SlotIterator OrderedSearch::NextPending() {
  const auto slot = std::find_if(slots_.begin(), slots_.end(),
                                 [](const Slot& s) { return s.state == Slot::State::kPending; });
  const bool full =
      !goal_.count_only && waiting_cycles_ > 2 * budget_.waiting_cycles * searchers_.size();
  return full && slot != slots_.begin() ? slots_.end() : slot;
}

void OrderedSearch::Finish(SlotIterator slot, TaskResult result) {
  ++tasks_run_;
  const auto after = std::next(slot);
  for (Task& task : std::exchange(result.rest, {})) slots_.insert(after, {.task = std::move(task)});
  waiting_cycles_ += result.count;
  slot->state = Slot::State::kFinished;
  slot->result = std::move(result);
  if (slot->result.count == 0) slots_.erase(slot);

  for (; !slots_.empty() && slots_.front().state == Slot::State::kFinished; slots_.pop_front()) {
    waiting_cycles_ -= slots_.front().result.count;
    ready_cycles_ += slots_.front().result.count;
    ready_.push_back(std::move(slots_.front().result));
  }
}

bool OrderedSearch::RoundIsOver() const {
  return slots_.empty() || failed_ || context_.cancelled() || ready_cycles_ >= wanted_cycles_ ||
         tasks_run_ >= kTasksPerWorkerAndRound * searchers_.size();
}

}  // namespace kith::transfers
