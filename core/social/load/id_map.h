// Maps the 64-bit ids of a table to small values.
//
// Ids are often a first id plus multiples of a stride, with few gaps. Their slot is then computed,
// with no hashing and no stored keys, and neighbouring ids share cache lines. Any other ids go to
// an open-addressing table. Neither depends on the order of the rows. Look-ups come a few hundred
// at a time, so that their cache misses overlap.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/parallel.h"
#include "core/exec/prefetch.h"
#include "core/graph/id_hash.h"
#include "core/social/load/id_spread.h"

namespace kith::social {

inline constexpr uint64_t kMostIds = uint64_t{1} << 30;

template <typename Value>
class IdMap {
 public:
  // With room for the ids of `spread`, at most kMostIds. Every id has the value `absent`.
  IdMap(const IdSpread& spread, Value absent) : spread_(spread) {
    const uint64_t count = spread.count();
    if (spread.last_step() < kMostStepsPerId * count + kSpareSlots) {
      Fill(grid_, spread.last_step() + 2, absent);
    } else {
      capacity_ = count + count / 3 + std::min(2 * count, kSpareSlots);
      Fill(table_, capacity_ + 1, Entry{kFree, absent});
    }
  }

  // Points each of `values` at the value of one of `ids`. That of an id that was never claimed
  // must stay `absent`.
  void Find(std::span<const uint64_t> ids, Value** values) {
    Locate(ids, values,
           [](const Entry& entry, uint64_t id) { return entry.id == id || entry.id == kFree; });
  }

  // The same, but makes room for new ids, which are among those of the spread. Thread-safe.
  void Claim(std::span<const uint64_t> ids, Value** values) {
    Locate(ids, values, [](Entry& entry, uint64_t id) {
      const std::atomic_ref<uint64_t> key(entry.id);
      uint64_t held = key.load(std::memory_order_relaxed);
      return (held == kFree && key.compare_exchange_strong(held, id, std::memory_order_relaxed)) ||
             held == id;
    });
  }

  size_t slot_count() const { return grid_.size() + table_.size(); }

  // Calls `visit(value)` for a range of slots, absent values included.
  template <typename Visit>
  void ForEachValue(size_t begin, size_t end, const Visit& visit) {
    if (table_.empty()) {
      for (Value& value : std::span(grid_).subspan(begin, end - begin)) visit(value);
    } else {
      for (Entry& entry : std::span(table_).subspan(begin, end - begin)) visit(entry.value);
    }
  }

 private:
  // A grid this empty takes about the memory of the hash table, which is three quarters full.
  static constexpr uint64_t kMostStepsPerId = 3;
  // A small grid is cheap however empty it is, and so is a small table that is mostly empty.
  static constexpr uint64_t kSpareSlots = uint64_t{1} << 17;
  static constexpr uint64_t kFree = UINT64_MAX;

  struct Entry {
    uint64_t id;
    Value value;
  };

  static constexpr size_t kEntriesPerLine = 64 / sizeof(Entry);
  static constexpr size_t kIdsAhead = 16;

  template <typename T>
  static void Fill(Buffer<T>& array, size_t count, T value) {
    array.resize(count);
    ParallelRanges(count, (size_t{2} << 20) / sizeof(T), [&](size_t begin, size_t end, int) {
      std::fill(array.data() + begin, array.data() + end, value);
    });
  }

  size_t Home(uint64_t id) const { return (HashId(id) >> 32) * capacity_ >> 32; }

  template <typename Ends>
  void Locate(std::span<const uint64_t> ids, Value** values, const Ends& ends_search) {
    if (table_.empty()) return LocateOnGrid(ids, values);
    Entry* table = table_.data();
    // A search often runs on into the next cache line.
    const auto prefetch = [&](uint64_t id) {
      Prefetch(table + Home(id));
      Prefetch(table + std::min(Home(id) + kEntriesPerLine, capacity_));
    };
    for (const uint64_t id : ids.first(std::min(ids.size(), kIdsAhead))) prefetch(id);
    for (size_t i = 0; i < ids.size(); ++i) {
      if (i + kIdsAhead < ids.size()) prefetch(ids[i + kIdsAhead]);
      size_t at = ids[i] == kFree ? capacity_ : Home(ids[i]);
      while (!ends_search(table[at], ids[i])) at = at + 1 == capacity_ ? 0 : at + 1;
      values[i] = &table[at].value;
    }
  }

  void LocateOnGrid(std::span<const uint64_t> ids, Value** values) {
    const IdSpread spread = spread_;
    Value* grid = grid_.data();
    const uint64_t off_grid = grid_.size() - 1;
    for (const uint64_t id : ids) {
      *values = grid + std::min(spread.StepOf(id), off_grid);
      Prefetch(*values++);
    }
  }

  // One of these is empty.
  Buffer<Value> grid_;   // With a last slot for all ids that are off the grid.
  Buffer<Entry> table_;  // With a last slot, past the capacity, for the id that equals kFree.
  size_t capacity_ = 0;
  IdSpread spread_;
};

}  // namespace kith::social
