#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/graph/name_table.h"

namespace kith::social {

// Names, which may repeat, to be looked up in both directions.
class NameIndex {
 public:
  NameIndex() = default;
  explicit NameIndex(NameTable names);

  size_t size() const { return names_.size(); }
  std::string_view operator[](uint32_t index) const { return names_[index]; }
  // All indices, by the bytes of their names.
  std::span<const uint32_t> in_order() const { return in_order_; }

  // The indices that have this name. NOT_FOUND speaks of a `kind` ("tag") and suggests names.
  absl::StatusOr<std::span<const uint32_t>> Find(std::string_view kind,
                                                 std::string_view name) const;

 private:
  NameTable names_;
  std::vector<uint32_t> in_order_;
};

}  // namespace kith::social
