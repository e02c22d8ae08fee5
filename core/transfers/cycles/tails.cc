#include "core/transfers/cycles/tails.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace kith::transfers {

Tails::Tails(const HopGraph& graph, PathCheck& check)
    : check_(check),
      tree_(graph, graph.backward),
      first_accounts_(graph.account_count()),
      scratch_(graph.account_count()) {}

void Tails::Build(std::span<const Account> starts, bool only_upwards, int length, size_t most) {
  first_accounts_.Clear(tree_.levels[length_], tree_.code);
  indexed_start_ = kNone;

  tree_.Reset(starts, only_upwards);
  for (length_ = 0; length_ < length; ++length_) {
    tree_.Prune(length_, check_);
    if (tree_.Extend(length_, 0, most) < size()) break;
  }
  first_accounts_.Insert(tree_.levels[length_], tree_.code);

  FindStarts(starts);
}

// Every level is ordered by parent, so each start's paths are a range that can be followed down.
void Tails::FindStarts(std::span<const Account> starts) {
  starts_.clear();
  ends_.clear();
  std::array<uint32_t, kLongestTail + 1> begins = {};
  for (const Account start : starts) {
    const uint32_t first_tail = begins[length_];
    ++begins[0];
    for (int depth = 1; depth <= length_; ++depth) {
      const PathLevel& level = tree_.levels[depth];
      size_t end = start == starts.back() ? level.size : begins[depth];
      while (end < level.size && level.parents[end] < begins[depth - 1]) ++end;
      begins[depth] = end;
    }
    if (begins[length_] == first_tail) continue;
    starts_.push_back(start);
    ends_.push_back(begins[length_]);
  }
}

void Tails::ThinOut(PathLevel& heads) {
  // In arcs looked at. A head's list is taken to be short.
  constexpr size_t kListCost = 16;
  const size_t affordable = heads.size * (kListCost + 5);
  size_t cost = size() * kListCost;
  for (size_t i = 0; i < size() && cost < affordable; ++i) {
    cost += tree_.arcs.steps.degree(tree_.AccountAt(length_, i));
  }
  if (cost >= affordable) return;

  const StepCode& code = tree_.code;
  scratch_.Insert(heads, code);
  tree_.ExtendInto(scratch_, length_, 0, SIZE_MAX);
  scratch_.Clear(heads, code);

  const PathLevel& longer = tree_.levels[length_ + 1];
  scratch_.Insert(longer, code);
  heads.Retain([&](size_t i) { return scratch_.Contains(code.AccountOf(heads.steps[i])); });
  scratch_.Clear(longer, code);
}

std::span<const Tail> Tails::Between(Account first, Account start) {
  if (indexed_start_ != start) Index(start);
  const uint32_t position = Find(buckets_[first & (buckets_.size() - 1)], first);
  if (position == kNone) return {};
  if (group_at_[position] == 0) {
    group_at_[position] = groups_.size();
    groups_.push_back(WriteTails(position, first));
  }
  const Group group = groups_[group_at_[position]];
  return {written_.begin() + group.begin, written_.begin() + group.end};
}

// The first tail from `first`, from `position` on in its bucket.
uint32_t Tails::Find(uint32_t position, Account first) const {
  while (position != kNone && tree_.AccountAt(length_, position) != first) {
    position = next_in_bucket_[position];
  }
  return position;
}

void Tails::Index(Account start) {
  indexed_start_ = start;
  const size_t rank = std::ranges::lower_bound(starts_, start) - starts_.begin();
  const uint32_t begin = rank == 0 ? 0 : ends_[rank - 1];
  const uint32_t end = ends_[rank];
  buckets_.assign(std::bit_ceil(2 * (end - begin)), kNone);
  next_in_bucket_.resize(end);
  group_at_.resize(end);
  std::fill(group_at_.begin() + begin, group_at_.end(), 0);
  groups_.resize(1);
  written_.clear();

  const Step* steps = tree_.levels[length_].steps.data();
  const int shift = tree_.code.account_shift();
  const size_t mask = buckets_.size() - 1;
  for (size_t i = begin; i < end; ++i) {
    next_in_bucket_[i] = std::exchange(buckets_[steps[i] >> shift & mask], i);
  }
}

Tails::Group Tails::WriteTails(uint32_t position, Account first) {
  const auto begin = static_cast<uint32_t>(written_.size());
  Path path;
  for (; position != kNone; position = Find(next_in_bucket_[position], first)) {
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
