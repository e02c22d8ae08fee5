// Which columns of a table hold the source, the target, the amount and the time.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "core/io/table/layout.h"

namespace kith::transfers {

struct Columns {
  size_t source = 0;
  size_t target = 0;
  // An error is the one to give a query that needs the column.
  absl::StatusOr<size_t> amount;
  absl::StatusOr<size_t> time;
  std::optional<size_t> time_of_day;  // Where `time` holds only the day.

  // `source "from", target "to", amount "sum", no time`.
  std::string Describe(const io::Layout& layout) const;
};

class ColumnChooser {
 public:
  // `request` is the value of --columns. It gives a column by name or by position from 1; an
  // empty name means that there is no such column.
  static absl::StatusOr<ColumnChooser> Parse(std::string_view request);

  bool IsHeader(const io::Fields& names) const;

  // Never guesses between columns that fit equally well: the error lists them all.
  absl::StatusOr<Columns> Choose(const io::Layout& layout) const;

 private:
  std::array<std::optional<std::string>, 4> requested_;  // For each role.
};

}  // namespace kith::transfers
