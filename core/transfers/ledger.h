#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/derived.h"
#include "core/graph/adjacency.h"
#include "core/graph/name_table.h"
#include "core/io/load_report.h"
#include "core/transfers/note.h"
#include "core/transfers/spellings.h"

namespace kith::transfers {

// An account's position in account order: comparing two compares the accounts.
using Account = uint32_t;
// A position in `Ledger::payees.values`, and in the columns that run parallel to it.
using Transfer = uint32_t;

// The most accounts in a ledger, and the most transfers.
inline constexpr size_t kMostItems = INT32_MAX;

// The time of a transfer whose time is blank.
inline constexpr int64_t kNoTime = INT64_MIN;

class WideAmounts;

// One of the tables that a ledger was read from.
struct LedgerFile {
  std::string label;
  uint32_t lines_before = 0;  // In all the earlier files.
};

// Where a transfer was written.
struct Origin {
  std::string_view file;  // Empty if the ledger has only one.
  uint32_t line = 0;      // 0 for a transfer that was appended.
  uint64_t position = 0;  // That one's.
};

// The rows that were appended to a ledger's files. Their lines follow those of the files.
struct Appended {
  uint32_t file_lines = 0;
  uint64_t folded = 0;    // Positions up to this one belong to rows that are in the files now.
  uint64_t position = 0;  // The last.

  uint64_t LineOf(uint64_t row_position) const { return file_lines + (row_position - folded); }
};

// Why a transfer is in an asset that its row did not name.
enum class ImpliedAsset : uint8_t { kNo, kOnlyOne, kByDollarSign };

// A plain decimal, or ISO 8601 in UTC, for a time in units of 10^-decimals.
std::string FormatTime(int64_t time, int decimals, bool is_date);

// Fewer than 2^31 accounts and transfers between them. Immutable once loaded.
struct Ledger {
  NameTable accounts;        // In account order.
  bool numeric_ids = false;  // Whether that order is by number rather than by bytes.
  Spellings spellings = Spellings::kText;
  bool merged_spellings = false;  // Whether the files had several for any account.

  // For each account, the target of each transfer it made, ordered by target and then by line.
  // There are no self-transfers.
  Adjacency<Account> payees;
  Buffer<uint32_t> lines;  // Where each transfer stands, from 1, with the files end to end.
  std::vector<LedgerFile> files;
  Appended appended;

  // Exact, in units of 10^-amount_decimals. That is negative only for amounts past 64 bits.
  // Unless `amounts_status` is OK, it is the error to give a query that needs amounts, and these
  // only tell zero from the rest. Empty if the file has no amounts.
  Buffer<uint64_t> amounts;
  int amount_decimals = 0;
  absl::Status amounts_status;
  // If set, `amounts` are positions in it. They still compare as the amounts do, and 0 is zero.
  std::shared_ptr<const WideAmounts> wide_amounts;
  Buffer<uint32_t> assets;  // Each transfer's, numbered from 0. Empty if there is only one.
  uint32_t only_asset = 0;  // That one.
  NameTable asset_names;    // By number, in byte order. Empty if the files name none.
  NameTable asset_symbols;  // The same for the symbols of tokens, which need not be unique.
  // By line, up to the last that is implied. An asset that is appended later may undo that.
  Buffer<ImpliedAsset> implied_assets;

  // Exact, in units of 10^-time_decimals: of seconds since 1970 UTC if `times_are_dates`, or else
  // of the column's own unit. Empty unless `times_status` is OK.
  Buffer<int64_t> times;
  int time_decimals = 0;
  bool times_are_dates = false;
  // For plain numbers that are Unix times: 0 if the column's unit is a second, 3 a millisecond.
  std::optional<int> unix_decimals;
  absl::Status times_status;
  bool lacks_times = false;    // Whether `times_status` says no more than that there are none.
  Buffer<uint64_t> sequences;  // These order transfers of equal time. Empty if there are none.

  uint64_t self_transfers = 0;  // Left out, as are the next two.
  uint64_t missing_parties = 0;
  uint64_t unwanted_rows = 0;  // By --where or --negative skip.
  uint64_t fingerprint = 0;    // Equal for equal content, on any machine.
  io::LoadReport report;
  std::vector<Note> notes;
  Derived derived;

  size_t account_count() const { return payees.size(); }
  size_t transfer_count() const { return payees.values.size(); }

  // Takes any spelling of the account. NOT_FOUND names the nearest accounts.
  absl::StatusOr<Account> FindAccount(std::string_view name) const;
  // The same in logarithmic time, also where there is none.
  std::optional<Account> AccountCalled(std::string_view name) const;

  Origin OriginOf(Transfer transfer) const;
  uint32_t AssetOf(Transfer transfer) const {
    return assets.empty() ? only_asset : assets[transfer];
  }
  // The asset as the transfer's row had it, in its plain name. Empty if the row had none.
  std::string_view WrittenAsset(Transfer transfer) const;
  // Empty unless the files hold several assets.
  std::string_view AssetText(Transfer transfer) const;
  // A plain decimal, and a plain decimal or ISO 8601 in UTC. Empty where blank or unusable.
  std::string AmountText(Transfer transfer) const;
  std::string TimeText(Transfer transfer) const;

  // A span of time as a user writes it ("30", "90s", "3d"), in the units of `times`, rounded down.
  absl::StatusOr<uint64_t> ParseTimeSpan(std::string_view text) const;
  // The same for a moment ("2024-03-01", "1700000000"), rounded up and kept above kNoTime.
  absl::StatusOr<int64_t> ParseMoment(std::string_view text) const;
};

}  // namespace kith::transfers
