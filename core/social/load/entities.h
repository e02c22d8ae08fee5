// The tables that define persons, tags and places. Each is numbered in ascending order of id.
// A row may be repeated; two that give one id different values are an error.
#pragma once

#include <absl/status/statusor.h>

#include "core/graph/name_table.h"
#include "core/social/load/id_map.h"
#include "core/social/load/table_source.h"
#include "core/social/tables.h"

namespace kith::social {

inline constexpr uint32_t kAbsent = UINT32_MAX;

// The ids that one table defines, each with its index.
class Entities {
 public:
  Entities() = default;
  // Numbers the distinct `ids` by their positions.
  static absl::StatusOr<Entities> Number(std::string table, std::span<const uint64_t> ids);

  // The index of each id at one end of the batch, or kAbsent.
  IdBatch::Indices Find(const IdBatch& batch, size_t end) const;

  const std::string& table() const { return table_; }
  uint32_t count() const { return count_; }

 private:
  std::string table_;
  mutable IdMap<uint32_t> indices_{{}, kAbsent};  // Not changed once it is filled.
  uint32_t count_ = 0;
};

// Fills the persons' ids and birthdays. Birthdays that are missing or ambiguous only make the query
// that needs them unavailable.
absl::StatusOr<Entities> ReadPersons(TableSource& source, const Projection& birthdays,
                                     Tables& tables);

absl::StatusOr<Entities> ReadNames(TableSource& source, const Projection& projection,
                                   NameTable& names);

// RESOURCE_EXHAUSTED past the limit on the ids of one table.
absl::Status CheckIdCount(std::string_view table, uint64_t count);

}  // namespace kith::social
