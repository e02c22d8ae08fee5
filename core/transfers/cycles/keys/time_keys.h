#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <utility>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/cycles/keys/key_range.h"
#include "core/transfers/cycles/keys/key_sample.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// Keys that grow with the time, and then with the sequence.
//
// If the history fits, a key is the time since its start. Otherwise the times are sorted and
// counted in coarser ticks, and moments that fall on one tick push each other along, so that they
// stay apart: with ticks of 10, the times 0, 3, 4 and 50 get the keys 0, 1, 2 and 5.
class TimeKeys {
 public:
  // Built once for a ledger.
  static absl::StatusOr<const TimeKeys*> Of(const Ledger& ledger, const Context& context);

  // `ledger` is the one given above.
  Key KeyOf(const Ledger& ledger, Transfer transfer) const {
    if (!keys_.empty()) return keys_[transfer];
    const int64_t time = ledger.times[transfer];
    return time == kNoTime ? kNoKey : static_cast<Key>(time - first_time_);
  }

  // The most that the keys of two times within `window` can differ.
  Key Spread(uint64_t window) const;
  // Holds the keys of all the times from `first` to `last`, and of a few more.
  KeyRange Covering(int64_t first, int64_t last) const;
  // How much greater a later moment's key is, at least: 1, but for half a billion transfers.
  Key least_step() const { return least_step_; }

  const KeySample& sample() const { return sample_; }

 private:
  TimeKeys(const Ledger& ledger, const Context& context);
  void CountInTicks(const Ledger& ledger, const Context& context);
  Key TicksIn(uint64_t time) const;

  int64_t first_time_ = 0;
  Buffer<Key> keys_;     // For each transfer, if they are counted in ticks.
  int tick_bits_ = 0;    // A tick is 2^tick_bits_ of the times' unit.
  Key most_pushed_ = 0;  // How far a key can be past its tick, rounding included.
  Key least_step_ = 1;
  std::vector<std::pair<int64_t, Key>> marks_;  // Some times in order, if keys count ticks.
  KeySample sample_;
};

}  // namespace kith::transfers
