// Reads one table of a ledger.
#pragma once

#include <absl/status/statusor.h>

#include <span>
#include <string>
#include <vector>

#include "core/io/load_report.h"
#include "core/io/table/table_reader.h"
#include "core/transfers/ledger.h"
#include "core/transfers/load/transfer_reader.h"

namespace kith::transfers {

// What is known of a table once its rows are with the workers.
struct FileReading {
  LedgerFile file;
  uint64_t lines = 0;
  uint64_t transfers = 0;
  io::Layout layout;  // With only the first row of its sample.
  Columns columns;
  RowFindings found;  // Its amounts and times are decided.
  // As in Ledger, but a file with no time column has blank times.
  absl::Status amounts_status;
  absl::Status times_status;
  std::vector<absl::Status> where_applies;  // For each --where, or why it was passed over here.
};

// "FILE:LINE" of the header, or else of the first row.
std::string StartOf(const io::TableReader& table);

// Chooses the table's columns, and finds those of --where. `options` must outlive the result.
absl::StatusOr<RowRules> RulesFor(const io::TableReader& table, const LedgerOptions& options,
                                  const ColumnRequest& request);

// Fails if the table has fewer rows than its preamble says.
absl::Status CheckDeclaredRows(const io::TableReader& table, const RowFindings& found,
                               uint64_t transfers);

// On what had to be assumed in reading it.
std::vector<Note> NotesOnTable(const io::TableReader& table, const Columns& columns,
                               const RowFindings& found, uint64_t transfers,
                               const LedgerOptions& options, const ColumnRequest& request);

// `workers` has one element for each worker of the pool. Adds to `report` and to `notes`. A
// table that is not `one_of_several` must have the column of every --where.
absl::StatusOr<FileReading> ReadLedgerFile(io::TableReader& table, uint32_t lines_before,
                                           bool one_of_several, const LedgerOptions& options,
                                           const ColumnRequest& request,
                                           std::span<WorkerTransfers> workers,
                                           io::LoadReport& report, std::vector<Note>& notes);

}  // namespace kith::transfers
