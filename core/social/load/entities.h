// The tables that define persons, tags and places. Each is numbered in ascending order of id.
// A row may be repeated; two that give one id different values are an error.
#pragma once

#include <absl/status/statusor.h>

#include "core/graph/name_table.h"
#include "core/social/load/id_map.h"
#include "core/social/load/table_source.h"
#include "core/social/tables.h"

namespace kith::social {

// The ids that one table defines, each with its index.
struct Entities {
  std::string table;
  IdMap indices;
  uint32_t count = 0;
  bool complete = true;  // If not, other ids are no error; their rows are just of no use.
};

// Fills the persons' ids and birthdays. Birthdays that are missing or ambiguous only make the query
// that needs them unavailable.
absl::StatusOr<Entities> ReadPersons(TableSource& source, const Projection& birthdays,
                                     Tables& tables);

absl::StatusOr<Entities> ReadNames(TableSource& source, const Projection& projection,
                                   NameTable& names);

// Numbers `ids`, which are ascending and distinct.
absl::StatusOr<Entities> NumberEntities(const std::string& table, std::span<const uint64_t> ids);

// RESOURCE_EXHAUSTED past the limit on the ids of one table.
absl::Status CheckIdCount(std::string_view table, uint64_t count);

}  // namespace kith::social
