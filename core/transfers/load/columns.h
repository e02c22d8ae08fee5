// Which columns of a table hold what, judged by their names and by their first rows.
#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/io/table/layout.h"
#include "core/transfers/load/column_request.h"
#include "core/transfers/load/ledger_options.h"
#include "core/transfers/load/party_columns.h"
#include "core/transfers/note.h"

namespace kith::transfers {

struct Columns {
  PartyColumns parties;
  // An error is the one to give a query that needs the column.
  absl::StatusOr<size_t> amount;
  absl::StatusOr<size_t> time;
  bool has_unread_times = false;      // Whether there is no `time`, but a column looks like one.
  bool commas_group = false;          // Whether the file's maker is known to write 1,200 for 1200.
  std::optional<size_t> time_of_day;  // Where `time` holds only the day.
  TimeFormat time_format = TimeFormat::kUnknown;
  JoinedColumns asset;
  std::optional<size_t> symbol;    // Where `asset` holds the addresses of tokens.
  bool assets_from_signs = false;  // Whether "€" in an amount is its asset, if `asset` names none.
  JoinedColumns sequence;          // Of two, the first counts for more.

  // Each party's bank, where there are such columns and the ids leave them out.
  std::optional<std::array<size_t, 2>> banks;
  std::vector<Note> notes;  // Without the file's name.

  // `source "from", target "to", amount "sum", no time`.
  std::string Describe(const io::Layout& layout) const;
};

// Never guesses between parties or amounts that fit equally well: the error names them.
absl::StatusOr<Columns> ChooseColumns(const io::Layout& layout, const ColumnRequest& request,
                                      TimeFormat time_format);

}  // namespace kith::transfers
