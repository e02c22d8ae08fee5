#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/transfers/live/transfer_row.h"

namespace kith::server {

// The durable list of appended rows, numbered by position from 1. One thread may append while any
// others read.
class Journal {
 public:
  virtual ~Journal() = default;

  // Rows up to this position belong to the ledger's files now.
  virtual uint64_t folded() const = 0;
  // The first position that can still be read. Only folded rows may be gone.
  virtual uint64_t first() const = 0;
  // 0 if there has never been a row.
  virtual uint64_t last() const = 0;

  // Gives the rows the next positions, and returns once they are durable. After an error none is
  // stored, and the journal is as usable as before.
  virtual absl::Status Append(std::span<const transfers::TransferRow* const> rows) = 0;

  // Replaces `rows` by those from position `from` on: at least one, but no more than reach
  // position `to` or fill a few megabytes. Both lie from first() to last().
  virtual absl::Status Read(uint64_t from, uint64_t to,
                            std::vector<transfers::TransferRow>& rows) const = 0;
};

// The journal in an SQLite database in `folder`. Makes both if need be. FAILED_PRECONDITION if
// another process has it open as a journal, or if its format is newer.
absl::StatusOr<std::unique_ptr<Journal>> OpenJournal(const std::string& folder);

}  // namespace kith::server
