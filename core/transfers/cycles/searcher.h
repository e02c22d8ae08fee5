#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/path_check.h"
#include "core/transfers/cycles/path_tree.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/cycles/search_budget.h"
#include "core/transfers/cycles/tails.h"

namespace kith::transfers {

// Which cycles a search is for.
struct Goal {
  int length = 0;
  bool start_is_lowest = true;      // Otherwise any account may follow the start.
  std::optional<Account> required;  // An account that they must contain.
  bool count_only = false;

  bool operator==(const Goal&) const = default;
};

// A contiguous part of a search. A cycle is a series of choices: its start, and then its arcs.
// The task covers the cycles that make the choices of `prefix`, and next one in [begin, end).
struct Task {
  std::vector<uint32_t> prefix;
  uint32_t begin = 0;
  uint32_t end = 0;
  int longest_tail = kLongestTail;  // So that a head is never shorter than the prefix.

  Account first_start() const { return prefix.empty() ? begin : prefix[0]; }
};

struct TaskResult {
  uint64_t count = 0;
  std::vector<Account> cycles;  // End to end, in order. Empty if the goal is to count.
  std::vector<Task> rest;       // What the budget left undone, in order.
};

// One worker's search state. Its arguments must outlive it.
class Searcher {
 public:
  Searcher(const Ledger& ledger, const Rules& rules, const HopGraph& graph,
           const SearchBudget& budget, const Context& context);

  // Takes a few milliseconds at most, and always makes some headway.
  TaskResult Run(const Goal& goal, const Task& task);

 private:
  Account BuildTails(Account begin, Account end);
  void Descend(int depth);
  void Meet(int depth);
  void Join(const Path& head, std::span<const Tail> tails);
  bool Qualifies(const Path& head, const Tail& tail);
  void KeepTaskPart(int depth);
  void SuspendAfter(int depth, size_t position);
  void AddRest(const std::vector<uint32_t>& prefix, uint32_t begin, uint32_t end);
  bool BudgetSpent() const;
  uint64_t Work() const { return heads_.work + tails_.work() + check_.work(); }

  const HopGraph& graph_;
  const SearchBudget& budget_;
  PathCheck check_;
  PathTree heads_;
  Tails tails_;
  std::vector<Account> starts_;  // Those that `tails_` was built for, under `goal_`.
  size_t starts_at_once_ = 1;

  Goal goal_;
  const Task* task_ = nullptr;
  Account next_start_ = 0;
  int head_length_ = 0;  // In arcs.
  uint64_t work_limit_ = 0;
  bool suspended_ = false;
  TaskResult result_;
  Buffer<Account> found_;  // Longer than its cycles, so that they are written in fixed widths.
};

}  // namespace kith::transfers
