#include "core/transfers/cycles/tails.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace kith::transfers {

Tails::Tails(const HopGraph& graph, PathCheck& check)
    : check_(check), tree_(graph, graph.backward), first_accounts_(graph.account_count()) {}

void Tails::Build(std::span<const Account> starts, bool only_upwards, int length, size_t most) {
  first_accounts_.Clear(tree_.levels[length_], tree_.code);
  buckets_.clear();

  tree_.Reset(starts, only_upwards);
  for (length_ = 0; length_ < length; ++length_) {
    tree_.Prune(length_, check_);
    if (tree_.Extend(length_, 0, most) < size()) break;
  }
  first_accounts_.Insert(tree_.levels[length_], tree_.code);

  // Tails are ordered by start, so the rest can be skipped once the last start is found.
  starts_.clear();
  for (size_t i = 0; i < size() && (i == 0 || starts_.back() != starts.back()); ++i) {
    const Account start = tree_.StartOf(length_, i);
    if (i == 0 || starts_.back() != start) starts_.push_back(start);
  }
}

std::span<const Tail> Tails::Between(Account first, Account start) {
  if (buckets_.empty()) BuildBuckets();
  const uint32_t position = Find(Bucket(first, start), first, start);
  if (position == kNone) return {};
  const Link& link = links_[position];
  if (link.begin == kNone) WriteTails(position);
  return {written_.begin() + link.begin, written_.begin() + link.end};
}

uint32_t& Tails::Bucket(Account first, Account start) {
  constexpr uint32_t kSpread = 0x9e3779b1;
  return buckets_[(first + start * kSpread) & (buckets_.size() - 1)];
}

// The first link with these ends, from `position` on.
uint32_t Tails::Find(uint32_t position, Account first, Account start) const {
  while (position != kNone &&
         (tree_.AccountAt(length_, position) != first || links_[position].start != start)) {
    position = links_[position].next;
  }
  return position;
}

void Tails::BuildBuckets() {
  buckets_.assign(std::bit_ceil(2 * size()), kNone);
  links_.resize(size());
  written_.clear();
  for (uint32_t i = 0; i < links_.size(); ++i) {
    const Account start = starts_.size() == 1 ? starts_[0] : tree_.StartOf(length_, i);
    links_[i] = {start, std::exchange(Bucket(tree_.AccountAt(length_, i), start), i), kNone, kNone};
  }
}

void Tails::WriteTails(uint32_t position) {
  Link& link = links_[position];
  const Account first = tree_.AccountAt(length_, position);
  link.begin = written_.size();
  Path path;
  for (; position != kNone; position = Find(links_[position].next, first, link.start)) {
    tree_.Read(length_, position, path);
    if (!check_.PeriodsAllow(path)) continue;
    Tail& tail = written_.emplace_back(Tail{.first_step = path.steps[0],
                                            .last_step = path.steps[length_ - 1],
                                            .surely_in_ratio = check_.SurelyInRatio(path),
                                            .position = position});
    for (int i = 0; i < kLongestTail; ++i) tail.accounts[i] = i < length_ ? path.accounts[i] : 0;
  }
  link.end = written_.size();
  if (link.end - link.begin < 2) return;
  std::sort(written_.begin() + link.begin, written_.end(),
            [](const Tail& a, const Tail& b) { return a.accounts < b.accounts; });
}

}  // namespace kith::transfers
