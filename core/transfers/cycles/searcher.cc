// Meets in the middle. For each start, the second halves of its cycles (tails) are found by
// searching backwards, and marked in a bitset. The first halves (heads) are then grown forwards,
// depth first but a batch at a time, and only those that end on a mark are looked at singly.
//
// Every list ascends, so heads arise in lexicographic order, and so do the cycles: nothing is
// sorted but the few tails that share an account.
#include "core/transfers/cycles/searcher.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace kith::transfers {
namespace {

// Work that is handed back is cut into this many tasks, for other workers to share.
constexpr uint32_t kSplit = 8;

bool Contains(std::span<const Account> accounts, Account account) {
  return std::find(accounts.begin(), accounts.end(), account) != accounts.end();
}

// Without an early exit, so that it compiles to a few vector comparisons.
bool Intersect(const std::array<Account, kLongestCycle>& head, std::span<const Account> tail) {
  uint32_t matches = 0;
  for (const Account account : tail) {
    for (const Account other : head) matches += account == other ? 1 : 0;
  }
  return matches > 0;
}

}  // namespace

Searcher::Searcher(const Ledger& ledger, const Rules& rules, const HopGraph& graph,
                   const SearchBudget& budget, const Context& context)
    : graph_(graph),
      budget_(budget),
      chooser_(ledger, rules, context),
      heads_(graph.forward),
      tails_(graph, chooser_) {}

TaskResult Searcher::Run(const Goal& goal, const Task& task) {
  if (std::exchange(goal_, goal) != goal) tails_start_.reset();
  task_ = &task;
  last_step_ = Steps() + budget_.task_steps;
  suspended_ = false;
  result_ = {};

  const Account end = task.prefix.empty() ? task.end : task.first_start() + 1;
  Account start = task.first_start();
  do {
    SearchFrom(start++);
  } while (start < end && !BudgetSpent());
  AddRest({}, start, end);

  if (!goal.count_only) {
    result_.cycles.assign(found_.begin(), found_.begin() + result_.count * goal.length);
  }
  return std::move(result_);
}

void Searcher::SearchFrom(Account start) {
  ++heads_.steps;
  const Account floor = goal_.start_is_lowest ? start : 0;
  for (const Arcs* arcs : {&graph_.forward, &graph_.backward}) {
    const std::span<const Account> neighbours = arcs->neighbours[start];
    if (neighbours.empty() || neighbours.back() < floor) return;
  }
  if (std::exchange(tails_start_, start) != start) {
    tails_.Build(start, floor, goal_.length / 2, budget_.tails);
  }
  if (tails_.empty()) return;
  head_length_ = goal_.length - tails_.length();
  heads_.Reset(start, floor);
  Descend(0);
}

// Searches below each path of a level.
void Searcher::Descend(int depth) {
  PathLevel& level = heads_.levels[depth];
  const bool last = depth + 1 == head_length_;
  if (depth > 0) KeepTaskPart(depth);
  // On the last level a test would cost more than it saves; there it waits for a meeting.
  if (graph_.needs_choice && depth > 1 && !last) {
    std::array<Hop, kLongestCycle> hops;
    level.Retain([&](size_t position) { return Admitted(depth, position, hops.data()); });
  }
  for (size_t next = 0; next < level.size && !suspended_;) {
    if (last) {
      next = heads_.ExtendInto(tails_.first_accounts(), depth, next, budget_.batch);
      Meet(depth + 1);
    } else {
      next = heads_.Extend(depth, next, budget_.batch);
      Descend(depth + 1);
    }
    if (!suspended_ && BudgetSpent()) SuspendAfter(depth, next - 1);
  }
}

// Completes each head of the deepest level.
void Searcher::Meet(int depth) {
  KeepTaskPart(depth);
  const PathLevel& level = heads_.levels[depth];
  Head head;
  for (size_t position = 0; position < level.size; ++position) {
    if (!ReadHead(position, head)) continue;
    Join(head, level.accounts[position]);
    if (BudgetSpent()) return SuspendAfter(depth, position);
  }
}

