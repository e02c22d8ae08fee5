#include "core/social/common/name_index.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace kith::social {

NameIndex::NameIndex(NameTable names) : names_(std::move(names)), in_order_(names_.size()) {
  std::iota(in_order_.begin(), in_order_.end(), 0);
  std::stable_sort(in_order_.begin(), in_order_.end(),
                   [&](uint32_t a, uint32_t b) { return names_[a] < names_[b]; });
}

absl::StatusOr<std::span<const uint32_t>> NameIndex::Find(std::string_view kind,
                                                          std::string_view name) const {
  const auto first = std::partition_point(in_order_.begin(), in_order_.end(),
                                          [&](uint32_t index) { return names_[index] < name; });
  const auto last = std::partition_point(first, in_order_.end(),
                                         [&](uint32_t index) { return names_[index] == name; });
  if (first == last) return UnknownName(kind, name, names_);
  return std::span(first, last);
}

}  // namespace kith::social
