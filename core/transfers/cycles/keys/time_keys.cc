#include "core/transfers/cycles/keys/time_keys.h"

#include <algorithm>
#include <bit>

#include "core/graph/radix_sort.h"
#include "core/transfers/cycles/rules.h"

namespace kith::transfers {
namespace {

constexpr size_t kTransfersPerMark = 32;

struct Ranked {
  uint64_t value;
  Transfer transfer;
};

// A few bits at a time, so as to notice a cancellation in between.
void SortByValue(Buffer<Ranked>& items, Buffer<Ranked>& scratch, const Context& context) {
  constexpr int kBits = 11;
  uint64_t bits = 0;
  for (const Ranked& item : items) bits |= item.value;
  for (int shift = 0; shift < static_cast<int>(std::bit_width(bits)) && !context.cancelled();
       shift += kBits) {
    RadixSort(items, scratch,
              [shift](const Ranked& item) { return item.value >> shift & ((1 << kBits) - 1); });
  }
}

// The transfers that have a time, in the order of their moments. A value is the time since the
// first.
Buffer<Ranked> InOrder(const Ledger& ledger, int64_t first_time, const Context& context) {
  Buffer<Ranked> order;
  order.reserve(ledger.transfer_count());
  for (Transfer t = 0; t < ledger.transfer_count(); ++t) {
    if (ledger.times[t] != kNoTime) order.push_back({MomentOf(ledger, t).sequence, t});
  }
  Buffer<Ranked> scratch;
  SortByValue(order, scratch, context);
  for (Ranked& item : order) {
    item.value = static_cast<uint64_t>(ledger.times[item.transfer]) - first_time;
  }
  SortByValue(order, scratch, context);
  return order;
}

}  // namespace

absl::StatusOr<const TimeKeys*> TimeKeys::Of(const Ledger& ledger, const Context& context) {
  return ledger.derived.Get<TimeKeys>(context, [&] { return TimeKeys(ledger, context); });
}

TimeKeys::TimeKeys(const Ledger& ledger, const Context& context) : first_time_(INT64_MAX) {
  int64_t last = kNoTime;
  for (const int64_t time : ledger.times) {
    first_time_ = std::min(first_time_, time == kNoTime ? INT64_MAX : time);
    last = std::max(last, time);
  }
  if (last == kNoTime) return;
  if (!ledger.sequences.empty() || static_cast<uint64_t>(last) - first_time_ > kLastKey) {
    CountInTicks(ledger, context);
  }
  if (context.cancelled()) return;
  sample_ = KeySample(ledger.transfer_count(), [&](Transfer t) { return KeyOf(ledger, t); });
}

// Half of the keys go to the ticks, and half are there to be pushed into.
void TimeKeys::CountInTicks(const Ledger& ledger, const Context& context) {
  const Buffer<Ranked> order = InOrder(ledger, first_time_, context);
  if (context.cancelled()) return;
  // A few stray times must not make the ticks coarse for all, so no pause counts for more than the
  // bulk of the history. That only brings keys closer together.
  const size_t strays = order.size() / 16;
  const uint64_t longest_pause =
      std::max<uint64_t>(1, order[order.size() - 1 - strays].value - order[strays].value);
  const auto pause_before = [&](size_t i) {
    return std::min(longest_pause, order[i].value - order[i - 1].value);
  };
  uint64_t history = 0;
  for (size_t i = 1; i < order.size(); ++i) history += pause_before(i);
  // Negative for a short history, whose sequences need room between one time and the next.
  tick_bits_ = static_cast<int>(std::bit_width(history)) - (kKeyBits - 1);
  least_step_ = order.size() <= kLastKey / 2 ? 1 : 0;

  keys_.assign(ledger.transfer_count(), kNoKey);
  Key key = keys_[order[0].transfer] = 0;
  uint64_t elapsed = 0;
  for (size_t i = 1; i < order.size() && !context.cancelled(); ++i) {
    elapsed += pause_before(i);
    const Key tick = TicksIn(elapsed);
    const bool later = order[i].value > order[i - 1].value ||
                       (!ledger.sequences.empty() && ledger.sequences[order[i].transfer] >
                                                         ledger.sequences[order[i - 1].transfer]);
    if (later) key = std::max(key + least_step_, tick);
    keys_[order[i].transfer] = key;
    if (i % kTransfersPerMark == 0) marks_.emplace_back(ledger.times[order[i].transfer], key);
    most_pushed_ = std::max(most_pushed_, key - tick + 1);
  }
}

// Rounded down, and at most kLastKey.
Key TimeKeys::TicksIn(uint64_t time) const {
  const __uint128_t ticks = tick_bits_ >= 0 ? time >> tick_bits_ : __uint128_t{time} << -tick_bits_;
  return static_cast<Key>(std::min<__uint128_t>(ticks, kLastKey));
}

KeyRange TimeKeys::Covering(int64_t first, int64_t last) const {
  if (keys_.empty()) {
    const auto key = [&](int64_t time) {
      return static_cast<Key>(std::clamp<__int128_t>(__int128_t{time} - first_time_, -1, kLastKey));
    };
    return {key(first), key(last)};
  }
  const auto begin = std::ranges::lower_bound(marks_, std::pair(first, kNoKey));
  const auto end = std::ranges::upper_bound(marks_, std::pair(last, kLastKey));
  return {begin == marks_.begin() ? 0 : begin[-1].second,
          end == marks_.end() ? kLastKey : end->second};
}

Key TimeKeys::Spread(uint64_t window) const {
  return std::min(TicksIn(window) + most_pushed_, kLastKey);
}

}  // namespace kith::transfers
