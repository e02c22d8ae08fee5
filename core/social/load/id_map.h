// Maps the 64-bit ids of a table to 32-bit values.
//
// Ids are often a first id plus multiples of a stride, with few gaps. Their slot is then computed,
// with no hashing and no stored keys, and neighbouring ids share cache lines. Any other ids go to
// an open-addressing table. Neither depends on the order of the rows. Look-ups come in batches, so
// that their cache misses overlap.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/parallel.h"

namespace kith::social {

// Division by a constant that is expected to leave no remainder, as one multiplication (Granlund
// and Montgomery, "Division by Invariant Integers using Multiplication", section 9).
class ExactDivisor {
 public:
  explicit ExactDivisor(uint64_t divisor = 0);

  uint64_t divisor() const { return divisor_; }
  // For a multiple of the divisor, the quotient. For other numbers, more than any such quotient.
  uint64_t Quotient(uint64_t number) const { return std::rotr(number * inverse_, shift_); }
  bool Divides(uint64_t number) const { return Quotient(number) <= largest_quotient_; }

 private:
  uint64_t divisor_;
  uint64_t inverse_ = 1;
  uint64_t largest_quotient_ = 0;
  int shift_ = 0;
};

// How many ids there are, and the coarsest grid that they all lie on.
class alignas(64) IdSpread {
 public:
  void Add(std::span<const uint64_t> ids);
  void Merge(const IdSpread& other);

  uint64_t count() const { return count_; }

 private:
  friend class IdMap;

  uint64_t count_ = 0;
  uint64_t lowest_ = UINT64_MAX;
  uint64_t highest_ = 0;
  ExactDivisor stride_;
};

class IdMap {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;
  static constexpr uint64_t kMostIds = uint64_t{1} << 30;

  // With room for the ids of `spread`, at most kMostIds, and no values yet.
  explicit IdMap(const IdSpread& spread = {});
  // Maps each of the distinct `ids` to its position.
  static IdMap OfPositions(std::span<const uint64_t> ids);

  // Writes the slot of each of a few hundred ids, whose value is kAbsent if the id has none.
  void FindSlots(std::span<const uint64_t> ids, uint32_t* slots) const;
  // The same, but gives new ids a slot. Thread-safe. The ids are among those of the spread.
  void ClaimSlots(std::span<const uint64_t> ids, uint32_t* slots);
  // Writes the value of each id, or kAbsent.
  void Find(std::span<const uint64_t> ids, uint32_t* values) const;

  Buffer<uint32_t>& values() { return values_; }
  const Buffer<uint32_t>& values() const { return values_; }

 private:
  static constexpr uint64_t kFree = UINT64_MAX;  // As an id, it has the slot after the table.

  // The last slot stands for unknown ids.
  uint32_t no_slot() const { return static_cast<uint32_t>(values_.size() - 1); }
  void FindHomes(std::span<const uint64_t> ids, uint32_t* slots) const;
  uint32_t NextSlot(uint32_t slot) const { return slot + 1 == keys_.size() ? 0 : slot + 1; }

  uint64_t lowest_ = 0;
  ExactDivisor stride_;
  Buffer<uint64_t> keys_;  // Empty for ids on a grid.
  Buffer<uint32_t> values_;
};

// An array of `count` copies of `value`, written in parallel.
template <typename T>
Buffer<T> Filled(size_t count, T value) {
  Buffer<T> array(count);
  ParallelRanges(count, (size_t{2} << 20) / sizeof(T), [&](size_t begin, size_t end, int) {
    std::fill(array.data() + begin, array.data() + end, value);
  });
  return array;
}

}  // namespace kith::social
