// Columns as flags name them: by name, or by position from 1.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/table/layout.h"
#include "core/transfers/load/column_names.h"

namespace kith::transfers {

// The columns that make one value together, in order. Usually there is one; none means no value.
using JoinedColumns = std::vector<size_t>;

// An error names `flag`, and lists the columns.
absl::StatusOr<size_t> FindColumn(std::string_view flag, const std::string& name,
                                  const io::Layout& layout);

// How to give a column in a flag: its name where that is safe to type and means only it, or else
// its position.
std::string ColumnArgument(size_t column, const io::Layout& layout);

// The value of --columns. An empty name means that there is no such column, and A+B joins two.
class ColumnRequest {
 public:
  static absl::StatusOr<ColumnRequest> Parse(std::string_view text);

  bool Has(Role role) const { return names_[role].has_value(); }
  // Whether it says that there is no such column.
  bool RulesOut(Role role) const { return names_[role] == ""; }
  absl::StatusOr<JoinedColumns> Find(Role role, const io::Layout& layout) const;

  // Whether `names` holds the source and the target, as requested or by their usual names.
  bool IsHeader(const io::Fields& names) const;

  // "--columns ...": this request with some roles changed, ready to be typed.
  std::string Amended(const std::map<Role, std::string>& changes) const;

 private:
  std::array<std::optional<std::string>, kRoles.size()> names_;
};

// False without a header, and for one that only numbers the columns, as pandas writes.
bool HasNames(const io::Layout& layout);

// How well a column's name, with the one before it, fits a role.
Fit FitOfColumn(const io::Fields& header, size_t column, Role role);

}  // namespace kith::transfers
