#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/social/tables.h"

namespace kith::social {

// Where each person stands in a list of distinct persons. Takes time in proportion to the list
// alone, by borrowing a table from its thread: a thread may hold only one of these at a time,
// though any thread may read it.
class PersonPositions {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // `list` must outlive this.
  PersonPositions(std::span<const Person> list, size_t persons) : list_(list) {
    thread_local Buffer<uint32_t> table;
    if (table.size() < persons) table.assign(persons, kAbsent);
    positions_ = table.data();
    for (uint32_t i = 0; i < list.size(); ++i) positions_[list[i]] = i;
  }
  ~PersonPositions() {
    for (const Person person : list_) positions_[person] = kAbsent;
  }
  PersonPositions(const PersonPositions&) = delete;
  PersonPositions& operator=(const PersonPositions&) = delete;

  uint32_t operator[](Person person) const { return positions_[person]; }

 private:
  std::span<const Person> list_;
  uint32_t* positions_;
};

}  // namespace kith::social
