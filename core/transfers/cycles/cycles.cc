// Searches one length after another, which gives the required order with no global sort. The work
// grows so fast with the length that the shorter searches add little.
#include "core/transfers/cycles/cycles.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/graph/radix_sort.h"
#include "core/status.h"
#include "core/transfers/cycles/hop_graph.h"
#include "core/transfers/cycles/ordered_search.h"
#include "core/transfers/cycles/rules.h"
#include "core/transfers/cycles/start_screen.h"
#include "core/transfers/cycles/transfer_choice.h"

namespace kith::transfers {
namespace {

constexpr size_t kLargestChunk = 1 << 16;
constexpr uint64_t kProgressUnits = 1'000'000;

// Rotates each cycle to its lowest account, and sorts them, from the last account to the first.
absl::StatusOr<std::vector<Account>> Normalised(std::vector<Account> cycles, size_t length,
                                                const Context& context) {
  Buffer<const Account*> order;
  for (size_t i = 0; i < cycles.size(); i += length) {
    Account* cycle = &cycles[i];
    std::rotate(cycle, std::min_element(cycle, cycle + length), cycle + length);
    order.push_back(cycle);
  }
  Buffer<const Account*> scratch;
  for (size_t place = length; place-- > 0;) {
    KITH_RETURN_IF_ERROR(context.status());
    RadixSort(order, scratch, [&](const Account* cycle) { return cycle[place]; });
  }
  std::vector<Account> sorted;
  sorted.reserve(cycles.size());
  for (const Account* cycle : order) sorted.insert(sorted.end(), cycle, cycle + length);
  return sorted;
}

// An estimate of the share of a search's work that lies before `start` at `length`. Each further
// arc about doubles the work, and a start's work falls with the share of accounts above it.
double ShareDone(const CycleQuery& query, int length, double start_share) {
  const double of_length = 1 - std::pow(1 - start_share, length / 2 + 1);
  return (std::exp2(length - query.min_length) * (1 + of_length) - 1) /
         (std::exp2(query.max_length + 1 - query.min_length) - 1);
}

class Enumeration final : public CycleStream {
 public:
  static absl::StatusOr<std::unique_ptr<Enumeration>> Prepare(const Ledger& ledger,
                                                              const CycleQuery& query,
                                                              bool count_only, Context& context,
                                                              const SearchBudget& budget) {
    KITH_ASSIGN_OR_RETURN(const Rules rules, ResolveRules(ledger, query));
    KITH_ASSIGN_OR_RETURN(HopGraph graph, BuildHopGraph(ledger, rules, context));
    // Screening saves searching each length in turn, but delays the first results.
    if (!rules.through && !query.limit && query.min_length < query.max_length) {
      graph.may_start = ScreenStarts(graph, query.max_length, context);
    }
    context.AddWork(kProgressUnits);
    return std::make_unique<Enumeration>(ledger, query, rules, std::move(graph), count_only,
                                         context, budget);
  }

  Enumeration(const Ledger& ledger, CycleQuery query, const Rules& rules, HopGraph graph,
              bool count_only, Context& context, const SearchBudget& budget)
      : ledger_(ledger),
        query_(std::move(query)),
        rules_(rules),
        graph_(std::move(graph)),
        count_only_(count_only),
        budget_(budget),
        context_(context),
        search_(ledger_, rules_, graph_, budget_, context_),
        length_(query_.min_length - 1) {}

  // When only counting, this runs to the end.
  absl::StatusOr<std::vector<CycleChunk>> Next() override {
    while (chunks_.empty() && !truncated_ && (!search_.done() || length_ < query_.max_length)) {
      KITH_RETURN_IF_ERROR(search_.done() ? StartNextLength() : Advance());
      ReportProgress();
    }
    return std::exchange(chunks_, {});
  }

  bool truncated() const override { return truncated_; }
  uint64_t count() const { return count_; }

  std::vector<Transfer> Explain(std::span<const Account> cycle) const override {
    return TransferChooser(ledger_, rules_, context_).Choose(cycle);
  }

