#pragma once

#include <cstdint>

#include "core/transfers/live/live_ledger.h"

namespace kith::transfers {

// Looks for appended rows among those that a ledger's files gave, which is where a fold puts them.
class LoadedRows {
 public:
  // `loaded` has its files alone.
  explicit LoadedRows(LedgerVersion loaded) : loaded_(std::move(loaded)) {}

  // Whether a transfer has the row's parties, amount, time and asset. Ledgers keep no
  // self-transfers, so those count as held. Takes logarithmic time for rows that come in the order
  // of the files.
  bool Hold(TransferRow row);

 private:
  bool IsSame(Transfer transfer, const Payment& payment) const;

  const LedgerVersion loaded_;
  uint32_t last_line_ = 0;  // Of the latest that was found.
};

}  // namespace kith::transfers
