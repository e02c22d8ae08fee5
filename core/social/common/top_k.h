#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace kith::social {

// The k first of the entries offered, where `a < b` means that a ranks before b.
template <typename Entry>
class TopK {
 public:
  explicit TopK(size_t k) : k_(k) {}

  size_t k() const { return k_; }
  bool full() const { return heap_.size() == k_; }
  const Entry& last() const { return heap_.front(); }
  bool Admits(const Entry& entry) const { return !full() || entry < last(); }

  void Offer(const Entry& entry) {
    if (!Admits(entry)) return;
    if (full()) {
      std::pop_heap(heap_.begin(), heap_.end());
      heap_.pop_back();
    }
    heap_.push_back(entry);
    std::push_heap(heap_.begin(), heap_.end());
  }

  std::vector<Entry> Ranked() && {
    std::sort(heap_.begin(), heap_.end());
    return std::move(heap_);
  }

 private:
  size_t k_;
  std::vector<Entry> heap_;
};

}  // namespace kith::social
