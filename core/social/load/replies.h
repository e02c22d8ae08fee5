#pragma once

#include <absl/status/statusor.h>

#include "core/social/load/entities.h"
#include "core/social/load/table_source.h"
#include "core/social/tables.h"

namespace kith::social {

// Joins the two comment tables into Tables::replies. A repeated row counts once; two rows that give
// one comment different authors, or make it answer different persons, are an error.
absl::StatusOr<Links> ReadReplies(TableSource& source, const Projection& creators,
                                  const Projection& parents, const Entities& persons);

}  // namespace kith::social
