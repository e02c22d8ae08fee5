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
// The bounds on how many tails the starts that run together should have.
constexpr size_t kFewTails = 16;
constexpr size_t kManyTails = 256;
constexpr uint64_t kJoinWork = 8;  // Trying a tail, in arcs looked at.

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
      check_(ledger, rules, graph, context),
      heads_(graph, graph.forward),
      tails_(graph, check_) {}

TaskResult Searcher::Run(const Goal& goal, const Task& task) {
  if (std::exchange(goal_, goal) != goal) starts_.clear();
  task_ = &task;
  work_limit_ = Work() + budget_.task_work;
  suspended_ = false;
  result_ = {};

  next_start_ = task.first_start();
  const Account end = task.prefix.empty() ? task.end : next_start_ + 1;
  do {
    next_start_ = BuildTails(next_start_, end);
    head_length_ = goal.length - tails_.length();
    heads_.Reset(tails_.starts(), goal.start_is_lowest);
    Descend(0);
  } while (next_start_ < end && !BudgetSpent());
  AddRest({}, next_start_, end);

  if (!goal.count_only) {
    result_.cycles.assign(found_.begin(), found_.begin() + result_.count * goal.length);
  }
  return std::move(result_);
}

// Takes starts from `begin` on, and returns the first that it left. Small searches would spend
// their time waiting for memory, so they run many at once, while their marks stay sparse.
Account Searcher::BuildTails(Account begin, Account end) {
  const int length = std::min(goal_.length / 2, task_->longest_tail);
  const bool built = end == begin + 1 && starts_.size() == 1 && starts_[0] == begin;
  if (built && tails_.length() <= length) return end;
  starts_.clear();
  const Account most = std::min<uint64_t>(end, begin + budget_.task_work);
  for (end = begin; end < most && starts_.size() < starts_at_once_; ++end) {
    if (graph_.may_start.empty() || graph_.may_start[end] != 0) starts_.push_back(end);
  }
  heads_.work += end - begin;
  tails_.Build(starts_, goal_.start_is_lowest, length, budget_.tails);
  if (tails_.length() < length && starts_.size() > 1) {
    starts_at_once_ = 1;
    return BuildTails(begin, end);
  }
  const size_t sparse = std::clamp(graph_.account_count() / 256, kFewTails, kManyTails);
  if (tails_.size() > sparse) starts_at_once_ = (starts_at_once_ + 1) / 2;
  if (tails_.size() < sparse / 2 && starts_at_once_ < kManyTails) starts_at_once_ *= 2;
  return end;
}

// Searches below each path of a level.
void Searcher::Descend(int depth) {
  PathLevel& level = heads_.levels[depth];
  const bool last = depth + 1 == head_length_;
  if (depth > 0) KeepTaskPart(depth);
  if (!last) heads_.Prune(depth, check_);  // On the last level it would cost more than it saves.
  if (last && depth > 0) tails_.ThinOut(level);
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
  Path head;
  for (size_t position = 0; position < heads_.levels[depth].size; ++position) {
    const Account start = heads_.StartOf(depth, position);
    const Account meeting = heads_.AccountAt(depth, position);
    const std::span<const Tail> tails = tails_.Between(meeting, start);
    if (tails.empty()) continue;
    head.accounts.fill(start);
    heads_.Read(depth, position, head);
    const bool possible = check_.MayLieOnCycle(head);
    head.accounts[depth] = start;  // The meeting account belongs to the tail.
    if (possible && !Intersect(head.accounts, std::span(&meeting, 1))) Join(head, tails);
    if (BudgetSpent()) return SuspendAfter(depth, position);
  }
}

void Searcher::Join(const Path& head, std::span<const Tail> tails) {
  heads_.work += kJoinWork * tails.size();
  const StepCode& code = graph_.code;
  const Step first_step = head.steps[0];
  const Step last_step = head.steps[head.length - 1];
  const Grades after = code.PossibleAfter(last_step);
  const Grades before = code.PossibleBefore(first_step);
  const bool sure = !check_.uses_time() && check_.SurelyInRatio(head);
  const bool lacks_required = goal_.required && !Contains(head.accounts, *goal_.required);
  const size_t room = (result_.count + tails.size()) * goal_.length + 2 * kLongestCycle;
  if (!goal_.count_only && found_.size() < room) found_.resize(2 * room);

  for (const Tail& tail : tails) {
    const auto accounts = std::span(tail.accounts).first(tails_.length());
    if (!after.Overlap(code.GradesOf(tail.first_step)) ||
        !before.Overlap(code.GradesOf(tail.last_step)) ||
        Intersect(head.accounts, accounts.subspan(1)) ||
        (lacks_required && !Contains(accounts, *goal_.required))) {
      continue;
    }
    const bool settled = sure && tail.surely_in_ratio &&
                         code.SurelyInRatio(last_step, tail.first_step) &&
                         code.SurelyInRatio(tail.last_step, first_step);
    if (!settled && !Qualifies(head, tail)) continue;
    if (!goal_.count_only) {
      Account* cycle = &found_[result_.count * goal_.length];
      std::memcpy(cycle, head.accounts.data(), sizeof(head.accounts));
      std::memcpy(cycle + head.length, tail.accounts.data(), sizeof(tail.accounts));
    }
    ++result_.count;
  }
}

bool Searcher::Qualifies(const Path& head, const Tail& tail) {
  Path rest;
  tails_.Read(tail, rest);
  Path cycle = head;
  for (int i = 0; i < rest.length; ++i, ++cycle.length) {
    cycle.accounts[cycle.length] = rest.accounts[i];
    cycle.periods[cycle.length] = rest.periods[i];
  }
  return check_.Qualifies(cycle);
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

// Hands back all of the task's cycles that come after those below one path.
void Searcher::SuspendAfter(int depth, size_t position) {
  suspended_ = true;
  std::vector<uint32_t> choices(depth + 1);
  for (; depth > 0; position = heads_.levels[depth--].parents[position]) {
    choices[depth] = heads_.levels[depth].arcs[position];
  }
  choices[0] = heads_.AccountAt(0, position);
  next_start_ = choices[0] + 1;

  const Adjacency<Step>& steps = graph_.forward.steps;
  while (choices.size() > std::max<size_t>(1, task_->prefix.size())) {
    const Arc taken = choices.back();
    choices.pop_back();
    const Account from =
        choices.size() == 1 ? choices[0] : graph_.code.AccountOf(steps.values[choices.back()]);
    const bool outermost = choices.size() == task_->prefix.size();
    AddRest(choices, taken + 1, outermost ? task_->end : steps.offsets[from + 1]);
  }
}

void Searcher::AddRest(const std::vector<uint32_t>& prefix, uint32_t begin, uint32_t end) {
  const uint32_t piece = (end - begin + kSplit - 1) / kSplit;
  for (; begin < end; begin += piece) {
    result_.rest.push_back({prefix, begin, std::min(end, begin + piece),
                            prefix.empty() ? kLongestTail : tails_.length()});
  }
}

bool Searcher::BudgetSpent() const {
  return Work() >= work_limit_ || (!goal_.count_only && result_.count >= budget_.task_cycles);
}

}  // namespace kith::transfers
