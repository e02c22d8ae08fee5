#pragma once

#include <absl/status/status.h>

#include <mutex>
#include <string>

#include "core/io/table/table_reader.h"
#include "tests/reference/io/records.h"

namespace kith::io {

// Everything that a TableReader gives for a file.
struct WholeTable {
  absl::Status status;
  Layout layout;
  reference::Records rows;
  LoadReport report;
};

// The header is a row whose first field is "id".
inline WholeTable ReadWholeTable(const std::string& path, const ReadOptions& options = {},
                                 const ReadPlan& plan = {}) {
  const Context context;
  const auto is_header = [](const Fields& names) { return names[0] == "id"; };
  absl::StatusOr<TableReader> reader = TableReader::Open(path, options, is_header, context);
  if (!reader.ok()) return {.status = reader.status()};
  WholeTable table = {.layout = reader->layout()};
  std::mutex mutex;
  const auto read = [&](Rows& rows, int /*worker*/) {
    const std::lock_guard lock(mutex);
    rows.ForEach([&](Row row) {
      Fields& fields = table.rows[row.line()];
      for (size_t i = 0; i < table.layout.width; ++i) fields.emplace_back(row[i]);
    });
  };
  table.status = reader->Read(read, table.report, plan);
  return table;
}

}  // namespace kith::io
