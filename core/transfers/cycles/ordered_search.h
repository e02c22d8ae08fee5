#pragma once

#include <absl/status/statusor.h>

#include <condition_variable>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/cycles/search_budget.h"
#include "core/transfers/cycles/searcher.h"

namespace kith::transfers {

// Runs the tasks of a search in parallel, and returns their results in order. Workers always take
// the earliest task, and a long task hands most of itself back, so one hub keeps all of them busy
// and few results wait for their turn.
class OrderedSearch {
 public:
  // The arguments must outlive the search.
  OrderedSearch(const Ledger& ledger, const Rules& rules, const HopGraph& graph,
                const SearchBudget& budget, const Context& context)
      : ledger_(ledger), rules_(rules), graph_(graph), budget_(budget), context_(context) {}

  // Drops any search under way, and aims at the cycles that start in [begin, end).
  void Start(const Goal& goal, Account begin, Account end);

  bool done() const { return slots_.empty(); }

  // The earliest start with results still to come. Needs !done().
  Account next_start() const { return slots_.front().task.first_start(); }

  // Searches for some tens of milliseconds, or until it has about `wanted` cycles, and returns the
  // next results. They may hold no cycle.
  absl::StatusOr<std::vector<TaskResult>> Advance(uint64_t wanted);

 private:
  struct Slot {
    enum class State { kPending, kRunning, kFinished };
    Task task;
    State state = State::kPending;
    TaskResult result;
  };
  using SlotIterator = std::list<Slot>::iterator;

  void Work(Searcher& searcher);
  SlotIterator NextPending();
  void Finish(SlotIterator slot, TaskResult result);
  bool RoundIsOver() const;

  const Ledger& ledger_;
  const Rules& rules_;
  const HopGraph& graph_;
  const SearchBudget& budget_;
  const Context& context_;
  Goal goal_;
  std::vector<std::unique_ptr<Searcher>> searchers_;  // One for each worker.

  std::mutex mutex_;  // Guards the rest while workers run.
  std::condition_variable task_finished_;
  std::list<Slot> slots_;        // In the order of their cycles. The first is never finished.
  uint64_t waiting_cycles_ = 0;  // Held by finished slots.
  bool failed_ = false;          // A worker ran out of memory.

  // The current call of Advance.
  std::vector<TaskResult> ready_;
  uint64_t ready_cycles_ = 0;
  uint64_t wanted_cycles_ = 0;
  size_t tasks_run_ = 0;
};

}  // namespace kith::transfers
