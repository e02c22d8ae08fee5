#include "core/social/load/id_map.h"

#include <array>
#include <atomic>
#include <numeric>

#include "core/graph/id_hash.h"

namespace kith::social {
namespace {

// A grid this empty takes about the memory of the hash table, which is two thirds full.
constexpr uint64_t kMostSlotsPerId = 3;
// A small grid is cheap however empty it is, and so is a small table that is mostly empty.
constexpr uint64_t kSpareSlots = uint64_t{1} << 18;

}  // namespace

ExactDivisor::ExactDivisor(uint64_t divisor) : divisor_(divisor) {
  if (divisor == 0) return;
  shift_ = std::countr_zero(divisor);
  largest_quotient_ = UINT64_MAX / divisor;
  // Newton's iteration doubles the number of correct bits each time.
  const uint64_t odd = divisor >> shift_;
  while (odd * inverse_ != 1) inverse_ *= 2 - odd * inverse_;
}

void IdSpread::Add(std::span<const uint64_t> ids) {
  if (ids.empty()) return;
  uint64_t lowest = count_ == 0 ? ids[0] : lowest_;
  uint64_t highest = highest_;
  ExactDivisor stride = stride_;
  for (const uint64_t id : ids) {
    const uint64_t new_lowest = std::min(lowest, id);
    const uint64_t distance = std::max(lowest, id) - new_lowest;
    if (!stride.Divides(distance)) [[unlikely]]
      stride = ExactDivisor(std::gcd(stride.divisor(), distance));
    lowest = new_lowest;
    highest = std::max(highest, id);
  }
  count_ += ids.size();
  lowest_ = lowest;
  highest_ = highest;
  stride_ = stride;
}

void IdSpread::Merge(const IdSpread& other) {
  if (other.count_ == 0) return;
  Add(std::array{other.lowest_, other.highest_});
  count_ += other.count_ - 2;
  stride_ = ExactDivisor(std::gcd(stride_.divisor(), other.stride_.divisor()));
}

IdMap::IdMap(const IdSpread& spread) : lowest_(spread.lowest_), stride_(spread.stride_) {
  const uint64_t count = spread.count_;
  const uint64_t steps = count == 0 ? 0 : stride_.Quotient(spread.highest_ - lowest_);
  if (steps >= kMostSlotsPerId * count + kSpareSlots) {
    keys_ = Filled(count + count / 2 + std::min(2 * count, kSpareSlots), kFree);
  }
  values_ = Filled((keys_.empty() ? steps : keys_.size()) + 2, kAbsent);
}

IdMap IdMap::OfPositions(std::span<const uint64_t> ids) {
  IdSpread spread;
  spread.Add(ids);
  IdMap map(spread);
  constexpr size_t kBatch = 256;
  std::array<uint32_t, kBatch> slots;
  for (size_t begin = 0; begin < ids.size(); begin += kBatch) {
    const size_t count = std::min(kBatch, ids.size() - begin);
    map.ClaimSlots(ids.subspan(begin, count), slots.data());
    for (size_t i = 0; i < count; ++i) map.values_[slots[i]] = static_cast<uint32_t>(begin + i);
  }
  return map;
}

// Where each id's search starts, which on a grid is also where it ends.
void IdMap::FindHomes(std::span<const uint64_t> ids, uint32_t* slots) const {
  const uint32_t* values = values_.data();
  if (keys_.empty()) {
    const ExactDivisor stride = stride_;
    const uint64_t lowest = lowest_;
    const uint64_t none = no_slot();
    for (const uint64_t id : ids) {
      const auto slot = static_cast<uint32_t>(std::min(stride.Quotient(id - lowest), none));
      __builtin_prefetch(values + slot);
      *slots++ = slot;
    }
    return;
  }
  for (const uint64_t id : ids) {
    const auto slot = static_cast<uint32_t>((HashId(id) >> 32) * keys_.size() >> 32);
    __builtin_prefetch(keys_.data() + slot);
    __builtin_prefetch(values + slot);
    *slots++ = slot;
  }
}

void IdMap::FindSlots(std::span<const uint64_t> ids, uint32_t* slots) const {
  FindHomes(ids, slots);
  if (keys_.empty()) return;
  for (size_t i = 0; i < ids.size(); ++i) {
    uint32_t slot = slots[i];
    while (keys_[slot] != ids[i] && keys_[slot] != kFree) slot = NextSlot(slot);
    slots[i] = ids[i] == kFree ? no_slot() - 1 : slot;  // A free slot has no value.
  }
}

void IdMap::ClaimSlots(std::span<const uint64_t> ids, uint32_t* slots) {
  FindHomes(ids, slots);
  if (keys_.empty()) return;
  const auto claim = [&](uint32_t slot, uint64_t id) {
    const std::atomic_ref<uint64_t> key(keys_[slot]);
    uint64_t held = key.load(std::memory_order_relaxed);
    return (held == kFree && key.compare_exchange_strong(held, id, std::memory_order_relaxed)) ||
           held == id;
  };
  for (size_t i = 0; i < ids.size(); ++i) {
    if (ids[i] == kFree) {
      slots[i] = no_slot() - 1;
    } else {
      while (!claim(slots[i], ids[i])) slots[i] = NextSlot(slots[i]);
    }
  }
}

void IdMap::Find(std::span<const uint64_t> ids, uint32_t* values) const {
  FindSlots(ids, values);
  for (size_t i = 0; i < ids.size(); ++i) values[i] = values_[values[i]];
}

}  // namespace kith::social
