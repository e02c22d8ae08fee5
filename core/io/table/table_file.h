// Finds the tables in a file by its content, whatever its name.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <string>
#include <vector>

#include "core/exec/context.h"
#include "core/io/load_report.h"
#include "core/io/table/table_text.h"

namespace kith::io {

struct TableFile {
  enum class Kind {
    kText,      // One table, perhaps compressed.
    kZip,       // One for each file in it.
    kWorkbook,  // One for each sheet.
  };
  struct Table {
    std::string name;  // Of the sheet, or of the file in the archive.
    std::string label;
    std::function<absl::StatusOr<TableText>()> open;  // For kText, only once.
  };

  Kind kind = Kind::kText;
  std::vector<Table> tables;  // At least one.
};

// Opens a file, a pipe, or standard input for "-". `context` must outlive the tables. Errors, also
// those of `open`, name the file.
absl::StatusOr<TableFile> OpenTableFile(const std::string& path, const ReadOptions& options,
                                        const Context& context);

}  // namespace kith::io