 private:
  absl::Status StartNextLength() {
    ++length_;
    if (rules_.through) return StartThrough(*rules_.through);
    search_.Start({.length = length_, .count_only = count_only_}, 0, ledger_.account_count());
    return absl::OkStatus();
  }

  // Searching from the one account is fastest, but finds cycles out of order. If they are too many
  // to sort, they are picked out of an ordered search instead.
  absl::Status StartThrough(Account account) {
    search_.Start({.length = length_, .start_is_lowest = false, .count_only = count_only_}, account,
                  account + 1);
    if (count_only_) return absl::OkStatus();
    std::vector<Account> cycles;
    while (!search_.done()) {
      KITH_ASSIGN_OR_RETURN(const std::vector<TaskResult> results, search_.Advance(UINT64_MAX));
      for (const TaskResult& result : results) {
        cycles.insert(cycles.end(), result.cycles.begin(), result.cycles.end());
      }
      if (cycles.size() / length_ > budget_.sorted_cycles) {
        search_.Start({.length = length_, .required = account}, 0, account + 1);
        return absl::OkStatus();
      }
    }
    TaskResult all = {.count = cycles.size() / length_};
    KITH_ASSIGN_OR_RETURN(all.cycles, Normalised(std::move(cycles), length_, context_));
    Deliver(std::move(all));
    return absl::OkStatus();
  }

  absl::Status Advance() {
    // One more than the limit allows shows whether it leaves any out.
    const uint64_t wanted = std::min(Allowance(), UINT64_MAX - 1) + 1;
    KITH_ASSIGN_OR_RETURN(std::vector<TaskResult> results, search_.Advance(wanted));
    for (TaskResult& result : results) Deliver(std::move(result));
    return absl::OkStatus();
  }

  void Deliver(TaskResult result) {
    const uint64_t count = std::min(result.count, Allowance());
    truncated_ |= count < result.count;
    count_ += count;
    if (count_only_ || count == 0) return;
    result.cycles.resize(count * length_);
    if (count <= kLargestChunk) return chunks_.push_back({length_, std::move(result.cycles)});
    for (uint64_t first = 0; first < count; first += kLargestChunk) {
      const auto begin = result.cycles.begin() + first * length_;
      chunks_.push_back(
          {length_, {begin, begin + std::min(kLargestChunk, count - first) * length_}});
    }
  }

  uint64_t Allowance() const { return query_.limit.value_or(UINT64_MAX) - count_; }

  void ReportProgress() {
    const double start_share =
        search_.done() ? 1 : static_cast<double>(search_.next_start()) / ledger_.account_count();
    const auto units = static_cast<uint64_t>(
        kProgressUnits * (truncated_ ? 1 : ShareDone(query_, length_, start_share)));
    if (units > reported_units_) context_.Advance(units - std::exchange(reported_units_, units));
  }

  const Ledger& ledger_;
  const CycleQuery query_;
  const Rules rules_;
  const HopGraph graph_;
  const bool count_only_;
  const SearchBudget budget_;
  Context& context_;
  OrderedSearch search_;

  int length_;
  std::vector<CycleChunk> chunks_;
  uint64_t count_ = 0;
  bool truncated_ = false;
  uint64_t reported_units_ = 0;
};

}  // namespace

absl::StatusOr<std::unique_ptr<CycleStream>> CycleStream::Open(const Ledger& ledger,
                                                               const CycleQuery& query,
                                                               Context& context,
                                                               const SearchBudget& budget) {
  return Enumeration::Prepare(ledger, query, /*count_only=*/false, context, budget);
}

absl::StatusOr<CycleCount> CountCycles(const Ledger& ledger, const CycleQuery& query,
                                       Context& context, const SearchBudget& budget) {
  KITH_ASSIGN_OR_RETURN(const std::unique_ptr<Enumeration> search,
                        Enumeration::Prepare(ledger, query, /*count_only=*/true, context, budget));
  KITH_RETURN_IF_ERROR(search->Next().status());
  return CycleCount{search->count(), search->truncated()};
}

}  // namespace kith::transfers
