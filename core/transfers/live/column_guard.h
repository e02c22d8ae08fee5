// Guards against storing rows from the wrong columns. A file can be loaded again with other flags,
// but stored rows stay as they are.
#pragma once

#include <absl/status/status.h>

#include <cstdint>

#include "core/io/table/table_reader.h"
#include "core/transfers/load/field_reader.h"

namespace kith::transfers {

// INVALID_ARGUMENT if the table seems to have times that would be left out.
absl::Status CheckTimesAreRead(const io::TableReader& table, const Columns& columns);

// A slow pipe's columns are chosen from its first row or two. This sees to it that the choice
// stands as more rows arrive, up to as many as a file is judged from.
class ColumnGuard {
 public:
  ColumnGuard(const io::TableReader& table, const RowRules& rules, const ColumnRequest& request)
      : table_(table), rules_(rules), request_(request), layout_(table.layout()) {}

  void Add(io::Row row);
  // INVALID_ARGUMENT names the flag that settles the choice.
  absl::Status Check();

 private:
  const io::TableReader& table_;
  const RowRules& rules_;
  const ColumnRequest& request_;
  io::Layout layout_;
  size_t rows_ = 0;
  uint32_t unchecked_line_ = 0;
};

}  // namespace kith::transfers
