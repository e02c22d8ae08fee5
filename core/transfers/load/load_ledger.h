#pragma once

#include <absl/status/statusor.h>

#include <string>

#include "core/exec/context.h"
#include "core/io/load_report.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

struct LedgerOptions {
  io::ReadOptions read;
  std::string columns;  // "source=NAME,target=NAME,amount=NAME,time=NAME", or any part of that.
  std::string decimal_mark;  // "point" or "comma"; empty to decide from the amounts.
  std::string date_order;    // "day-first" or "month-first"; empty to decide from the dates.
};

// Reads a file of transfers, in parallel. An error names the file, the line and the cause.
absl::StatusOr<Ledger> LoadLedger(const std::string& path, const LedgerOptions& options,
                                  Context& context);

}  // namespace kith::transfers
