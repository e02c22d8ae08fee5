#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "core/exec/context.h"
#include "core/io/load_report.h"
#include "core/social/tables.h"

namespace kith::social {

// Reads a folder of LDBC tables, in parallel. An error names the file, the line and the cause.
absl::StatusOr<Tables> LoadTables(const std::string& folder, const io::ReadOptions& options,
                                  Context& context);

}  // namespace kith::social
