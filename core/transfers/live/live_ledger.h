// A ledger that grows: an immutable base, and a small recent part that is merged into it from time
// to time. The search for one transfer's cycles (closing.h) reads both parts as they are. Every
// other query takes a merged ledger.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>

#include "core/exec/context.h"
#include "core/transfers/ledger.h"
#include "core/transfers/live/conventions.h"
#include "core/transfers/live/naming.h"
#include "core/transfers/live/recent.h"
#include "core/transfers/live/transfer_row.h"

namespace kith::transfers {

// A live ledger up to one position. It never changes, and keeps alive all that it needs.
struct LedgerVersion {
  std::shared_ptr<const Recent> recent;
  std::shared_ptr<const Naming> naming;
  Conventions conventions;
  uint64_t position = 0;
  size_t recent_payments = 0;
  size_t accounts = 0;
  uint64_t self_transfers = 0;

  const Ledger& base() const { return recent->base(); }
  size_t transfers() const { return base().transfer_count() + recent_payments; }
  uint32_t LineOf(uint64_t row_position) const {
    return static_cast<uint32_t>(base().appended.LineOf(row_position));
  }
  // RESOURCE_EXHAUSTED if so many more rows could take it past a ledger's limits.
  absl::Status CheckRoom(size_t rows) const;
};

// For one thread at a time, while others read its versions.
class LiveLedger {
 public:
  // `loaded` holds files alone, and was read with `options`. Linear in its size. Until it is
  // `linked`, as in Recent, its versions can only be merged or have no recent payments.
  LiveLedger(const std::shared_ptr<const Ledger>& loaded, const LedgerOptions& options,
             bool linked);

  const LedgerVersion& version() const { return version_; }

  // Gives a row the next position. A copy of the conventions has read it, as `payment`, and has
  // admitted it. Takes constant time.
  void Add(const TransferRow& row, Payment payment);
  // The same for a row that may not fit, which changes nothing.
  absl::Status TryAdd(TransferRow& row);

  // Goes on from `next`, whose base is a merge of one of this ledger's versions since the last
  // call. Linear in the rows that came after that version.
  void Rebase(std::shared_ptr<Recent> next);

 private:
  void AddAdmitted(const TransferRow& row, Payment payment);
  Account Enter(std::string_view name, uint32_t line);

  std::shared_ptr<Recent> recent_;
  std::shared_ptr<Naming> naming_;
  LedgerVersion version_;
};

// What loading the files and the appended rows together would give. Linear, and parallel.
absl::StatusOr<Ledger> Merge(const LedgerVersion& version, const Context& context);

// What a live ledger starts from if it has no files.
Ledger EmptyLedger(const LedgerOptions& options);

}  // namespace kith::transfers
