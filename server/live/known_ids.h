#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "core/graph/hash_index.h"

namespace kith::server {

// Where in the journal each id may be. It keeps only hashes, so the caller must look at the row:
// that also makes harmless the ids of a batch that was never stored. An index in the journal itself
// would cost a page write for each random id.
class KnownIds {
 public:
  static constexpr uint64_t kMostRows = UINT32_MAX - 1;

  // No position will be below `first_position`, or kMostRows above it.
  explicit KnownIds(uint64_t first_position) : first_position_(first_position) {}

  static uint64_t HashOf(std::string_view id) { return std::hash<std::string_view>()(id); }

  void Expect(uint64_t hash) const { parts_[PartOf(hash)].Expect(static_cast<uint32_t>(hash)); }

  // The position of a row for which `has_id(position)` holds. If there is none, the id is noted as
  // being at `fresh`.
  template <typename HasId>
  std::optional<uint64_t> FindOrAdd(uint64_t hash, uint64_t fresh, const HasId& has_id) {
    HashIndex& part = parts_[PartOf(hash)];
    bool noted = false;
    const auto found = part.Find(static_cast<uint32_t>(hash), [&](uint32_t row) {
      noted |= first_position_ + row == fresh;
      return first_position_ + row < fresh && has_id(first_position_ + row);
    });
    if (found) return first_position_ + *found;
    if (!noted)
      part.Add(static_cast<uint32_t>(hash), static_cast<uint32_t>(fresh - first_position_));
    return std::nullopt;
  }

 private:
  static size_t PartOf(uint64_t hash) { return hash >> 56; }

  uint64_t first_position_;
  std::array<HashIndex, 256> parts_;  // Each grows on its own, so no append waits for long.
};

}  // namespace kith::server
