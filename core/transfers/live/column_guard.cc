#include "core/transfers/live/column_guard.h"

#include <string>
#include <utility>

#include "core/io/escape.h"
#include "core/status.h"
#include "core/transfers/load/read_file.h"

namespace kith::transfers {

absl::Status CheckTimesAreRead(const io::TableReader& table, const Columns& columns) {
  if (!columns.has_unread_times) return absl::OkStatus();
  return InvalidArgument("{}: {}, or with --columns time= to store its transfers without times",
                         StartOf(table), Message(columns.time.status()));
}

void ColumnGuard::Add(io::Row row) {
  if (++rows_ <= layout_.sample.size() || layout_.sample.size() >= io::kSampleRows) return;
  io::Fields& fields = layout_.sample.emplace_back();
  for (size_t column = 0; column < layout_.width; ++column) fields.emplace_back(row[column]);
  unchecked_line_ = row.line();
}

absl::Status ColumnGuard::Check() {
  const uint32_t line = std::exchange(unchecked_line_, 0);
  if (line == 0) return absl::OkStatus();
  const absl::StatusOr<Columns> now = ChooseColumns(layout_, request_, rules_.options.time_format);
  KITH_RETURN_IF_ERROR(io::InFile(StartOf(table_), now.status()));
  KITH_RETURN_IF_ERROR(CheckTimesAreRead(table_, *now));
  const std::string before = rules_.columns.Describe(layout_);
  if (now->Describe(layout_) != before) {
    return InvalidArgument(
        "{}:{}: the rows up to here show {}, but the first were read with {}; give --columns",
        table_.label(), line, now->Describe(layout_), before);
  }
  if (now->time_format == rules_.columns.time_format) return absl::OkStatus();
  return InvalidArgument(
      "{}:{}: the first rows did not show whether the times are dates; give --time-format",
      table_.label(), line);
}

}  // namespace kith::transfers
