#include "core/transfers/cycles/tails.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace kith::transfers {

Tails::Tails(const HopGraph& graph, TransferChooser& chooser)
    : graph_(graph),
      chooser_(chooser),
      tree_(graph.backward),
      first_accounts_(graph.account_count()) {}

void Tails::Build(Account start, Account floor, int length, size_t most) {
  const PathLevel& stale = tree_.levels[length_];
  for (size_t i = 0; i < stale.size; ++i) first_accounts_.EraseWordOf(stale.accounts[i]);
  buckets_.clear();

  tree_.Reset(start, floor);
  for (length_ = 0; length_ < length && !empty(); ++length_) {
    PathLevel& level = tree_.levels[length_];
    if (graph_.needs_choice && length_ > 1) {
      level.Retain([&](size_t position) { return Admitted(length_, position); });
    }
    if (tree_.Extend(length_, 0, most) < level.size) break;
  }
  const PathLevel& last = tree_.levels[length_];
  for (size_t i = 0; i < last.size; ++i) first_accounts_.Insert(last.accounts[i]);
}

std::span<const Tail> Tails::From(Account account) {
  if (buckets_.empty()) BuildChains();
  const Buffer<Account>& accounts = tree_.levels[length_].accounts;
  uint32_t first = buckets_[account & (buckets_.size() - 1)];
  while (accounts[first] != account) first = next_in_bucket_[first];
  if (groups_[first].begin == kNone) groups_[first] = WriteGroup(first);
  return {written_.begin() + groups_[first].begin, written_.begin() + groups_[first].end};
}

void Tails::BuildChains() {
  const PathLevel& level = tree_.levels[length_];
  buckets_.assign(std::bit_ceil(2 * level.size), kNone);
  next_in_bucket_.resize(level.size);
  groups_.assign(level.size, {kNone, kNone});
  written_.clear();
  const size_t mask = buckets_.size() - 1;
  for (uint32_t i = 0; i < level.size; ++i) {
    next_in_bucket_[i] = std::exchange(buckets_[level.accounts[i] & mask], i);
  }
}

Tails::Group Tails::WriteGroup(uint32_t first) {
  const Buffer<Account>& accounts = tree_.levels[length_].accounts;
  const auto begin = static_cast<uint32_t>(written_.size());
  for (uint32_t i = first; i != kNone; i = next_in_bucket_[i]) {
    if (accounts[i] != accounts[first]) continue;
    if (graph_.needs_choice && !Admitted(length_, i)) continue;
    Tail& tail = written_.emplace_back(Tail{.position = i});
    Arc last_arc = 0;
    tree_.WalkUp(length_, i, [&](int depth, size_t position) {
      tail.accounts[length_ - depth] = tree_.levels[depth].accounts[position];
      last_arc = tree_.levels[depth].arcs[position];
    });
    if (tree_.arcs.has_ratio()) {
      tail.first_ranks = tree_.arcs.Ranks(tree_.levels[length_].arcs[i]);
      tail.last_ranks = tree_.arcs.Ranks(last_arc);
    }
  }
  if (written_.size() > begin + 1) {
    std::sort(written_.begin() + begin, written_.end(),
              [](const Tail& a, const Tail& b) { return a.accounts < b.accounts; });
  }
  return {begin, static_cast<uint32_t>(written_.size())};
}

// The tree runs backwards from the start, so walking up it follows the money.
void Tails::WriteHops(int depth, size_t position, Hop* hops) const {
  tree_.WalkUp(depth, position, [&](int above, size_t at) {
    hops[depth - above] = tree_.arcs.hops[tree_.levels[above].arcs[at]];
  });
}

bool Tails::Admitted(int depth, size_t position) {
  std::array<Hop, kLongestTail> hops;
  WriteHops(depth, position, hops.data());
  return chooser_.AdmitsPath(std::span(hops).first(depth));
}

}  // namespace kith::transfers
