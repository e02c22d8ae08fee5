#pragma once

#include <cstdint>
#include <optional>

#include "core/exec/block_list.h"
#include "core/io/example.h"
#include "core/io/table/rows.h"
#include "core/transfers/load/account_ids.h"
#include "core/transfers/load/amount_column.h"
#include "core/transfers/load/parsed_transfer.h"
#include "core/transfers/load/time_column.h"

namespace kith::transfers {

// Turns one worker's share of the rows into transfers.
struct alignas(64) TransferReader {
  size_t source_column = 0;
  size_t target_column = 0;
  std::optional<AmountColumn> amounts;
  std::optional<TimeColumn> times;

  AccountIds accounts;
  BlockList<ParsedTransfer> transfers;
  uint64_t self_transfers = 0;
  io::Example text_id;

  void Read(io::Rows& rows);

 private:
  struct Converted;  // The columns of a run, as far as they are integers.

  void ExpectAccounts(const Converted& integers, size_t row) const;
  void AddDeclined(const io::RowRun& run, size_t row, const Converted& integers, io::Rows& rows);
  // False if the row is bad.
  template <typename Id>
  bool Add(const Id& source, const Id& target, const io::RowRun& run, size_t row,
           const Converted& integers, io::Rows& rows);
};

}  // namespace kith::transfers
