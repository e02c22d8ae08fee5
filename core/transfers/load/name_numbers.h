#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/hash_index.h"
#include "core/graph/name_table.h"

namespace kith::transfers {

struct NumberedName {
  std::string_view id;
  uint32_t number;
};

// A number for each name.
class NameNumbers {
 public:
  // The number that `name` has, or else `fresh`, which it then keeps.
  uint32_t NumberOf(std::string_view name, uint32_t fresh);

  size_t size() const { return numbers_.size(); }
  // The names in the order of their arrival. Valid until another arrives.
  std::string_view name(size_t position) const { return names_[position]; }
  Buffer<NumberedName> List() const;

 private:
  HashIndex positions_;
  NameTable names_;
  Buffer<uint32_t> numbers_;
};

uint32_t HashOfName(std::string_view name);

// Sorts by bytes or, for plain integers, by number. Stops part-way if `context` is cancelled.
void SortNames(std::span<NumberedName> names, bool by_number, const Context& context);

}  // namespace kith::transfers
