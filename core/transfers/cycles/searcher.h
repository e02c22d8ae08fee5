#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/path_tree.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/cycles/search_budget.h"
#include "core/transfers/cycles/tails.h"
#include "core/transfers/cycles/transfer_choice.h"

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
  // The first half of a cycle, up to the account where its tail begins.
  struct Head {
    std::array<Account, kLongestCycle> accounts;  // Padded with repeats of the start.
    std::array<Hop, kLongestCycle> hops;          // With room for the tail's.
    RankRange next_ranks;
    RankRange previous_ranks;
  };

  void SearchFrom(Account start);
  void Descend(int depth);
  void Meet(int depth);
  bool ReadHead(size_t position, Head& head);
  void Join(Head& head, Account meeting);
  bool Admitted(int depth, size_t position, Hop* hops);
  void KeepTaskPart(int depth);
  void SuspendAfter(int depth, size_t position);
  void AddRest(const std::vector<uint32_t>& prefix, uint32_t begin, uint32_t end);
  bool BudgetSpent() const;
  uint64_t Steps() const { return heads_.steps + tails_.steps() + chooser_.steps(); }

  const HopGraph& graph_;
  const SearchBudget& budget_;
  TransferChooser chooser_;
  PathTree heads_;
  Tails tails_;
  std::optional<Account> tails_start_;  // The start that `tails_` was built for, under `goal_`.

  Goal goal_;
  const Task* task_ = nullptr;
  int head_length_ = 0;  // In arcs.
  uint64_t last_step_ = 0;
  bool suspended_ = false;
  TaskResult result_;
  Buffer<Account> found_;  // Longer than its cycles, so that they are written in fixed widths.
};

}  // namespace kith::transfers
