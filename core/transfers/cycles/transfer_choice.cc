// Once the earliest transfer of a cycle is fixed, the rules only link neighbouring hops, and one
// sweep along the hops finds the transfers that can be reached. Rather than sweep once for each
// possible earliest transfer, we sweep for a whole set of them under bounds loose enough for all,
// and halve the set only while something survives. A half inherits only the survivors, so the work
// is usually near-linear in the number of transfers, and quadratic at worst.
#include "core/transfers/cycles/transfer_choice.h"

#include <algorithm>
#include <limits>
#include <tuple>

#include "core/exec/prefetch.h"

namespace kith::transfers {
namespace {

constexpr uint64_t kNever = std::numeric_limits<uint64_t>::max();
constexpr uint64_t kLookUpWork = 30;  // Finding a pair in the ledger usually misses the cache.

}  // namespace

std::vector<Transfer> TransferChooser::Choose(std::span<const Account> cycle) {
  if (!AdmitsCycle(cycle)) return {};
  return {choice_.begin(), choice_.begin() + cycle.size()};
}

bool TransferChooser::Search(std::span<const Account> accounts, bool closed) {
  length_ = closed ? accounts.size() : accounts.size() - 1;
  closed_ = closed;
  pool_.clear();
  for (const Account account : accounts) Prefetch(ledger_.payees[account].data());
  Chain chain{};
  for (size_t i = 0; i < length_; ++i) {
    chain[i] = Gather(accounts[i], accounts[i + 1 < accounts.size() ? i + 1 : 0]);
    if (chain[i].size() == 0) return false;
  }
  if (pool_.size() == length_) return AdmitsOnlyChoice();

  // Without time rules the chain may start anywhere, and the fewest candidates are halved soonest.
  const auto smallest =
      std::min_element(chain.begin(), chain.begin() + length_,
                       [](Candidates a, Candidates b) { return a.size() < b.size(); });
  earliest_hop_ = smallest - chain.begin();
  std::rotate(chain.begin(), smallest, chain.begin() + length_);
  for (size_t turns = rules_.use_time() ? length_ : 1; turns > 0; --turns) {
    if (Solve(chain)) return true;
    std::rotate(chain.begin(), chain.begin() + 1, chain.begin() + length_);
    earliest_hop_ = (earliest_hop_ + 1) % length_;
  }
  return false;
}

TransferChooser::Candidates TransferChooser::Gather(Account source, Account target) {
  const std::span<const Account> payees = ledger_.payees[source];
  const size_t begin = pool_.size();
  for (auto payee = std::lower_bound(payees.begin(), payees.end(), target);
       payee != payees.end() && *payee == target; ++payee) {
    const Candidate candidate =
        CandidateFor(ledger_.payees.offsets[source] + (payee - payees.begin()));
    if (!rules_.ratio || candidate.amount > 0) pool_.push_back(candidate);
  }
  work_ += kLookUpWork + pool_.size() - begin;
  if (rules_.ratio) {
    std::sort(pool_.begin() + begin, pool_.end(), [](const Candidate& a, const Candidate& b) {
      return std::tie(a.amount, a.transfer) < std::tie(b.amount, b.transfer);
    });
  }
  return {begin, pool_.size()};
}

// Times increase from some hop on exactly if, going round once, they fail to increase once.
bool TransferChooser::AdmitsOnlyChoice() {
  uint64_t earliest = kNever;
  uint64_t latest = 0;
  int setbacks = 0;
  for (size_t i = 0; i < length_; ++i) {
    const Candidate& previous = pool_[i > 0 ? i - 1 : length_ - 1];
    const Candidate& next = pool_[i];
    if (rules_.ratio && (closed_ || i > 0) && !RatioHolds(previous, next)) return false;
    earliest = std::min(earliest, next.time);
    latest = std::max(latest, next.time);
    setbacks += next.time <= previous.time ? 1 : 0;
    choice_[i] = next.transfer;
  }
  return (!rules_.time_order || setbacks == 1) &&
         latest - earliest <= rules_.window.value_or(kNever);
}

bool TransferChooser::Solve(Chain chain) {
  const size_t pool_size = pool_.size();
  const bool exact = chain[0].size() == 1;
  if (!context_.cancelled() && Narrow(chain)) {
    if (exact) {
      ReadChoice(chain);
      return true;
    }
    // Halve by what makes the bounds loose: time under a time rule, or else amount.
    const auto key = [&](const Candidate& candidate) {
      return std::tuple(candidate.time, candidate.amount, candidate.transfer);
    };
    const Candidates firsts = chain[0];
    const Candidates copy = Filter(firsts, [](const Candidate&) { return true; });
    const auto middle = pool_.begin() + copy.begin + (copy.size() - 1) / 2;
    std::nth_element(pool_.begin() + copy.begin, middle, pool_.end(),
                     [&](const Candidate& a, const Candidate& b) { return key(a) < key(b); });
    const auto median = key(*middle);
    for (const bool lower : {true, false}) {
      chain[0] = Filter(firsts, [&](const Candidate& c) { return (key(c) <= median) == lower; });
      if (chain[0].size() > 0 && Solve(chain)) return true;
    }
  }
  pool_.resize(pool_size);
  return false;
}

// Drops candidates that no first transfer can lead to, and says whether every hop keeps one.
// With a single first transfer, that is exactly whether a choice exists.
bool TransferChooser::Narrow(Chain& chain) {
  uint64_t earliest = kNever;
  uint64_t latest_first = 0;
  for (size_t i = chain[0].begin; i < chain[0].end; ++i) {
    earliest = std::min(earliest, pool_[i].time);
    latest_first = std::max(latest_first, pool_[i].time);
  }
  const uint64_t latest =
      latest_first + std::min(rules_.window.value_or(kNever), kNever - latest_first);
  const auto in_window = [&](const Candidate& c) { return earliest <= c.time && c.time <= latest; };

  for (size_t link = 1; link < length_; ++link) {
    chain[link] =
        Followers(chain[link - 1], chain[link], HasRatioBefore(link), rules_.time_order, in_window);
    if (chain[link].size() == 0) return false;
  }
  if (HasRatioBefore(0)) {
    chain[0] = Followers(chain[length_ - 1], chain[0], true, false, in_window);
  }
  return chain[0].size() > 0;
}

// Those of `next` that pass `keep` and can follow one of `previous`. Both are ordered by amount,
// so those of `previous` in ratio form a sliding window, of which a monotone queue gives the
// earliest.
template <typename Keep>
TransferChooser::Candidates TransferChooser::Followers(Candidates previous, Candidates next,
                                                       bool by_ratio, bool by_time,
                                                       const Keep& keep) {
  work_ += previous.size();
  std::vector<size_t>& queue = earliest_in_window_;
  queue.clear();
  size_t front = 0;
  size_t entering = previous.begin;
  return Filter(next, [&](const Candidate& candidate) {
    for (; entering < previous.end; ++entering) {
      if (by_ratio && rules_.ratio->TooSmall(pool_[entering].amount, candidate.amount)) break;
      while (queue.size() > front && pool_[queue.back()].time >= pool_[entering].time) {
        queue.pop_back();
      }
      queue.push_back(entering);
    }
    while (by_ratio && front < queue.size() &&
           rules_.ratio->TooLarge(pool_[queue[front]].amount, candidate.amount)) {
      ++front;
    }
    return front < queue.size() && (!by_time || pool_[queue[front]].time < candidate.time) &&
           keep(candidate);
  });
}

template <typename Keep>
TransferChooser::Candidates TransferChooser::Filter(Candidates candidates, const Keep& keep) {
  work_ += candidates.size();
  const size_t begin = pool_.size();
  for (size_t i = candidates.begin; i < candidates.end; ++i) {
    const Candidate candidate = pool_[i];
    if (keep(candidate)) pool_.push_back(candidate);
  }
  return {begin, pool_.size()};
}

// Walks a narrowed chain backwards from its single first transfer. Every candidate left can be
// reached from that one, so any that fits its successor will do.
void TransferChooser::ReadChoice(const Chain& chain) {
  Candidate next = pool_[chain[0].begin];
  choice_[earliest_hop_] = next.transfer;
  for (size_t link = length_ - 1; link > 0; --link) {
    const size_t after = (link + 1) % length_;
    next = *std::find_if(pool_.begin() + chain[link].begin, pool_.begin() + chain[link].end,
                         [&](const Candidate& candidate) {
                           return (!HasRatioBefore(after) || RatioHolds(candidate, next)) &&
                                  (!rules_.time_order || after == 0 || candidate.time < next.time);
                         });
    choice_[(earliest_hop_ + link) % length_] = next.transfer;
  }
}

bool TransferChooser::RatioHolds(const Candidate& previous, const Candidate& next) const {
  return !rules_.ratio->TooSmall(previous.amount, next.amount) &&
         !rules_.ratio->TooLarge(previous.amount, next.amount);
}

// An open path has no ratio between its last hop and its first.
bool TransferChooser::HasRatioBefore(size_t link) const {
  return rules_.ratio && (closed_ || (earliest_hop_ + link) % length_ != 0);
}

TransferChooser::Candidate TransferChooser::CandidateFor(Transfer transfer) const {
  constexpr uint64_t kSignBit = uint64_t{1} << 63;
  return {
      .amount = rules_.ratio ? ledger_.amounts[transfer] : 0,
      .time = rules_.use_time() ? static_cast<uint64_t>(ledger_.times[transfer]) ^ kSignBit : 0,
      .transfer = transfer,
  };
}

}  // namespace kith::transfers
