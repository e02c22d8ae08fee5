#pragma once

#include <cstdint>
#include <queue>
#include <type_traits>

#include "core/graph/radix_heap.h"

namespace kith::transfers {

// RadixHeap's interface, for keys that are no built-in integer.
template <typename Key>
class BinaryHeap {
 public:
  struct Entry {
    Key key;
    uint32_t value;

    bool operator<(const Entry& other) const { return key > other.key; }
  };

  bool empty() const { return entries_.empty(); }
  void Reset() { entries_ = {}; }
  void Push(const Key& key, uint32_t value) { entries_.push({key, value}); }
  Entry Pop() {
    Entry least = entries_.top();
    entries_.pop();
    return least;
  }

 private:
  std::priority_queue<Entry> entries_;
};

// The queue of Dijkstra's algorithm.
template <typename Distance>
using DistanceQueue =
    std::conditional_t<std::is_class_v<Distance>, BinaryHeap<Distance>, RadixHeap<Distance>>;

}  // namespace kith::transfers
