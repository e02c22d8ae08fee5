#include "core/transfers/cycles/amount_ranks.h"

#include "core/graph/radix_sort.h"

namespace kith::transfers {
namespace {

// For each amount, the ranks that are neither `below` nor `above` it. Both ends only move up.
template <typename Below, typename Above>
Buffer<RankRange> SlideRange(const Buffer<uint64_t>& distinct, const Below& below,
                             const Above& above) {
  const auto size = static_cast<int32_t>(distinct.size());
  Buffer<RankRange> ranges(size);
  RankRange range = {0, 0};
  for (int32_t rank = 0; rank < size; ++rank) {
    while (range.begin < size && below(distinct[rank], distinct[range.begin])) ++range.begin;
    while (range.end < size && !above(distinct[rank], distinct[range.end])) ++range.end;
    ranges[rank] = range;
  }
  return ranges;
}

}  // namespace

AmountRanks RankAmounts(std::span<const uint64_t> amounts, const RatioRule& ratio) {
  struct Entry {
    uint64_t amount;
    Transfer transfer;
  };
  Buffer<Entry> sorted(amounts.size());
  for (Transfer i = 0; i < amounts.size(); ++i) sorted[i] = {amounts[i], i};
  Buffer<Entry> scratch;
  RadixSort(sorted, scratch, [](const Entry& entry) { return entry.amount; });

  AmountRanks ranks;
  ranks.of_transfer.resize(amounts.size());
  Buffer<uint64_t> distinct;
  for (const auto& [amount, transfer] : sorted) {
    if (distinct.empty() || distinct.back() != amount) distinct.push_back(amount);
    ranks.of_transfer[transfer] = static_cast<int32_t>(distinct.size() - 1);
  }
  ranks.successors = SlideRange(
      distinct, [&](uint64_t own, uint64_t next) { return ratio.TooSmall(own, next); },
      [&](uint64_t own, uint64_t next) { return ratio.TooLarge(own, next); });
  ranks.predecessors = SlideRange(
      distinct, [&](uint64_t own, uint64_t previous) { return ratio.TooLarge(previous, own); },
      [&](uint64_t own, uint64_t previous) { return ratio.TooSmall(previous, own); });
  return ranks;
}

}  // namespace kith::transfers
