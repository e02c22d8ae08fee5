#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <optional>

#include "core/transfers/ledger.h"
#include "core/transfers/live/payment.h"
#include "core/transfers/live/transfer_row.h"
#include "core/transfers/load/ledger_options.h"

namespace kith::transfers {

// What kinds of id, amount and time a growing ledger has, and in which units. Small enough to copy.
//
// A file can be corrected, but an appended row stays. So a row that would make the ledger's amounts
// or times unusable is refused here, where a file with that row would load and fail its queries.
class Conventions {
 public:
  // Linear in the size of the ledger. `options` are those that it was loaded with.
  Conventions(const Ledger& ledger, const LedgerOptions& options);

  // Writes the row's amount, time, asset and sequence in their one plain form, and returns their
  // values. The accounts, the line and the asset are left for the caller. A date becomes a Unix
  // time in a ledger of those, and the reverse. INVALID_ARGUMENT says what is wrong.
  absl::StatusOr<Payment> Read(TransferRow& row) const;

  // Makes room for a row that was read, or else says why it cannot be stored and changes nothing.
  absl::Status Admit(const TransferRow& row, const Payment& payment);

  // Gives a ledger its statuses and units.
  void ApplyTo(Ledger& ledger) const;

  Spellings spellings() const { return spellings_; }
  bool has_amounts() const { return has_amounts_; }  // Even unusable ones tell zero from the rest.
  bool has_times() const { return times_ == Times::kNumbers || times_ == Times::kDates; }
  bool awaits_times() const { return times_ == Times::kNoneYet; }
  bool has_sequences() const { return has_sequences_; }
  bool uses_assets() const { return uses_assets_; }

 private:
  enum class Times { kNoneYet, kNumbers, kDates, kUnusable };

  void NoteId(std::string_view id);
  absl::Status ReadTime(std::string& text, Payment& payment) const;
  absl::Status AdmitIds(const TransferRow& row);
  absl::Status AdmitAmount(const TransferRow& row, const Payment& payment);
  absl::Status AdmitTime(const TransferRow& row, const Payment& payment);

  bool empty_;
  bool uses_assets_;
  bool has_sequences_;

  Spellings spellings_;
  // Among whole numbers: whether there is, or was before spellings were merged, a "7" and a "7.0".
  bool has_bare_id_ = false;
  bool has_pointed_id_ = false;

  bool has_amounts_;
  absl::Status amounts_status_;
  int amount_decimals_;
  int amount_whole_digits_ = 0;  // Of the largest, before the point.

  Times times_ = Times::kNoneYet;
  TimeFormat time_format_;
  absl::Status times_status_;
  int time_decimals_;
  std::optional<int> unix_decimals_;
  int64_t furthest_time_ = 0;  // From 0, in those decimals.
};

}  // namespace kith::transfers
