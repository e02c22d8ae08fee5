#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <utility>
#include <vector>

namespace kith {

// An array that one thread appends to while others read the items that they have been told of.
// Items never move: it grows by blocks, each twice as large as the last.
template <typename T>
class StableArray {
 public:
  // For the appending thread.
  size_t size() const { return size_; }
  void Append(T item) {
    const size_t block = BlockOf(size_);
    if (starts_[block] == nullptr) {
      blocks_[block].reserve(kFirstBlock << block);
      starts_[block] = blocks_[block].data();
    }
    blocks_[block].push_back(std::move(item));
    ++size_;
  }

  T& operator[](size_t index) const {
    const size_t block = BlockOf(index);
    return starts_[block][index + kFirstBlock - (kFirstBlock << block)];
  }

 private:
  static constexpr size_t kFirstBlock = 64;
  static size_t BlockOf(size_t index) { return std::bit_width(index / kFirstBlock + 1) - 1; }

  std::array<T*, 32> starts_{};
  // Not Buffers: the first touch of a huge page can hold up an append for milliseconds.
  std::array<std::vector<T>, 32> blocks_;
  size_t size_ = 0;
};

}  // namespace kith
