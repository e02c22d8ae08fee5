#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <utility>

#include "core/exec/buffer.h"
#include "core/exec/prefetch.h"

namespace kith {

// Finds the numbers of things that are kept elsewhere, by their hashes. Unlike Abseil's maps, it
// can be destroyed after memory was refused. 11 to 22 bytes for each number.
class HashIndex {
 public:
  explicit HashIndex(size_t expected = 0)
      : slots_(std::bit_ceil(expected + expected / 3 + 16), {0, kFree}) {}

  // Announces a look-up, so that the cache misses of many overlap.
  void Expect(uint32_t hash) const { Prefetch(&slots_[hash & (slots_.size() - 1)]); }

  // A number with this hash for which `matches(number)` holds.
  template <typename Matches>
  std::optional<uint32_t> Find(uint32_t hash, const Matches& matches) const {
    const size_t mask = slots_.size() - 1;
    for (size_t at = hash & mask; slots_[at].number != kFree; at = (at + 1) & mask) {
      if (slots_[at].hash == hash && matches(slots_[at].number)) return slots_[at].number;
    }
    return std::nullopt;
  }

  // `number` is below 2^32 - 1.
  void Add(uint32_t hash, uint32_t number) {
    if (4 * size_ >= 3 * slots_.size()) {
      const Buffer<Slot> old = std::exchange(slots_, Buffer<Slot>(2 * slots_.size(), {0, kFree}));
      for (const Slot slot : old) {
        if (slot.number != kFree) Place(slot);
      }
    }
    Place({hash, number});
    ++size_;
  }

 private:
  static constexpr uint32_t kFree = UINT32_MAX;

  struct Slot {
    uint32_t hash;
    uint32_t number;
  };

  void Place(Slot slot) {
    const size_t mask = slots_.size() - 1;
    size_t at = slot.hash & mask;
    while (slots_[at].number != kFree) at = (at + 1) & mask;
    slots_[at] = slot;
  }

  Buffer<Slot> slots_;  // Open addressing.
  size_t size_ = 0;
};

}  // namespace kith
