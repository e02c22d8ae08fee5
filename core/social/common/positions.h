#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"

namespace kith::social {

// Where each number below some limit stands in a list of distinct ones. Takes time in proportion to
// the list alone, by borrowing a table from its thread: a thread may hold only one of these at a
// time, though any thread may read it.
class Positions {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // `list` must outlive this.
  Positions(std::span<const uint32_t> list, size_t limit) : list_(list) {
    thread_local Buffer<uint32_t> table;
    if (table.size() < limit) table.assign(limit, kAbsent);
    positions_ = table.data();
    for (uint32_t i = 0; i < list.size(); ++i) positions_[list[i]] = i;
  }
  ~Positions() {
    for (const uint32_t number : list_) positions_[number] = kAbsent;
  }
  Positions(const Positions&) = delete;
  Positions& operator=(const Positions&) = delete;

  uint32_t operator[](uint32_t number) const { return positions_[number]; }

 private:
  std::span<const uint32_t> list_;
  uint32_t* positions_;
};

}  // namespace kith::social
