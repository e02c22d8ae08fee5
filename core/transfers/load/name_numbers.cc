#include "core/transfers/load/name_numbers.h"

#include <absl/hash/hash.h>

#include <algorithm>
#include <exception>

#include "core/transfers/spellings.h"

namespace kith::transfers {

uint32_t NameNumbers::NumberOf(std::string_view name, uint32_t fresh) {
  const uint32_t hash = HashOfName(name);
  const auto is_it = [&](uint32_t position) { return names_[position] == name; };
  if (const std::optional<uint32_t> position = positions_.Find(hash, is_it))
    return numbers_[*position];
  names_.Add(name);
  numbers_.push_back(fresh);
  positions_.Add(hash, size() - 1);
  return fresh;
}

Buffer<NumberedName> NameNumbers::List() const {
  Buffer<NumberedName> list(size());
  for (size_t i = 0; i < list.size(); ++i) list[i] = {names_[i], numbers_[i]};
  return list;
}

uint32_t HashOfName(std::string_view name) {
  return static_cast<uint32_t>(absl::Hash<absl::string_view>()({name.data(), name.size()}));
}

void SortNames(std::span<NumberedName> names, bool by_number, const Context& context) {
  struct Stopped : std::exception {};  // The one way to leave std::sort early.
  try {
    std::sort(names.begin(), names.end(), [&](const NumberedName& a, const NumberedName& b) {
      if (context.cancelled()) throw Stopped();
      return ComesBefore(a.id, b.id, by_number);
    });
  } catch (const Stopped&) {
    return;
  }
}

}  // namespace kith::transfers
