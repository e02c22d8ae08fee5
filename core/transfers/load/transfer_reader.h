// Turns rows into transfers.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "core/exec/block_list.h"
#include "core/io/table/rows.h"
#include "core/transfers/load/account_banks.h"
#include "core/transfers/load/account_ids.h"
#include "core/transfers/load/field_reader.h"

namespace kith::transfers {

// One worker's transfers, from all the files, and what they refer to.
struct alignas(64) WorkerTransfers {
  AccountIds accounts;
  BlockList<ParsedTransfer> transfers;
  size_t count = 0;
  Buffer<TransferDetails> details;   // Parallel to `transfers`, up to the last that has any.
  NameNumbers assets;                // From 1; 0 is for a transfer that names none.
  std::vector<std::string> symbols;  // By that number, up to the last that has one.
  std::deque<WideInteger> wide_amounts;
  AccountBanks banks;
};

// Reads one worker's share of one file.
class alignas(64) TransferReader {
 public:
  TransferReader(const RowRules& rules, const RowFindings& none, WorkerTransfers& into);

  void Read(io::Rows& rows);
  const RowFindings& findings() const { return fields_.found(); }

 private:
  struct Converted;  // The columns of a run, as far as they are integers.
  struct AccountField;

  void ExpectAccounts(const Converted& integers, size_t row) const;
  void AddDeclined(const io::RowRun& run, size_t row, const Converted& integers, io::Rows& rows);
  // False for a row that is bad or unwanted.
  template <typename Id>
  bool Add(const Id& source, const Id& target, const io::RowRun& run, size_t row,
           const Converted& integers, io::Rows& rows);
  void ReadAsset(io::Row row, std::string_view sign);
  void ReadRareColumns(io::Row row, const ParsedTransfer& transfer);
  TransferDetails& Details();  // Of the transfer that is being read.

  const RowRules& rules_;
  const Columns& columns_;
  WorkerTransfers& into_;
  FieldReader fields_;
  const bool has_amounts_;
  const bool has_times_;
  const bool has_rare_columns_;  // An asset, a sequence, banks or marks of failure.
};

}  // namespace kith::transfers
