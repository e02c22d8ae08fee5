#include "core/transfers/cycles/tails.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace kith::transfers {
namespace {

uint32_t Hash(Account first, Account start) { return first + start * 0x9e3779b1; }

}  // namespace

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
  const uint32_t position =
      Find(buckets_[Hash(first, start) & (buckets_.size() - 1)], first, start);
  if (position == kNone) return {};
  if (group_at_[position] == 0) {
    group_at_[position] = groups_.size();
    groups_.push_back(WriteTails(position, first, start));
  }
  const Group group = groups_[group_at_[position]];
  return {written_.begin() + group.begin, written_.begin() + group.end};
}

// The first tail with these ends, from `position` on in its bucket.
uint32_t Tails::Find(uint32_t position, Account first, Account start) const {
  while (position != kNone && (tree_.AccountAt(length_, position) != first ||
                               (starts_.size() > 1 && tree_.StartOf(length_, position) != start))) {
    position = next_in_bucket_[position];
  }
  return position;
}

void Tails::BuildBuckets() {
  const auto steps = std::span(tree_.levels[length_].steps).first(size());
  buckets_.assign(std::bit_ceil(2 * steps.size()), kNone);
  next_in_bucket_.resize(steps.size());
  group_at_.assign(steps.size(), 0);
  groups_.resize(1);
  written_.clear();

  const int shift = tree_.code.account_shift();
  const Account first_start = starts_[0];
  for (uint32_t i = 0; i < steps.size(); ++i) {
    const Account start = starts_.size() == 1 ? first_start : tree_.StartOf(length_, i);
    uint32_t& bucket = buckets_[Hash(steps[i] >> shift, start) & (buckets_.size() - 1)];
    next_in_bucket_[i] = std::exchange(bucket, i);
  }
}

Tails::Group Tails::WriteTails(uint32_t position, Account first, Account start) {
  const auto begin = static_cast<uint32_t>(written_.size());
  Path path;
  for (; position != kNone; position = Find(next_in_bucket_[position], first, start)) {
    tree_.Read(length_, position, path);
    if (!check_.MayLieOnCycle(path)) continue;
    Tail& tail = written_.emplace_back();
    for (int i = 0; i < kLongestTail; ++i) tail.accounts[i] = i < length_ ? path.accounts[i] : 0;
    tail.first_step = path.steps[0];
    tail.last_step = path.steps[length_ - 1];
    tail.surely_in_ratio = check_.SurelyInRatio(path);
    tail.position = position;
  }
  if (written_.size() > begin + 1) {
    std::sort(written_.begin() + begin, written_.end(),
              [](const Tail& a, const Tail& b) { return a.accounts < b.accounts; });
  }
  return {begin, static_cast<uint32_t>(written_.size())};
}

}  // namespace kith::transfers
