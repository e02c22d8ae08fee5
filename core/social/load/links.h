// The tables that relate one entity to another.
#pragma once

#include <absl/status/statusor.h>

#include "core/social/load/entities.h"
#include "core/social/load/table_source.h"
#include "core/social/tables.h"

namespace kith::social {

enum class UnknownFrom { kIsBad, kIsLeftOut };

// Appends the rows to `links`. An id that the entities lack makes its row bad, unless it is in
// the first column and `unknown` says otherwise.
absl::Status ReadLinks(TableSource& source, const Projection& projection, const Entities& from,
                       const Entities& to, Links& links, UnknownFrom unknown = UnknownFrom::kIsBad);

// Numbers the distinct ids in one column, for entities that have no table of their own.
absl::StatusOr<Entities> CollectEntities(TableSource& source, const Projection& projection,
                                         size_t column);

// Appends to `links` each pair that a link of `first` and then one of `second` connect. They meet
// at one of `middle_count` entities.
void JoinLinks(const Links& first, const Links& second, size_t middle_count, Links& links);

// Also checks that no place lies inside itself.
absl::Status ReadPlaceParents(TableSource& source, const Projection& projection,
                              const Entities& places, const NameTable& names, Links& links);

}  // namespace kith::social
