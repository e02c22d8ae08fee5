#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace kith {

// A priority queue for keys that never fall below the last one popped, as in Dijkstra's algorithm
// (Ahuja, Mehlhorn, Orlin and Tarjan, 1990). An entry is filed under the highest bit in which its
// key differs from that one, and moves down at most once for each bit.
template <typename Key>
class RadixHeap {
 public:
  struct Entry {
    Key key;
    uint32_t value;
  };

  bool empty() const { return size_ == 0; }

  // Empties the heap, and lets keys start from 0 again.
  void Reset() {
    for (size_t i = 0; size_ > 0; ++i) {
      size_ -= buckets_[i].size();
      buckets_[i].clear();
    }
    last_ = 0;
  }

  void Push(Key key, uint32_t value) {
    buckets_[std::bit_width(key ^ last_)].push_back({key, value});
    ++size_;
  }

  Entry Pop() {
    if (buckets_[0].empty()) Refill();
    const Entry entry = buckets_[0].back();
    buckets_[0].pop_back();
    --size_;
    return entry;
  }

 private:
  void Refill() {
    std::vector<Entry>& lowest =
        *std::find_if(buckets_.begin(), buckets_.end(), [](const auto& b) { return !b.empty(); });
    last_ = lowest[0].key;
    for (const Entry& entry : lowest) last_ = std::min(last_, entry.key);
    for (const Entry& entry : lowest) buckets_[std::bit_width(entry.key ^ last_)].push_back(entry);
    lowest.clear();
  }

  std::array<std::vector<Entry>, sizeof(Key) * 8 + 1> buckets_;
  Key last_ = 0;
  size_t size_ = 0;
};

}  // namespace kith
