#include "core/transfers/load/columns.h"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/io/times.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "core/transfers/load/column_names.h"

namespace kith::transfers {
namespace {

constexpr std::array<Role, 4> kRoles = {kSource, kTarget, kAmount, kTime};
constexpr std::array<std::string_view, 4> kRoleNames = {"source", "target", "amount", "time"};
constexpr size_t kMostRivalsShown = 5;

// Columns that fit a role equally well.
struct Candidates {
  std::vector<size_t> columns;
  Fit fit = Fit::kNone;
};

std::vector<size_t> ColumnsCalled(std::string_view name, const io::Fields& header) {
  std::vector<size_t> exact;
  std::vector<size_t> alike;
  const std::string key = io::ColumnKey(name);
  for (size_t i = 0; i < header.size(); ++i) {
    if (header[i] == name) exact.push_back(i);
    if (!key.empty() && io::ColumnKey(header[i]) == key) alike.push_back(i);
  }
  return exact.empty() ? alike : exact;
}

Candidates BestFits(const io::Fields& header, Role role, const std::vector<size_t>& taken = {}) {
  Candidates best;
  for (size_t i = 0; i < header.size(); ++i) {
    const bool after_bank =
        i > 0 && IsBareAccountName(header[i]) && IsBankName(header[i - 1], role);
    const Fit fit = after_bank ? Fit::kExact : FitOfName(header[i], role);
    if (fit == Fit::kNone || fit < best.fit || std::count(taken.begin(), taken.end(), i) > 0) {
      continue;
    }
    if (fit > best.fit) best = {.fit = fit};
    best.columns.push_back(i);
  }
  return best;
}

absl::StatusOr<size_t> FindRequested(const std::string& name, const io::Layout& layout) {
  const std::vector<size_t> called = ColumnsCalled(name, layout.header);
  if (called.size() == 1) return called[0];
  const uint64_t position = io::ParseInteger(name).value_or(0);
  if (called.empty() && position >= 1 && position <= layout.width) return position - 1;
  return InvalidArgument("--columns names {}, but there is {} such column; use a {} from: {}",
                         io::Quote(name), called.empty() ? "no" : "more than one",
                         called.empty() && !layout.header.empty() ? "name or number" : "number",
                         layout.ListColumns());
}

// A column's name where that is safe to type and means only it, or else its position.
std::string Argument(size_t column, const io::Layout& layout) {
  const std::string name = layout.header.empty() ? "" : layout.header[column];
  const bool plain = std::all_of(name.begin(), name.end(), [](char letter) {
    return absl::ascii_isalnum(letter) || letter == '_';
  });
  const bool usable = plain && !name.empty() && ColumnsCalled(name, layout.header).size() == 1;
  return usable ? name : std::to_string(column + 1);
}

std::string Doubt(Role role, const std::array<Candidates, 4>& found, const io::Layout& layout) {
  std::vector<std::string> labels;
  for (const size_t column : found[role].columns) {
    if (labels.size() < kMostRivalsShown) labels.push_back(layout.ColumnLabel(column));
  }
  std::vector<std::string> flag;
  for (const Role shown : kRoles) {
    const std::vector<size_t>& columns = found[shown].columns;
    if (shown != role && shown > kTarget && columns.empty()) continue;
    flag.push_back(fmt::format("{}={}", kRoleNames[shown],
                               !columns.empty()        ? Argument(columns[0], layout)
                               : layout.header.empty() ? "NUMBER"
                                                       : "NAME"));
  }
  const std::string cause =
      labels.size() < 2
          ? fmt::format("no column is recognised as the {}", kRoleNames[role])
          : fmt::format("the {} could be column {}", kRoleNames[role], fmt::join(labels, " or "));
  return fmt::format("{}; the columns are {}; start kithd with --columns {}", cause,
                     layout.ListColumns(), fmt::join(flag, ","));
}

bool HoldsTimesOfDay(size_t column, const io::Layout& layout) {
  return !layout.sample.empty() && io::IsTimeOfDay(layout.sample[0][column]);
}

// Takes a "Time" column out of the candidates where it only completes a "Date" column.
std::optional<size_t> SplitOffTimeOfDay(std::vector<size_t>& columns, const io::Layout& layout) {
  if (columns.size() != 2) return std::nullopt;
  if (HoldsTimesOfDay(columns[0], layout)) std::swap(columns[0], columns[1]);
  if (!HoldsTimesOfDay(columns[1], layout)) return std::nullopt;
  const size_t time_of_day = columns[1];
  columns.pop_back();
  return time_of_day;
}

// Without a header, up to four columns stand in the order of the roles.
Candidates Detect(Role role, const io::Layout& layout, const std::vector<size_t>& taken) {
  if (!layout.header.empty()) return BestFits(layout.header, role, taken);
  const size_t column = role;
  const bool free = std::count(taken.begin(), taken.end(), column) == 0;
  if (!free || column >= layout.required || layout.required > kRoles.size()) return {};
  return {{column}, Fit::kPlain};
}

}  // namespace

std::string Columns::Describe(const io::Layout& layout) const {
  const auto optional = [&](Role role, const absl::StatusOr<size_t>& column) {
    return column.ok() ? fmt::format("{} {}", kRoleNames[role], layout.ColumnLabel(*column))
                       : fmt::format("no {}", kRoleNames[role]);
  };
  return fmt::format("source {}, target {}, {}, {}{}", layout.ColumnLabel(source),
                     layout.ColumnLabel(target), optional(kAmount, amount), optional(kTime, time),
                     time_of_day ? " and " + layout.ColumnLabel(*time_of_day) : "");
}

absl::StatusOr<ColumnChooser> ColumnChooser::Parse(std::string_view request) {
  ColumnChooser chooser;
  std::string* last_name = nullptr;
  for (std::string_view rest = request; !io::Trim(rest).empty();) {
    const std::string_view part = rest.substr(0, rest.find(','));
    rest.remove_prefix(std::min(rest.size(), part.size() + 1));
    const size_t equals = part.find('=');
    if (equals == std::string_view::npos && last_name != nullptr) {
      *last_name += fmt::format(",{}", part);  // The comma is part of a name.
      continue;
    }
    const size_t role =
        std::find(kRoleNames.begin(), kRoleNames.end(), io::ColumnKey(part.substr(0, equals))) -
        kRoleNames.begin();
    if (equals == std::string_view::npos || role == kRoles.size() || chooser.requested_[role]) {
      return InvalidArgument(
          "--columns {} is not of the form source=NAME,target=NAME,amount=NAME,time=NAME",
          io::Quote(request));
    }
    last_name = &chooser.requested_[role].emplace(io::Trim(part.substr(equals + 1)));
  }
  return chooser;
}

bool ColumnChooser::IsHeader(const io::Fields& names) const {
  bool any_named = false;
  for (const Role role : kRoles) {
    const std::optional<std::string>& request = requested_[role];
    const bool named =
        request ? !ColumnsCalled(*request, names).empty() : !BestFits(names, role).columns.empty();
    const bool by_position = request && io::ParseInteger(*request);
    if (role <= kTarget && !named && !by_position) return false;
    any_named |= named;
  }
  return any_named;
}

absl::StatusOr<Columns> ColumnChooser::Choose(const io::Layout& layout) const {
  std::array<Candidates, 4> found;
  std::vector<size_t> taken;
  for (const Role role : kRoles) {
    if (requested_[role].value_or("").empty()) continue;
    KITH_ASSIGN_OR_RETURN(const size_t column, FindRequested(*requested_[role], layout));
    if (std::count(taken.begin(), taken.end(), column) > 0) {
      return InvalidArgument("--columns gives column {} two roles", layout.ColumnLabel(column));
    }
    taken.push_back(column);
    found[role].columns = {column};
  }
  for (const Role role : kRoles) {
    if (!requested_[role]) found[role] = Detect(role, layout, taken);
  }

  Columns columns;
  columns.time_of_day = SplitOffTimeOfDay(found[kTime].columns, layout);
  // Names on one side and account numbers on the other would never meet in a cycle.
  const auto [worse, better] = std::minmax(found[kSource].fit, found[kTarget].fit);
  if (worse == Fit::kLoose && better == Fit::kExact) {
    found[found[kSource].fit == worse ? kSource : kTarget] = {};
  }
  for (const Role role : {kSource, kTarget, kAmount}) {
    const size_t count = found[role].columns.size();
    if (count > 1 || (count == 0 && role != kAmount)) {
      return InvalidArgument("{}", Doubt(role, found, layout));
    }
  }
  const auto optional = [&](Role role) -> absl::StatusOr<size_t> {
    if (found[role].columns.size() == 1) return found[role].columns[0];
    return FailedPrecondition("{}", Doubt(role, found, layout));
  };
  columns.source = found[kSource].columns[0];
  columns.target = found[kTarget].columns[0];
  columns.amount = optional(kAmount);
  columns.time = optional(kTime);
  return columns;
}

}  // namespace kith::transfers
