// Reads a file of transfers as the loader does, but as rows to append: in order, with their ids and
// self-transfers, and a batch at a time.
#pragma once

#include <absl/functional/function_ref.h>
#include <absl/status/status.h>

#include <cstdint>
#include <string>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/live/transfer_row.h"
#include "core/transfers/load/ledger_options.h"
#include "core/transfers/note.h"

namespace kith::transfers {

struct RowBatch {
  std::string file;
  std::vector<TransferRow> rows;
  std::vector<uint32_t> lines;  // Of those.
};

// Calls `take` for each batch, none of which is empty, and `on_note` once for each thing that it
// had to assume, as soon as it does. Rows have no id unless `id_column` names one.
//
// A regular file is read twice, so a bad row stops it before its first batch, and all its rows
// settle its decimal mark and its order of dates. A pipe gives a batch whenever it pauses, and the
// rows up to a bad one. There the rows so far must settle them.
absl::Status FeedRows(const std::string& path, LedgerOptions options, const std::string& id_column,
                      const Context& context, absl::FunctionRef<void(const Note&)> on_note,
                      absl::FunctionRef<absl::Status(const RowBatch&)> take);

}  // namespace kith::transfers
