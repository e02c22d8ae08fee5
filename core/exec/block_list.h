#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "core/exec/buffer.h"

namespace kith {

// A list that one worker appends to. It grows by whole huge pages, so its items never move.
template <typename T>
class alignas(64) BlockList {
 public:
  T& Append(const T& item) {
    if (next_ == end_) [[unlikely]]
      AddBlock();
    return *next_++ = item;
  }

  void AppendAll(std::span<const T> items) {
    while (!items.empty()) {
      if (next_ == end_) AddBlock();
      const size_t count = std::min<size_t>(items.size(), end_ - next_);
      next_ = std::copy_n(items.begin(), count, next_);
      items = items.subspan(count);
    }
  }

  // Undoes the Append just before.
  void RemoveLast() { --next_; }

  T& operator[](size_t index) { return blocks_[index / kBlockItems][index % kBlockItems]; }

  // Moves the items to `out`, a block at a time, and leaves this list empty.
  void MoveBlocksTo(std::vector<Buffer<T>>& out) {
    if (!blocks_.empty()) blocks_.back().resize(next_ - blocks_.back().data());
    for (Buffer<T>& block : blocks_) out.push_back(std::move(block));
    *this = {};
  }

 private:
  static constexpr size_t kBlockItems = (size_t{2} << 20) / sizeof(T);

  void AddBlock() {
    next_ = blocks_.emplace_back(kBlockItems).data();
    end_ = next_ + kBlockItems;
  }

  std::vector<Buffer<T>> blocks_;
  T* next_ = nullptr;
  T* end_ = nullptr;
};

// All the items in one array. Leaves the lists empty.
template <typename T>
Buffer<T> Concatenate(std::vector<BlockList<T>>& lists) {
  std::vector<Buffer<T>> blocks;
  for (BlockList<T>& list : lists) list.MoveBlocksTo(blocks);
  if (blocks.size() == 1) return std::move(blocks[0]);
  size_t count = 0;
  for (const Buffer<T>& block : blocks) count += block.size();
  Buffer<T> all(count);
  auto next = all.begin();
  for (const Buffer<T>& block : blocks) next = std::copy(block.begin(), block.end(), next);
  return all;
}

}  // namespace kith