// Returns false if the head's last arc, which nothing has tested yet, rules it out.
bool Searcher::ReadHead(size_t position, Head& head) {
  const Arcs& arcs = graph_.forward;
  const PathLevel& level = heads_.levels[head_length_];
  const Arc last_arc = level.arcs[position];
  const size_t parent = level.parents[position];
  if (arcs.has_ratio() && head_length_ > 1 &&
      !Overlap(arcs.RanksAfter(heads_.levels[head_length_ - 1].arcs[parent]),
               arcs.Ranks(last_arc))) {
    return false;
  }
  head.accounts.fill(heads_.levels[0].accounts[0]);
  Arc first_arc = last_arc;
  heads_.WalkUp(head_length_ - 1, parent, [&](int depth, size_t at) {
    head.accounts[depth] = heads_.levels[depth].accounts[at];
    first_arc = heads_.levels[depth].arcs[at];
  });
  if (Intersect(head.accounts, std::span(&level.accounts[position], 1))) return false;
  if (arcs.has_ratio()) {
    head.next_ranks = arcs.RanksAfter(last_arc);
    const RankRange first = arcs.Ranks(first_arc);
    const Buffer<RankRange>& before = graph_.backward.next_ranks;
    head.previous_ranks = {before[first.begin].begin, before[first.end - 1].end};
  }
  return !graph_.needs_choice || Admitted(head_length_, position, head.hops.data());
}

void Searcher::Join(Head& head, Account meeting) {
  const std::span<const Tail> tails = tails_.From(meeting);
  heads_.steps += tails.size();
  const size_t length = goal_.length;
  const bool by_ratio = graph_.forward.has_ratio();
  const bool lacks_required = goal_.required && !Contains(head.accounts, *goal_.required);
  const size_t room = (result_.count + tails.size()) * length + 2 * kLongestCycle;
  if (!goal_.count_only && found_.size() < room) found_.resize(2 * room);

  for (const Tail& tail : tails) {
    const auto accounts = std::span(tail.accounts).first(tails_.length());
    if (by_ratio && !(Overlap(head.next_ranks, tail.first_ranks) &&
                      Overlap(head.previous_ranks, tail.last_ranks))) {
      continue;
    }
    if (Intersect(head.accounts, accounts.subspan(1))) continue;
    if (lacks_required && !Contains(accounts, *goal_.required)) continue;
    if (graph_.needs_choice) {
      tails_.WriteHops(tail, &head.hops[head_length_]);
      if (!chooser_.AdmitsCycle(std::span(head.hops).first(length))) continue;
    }
    if (!goal_.count_only) {
      Account* cycle = &found_[result_.count * length];
      std::memcpy(cycle, head.accounts.data(), sizeof(head.accounts));
      std::memcpy(cycle + head_length_, tail.accounts.data(), sizeof(tail.accounts));
    }
    ++result_.count;
  }
}

// Writes a path's hops in order, and tests them against the rules.
bool Searcher::Admitted(int depth, size_t position, Hop* hops) {
  heads_.WalkUp(depth, position, [&](int above, size_t at) {
    hops[above - 1] = graph_.forward.hops[heads_.levels[above].arcs[at]];
  });
  return chooser_.AdmitsPath(std::span(hops, depth));
}

void Searcher::KeepTaskPart(int depth) {
  const std::vector<uint32_t>& prefix = task_->prefix;
  if (std::cmp_greater(depth, prefix.size())) return;
  const bool fixed = std::cmp_less(depth, prefix.size());
  const Arc begin = fixed ? prefix[depth] : task_->begin;
  const Arc end = fixed ? begin + 1 : task_->end;
  PathLevel& level = heads_.levels[depth];
  level.Retain([&](size_t i) { return begin <= level.arcs[i] && level.arcs[i] < end; });
}

// Hands back all of the task's cycles from this start that come after those below one path.
void Searcher::SuspendAfter(int depth, size_t position) {
  suspended_ = true;
  std::vector<uint32_t> choices(depth + 1, heads_.levels[0].accounts[0]);
  heads_.WalkUp(depth, position,
                [&](int above, size_t at) { choices[above] = heads_.levels[above].arcs[at]; });
  const Adjacency<Account>& neighbours = graph_.forward.neighbours;
  while (choices.size() > std::max<size_t>(1, task_->prefix.size())) {
    const Arc taken = choices.back();
    choices.pop_back();
    const Account from = choices.size() == 1 ? choices[0] : neighbours.values[choices.back()];
    const bool outermost = choices.size() == task_->prefix.size();
    AddRest(choices, taken + 1, outermost ? task_->end : neighbours.offsets[from + 1]);
  }
}

void Searcher::AddRest(const std::vector<uint32_t>& prefix, uint32_t begin, uint32_t end) {
  const uint32_t piece = (end - begin + kSplit - 1) / kSplit;
  for (; begin < end; begin += piece) {
    result_.rest.push_back({prefix, begin, std::min(end, begin + piece)});
  }
}

bool Searcher::BudgetSpent() const {
  return Steps() >= last_step_ || (!goal_.count_only && result_.count >= budget_.task_cycles);
}

}  // namespace kith::transfers
