#pragma once

#include <absl/status/status.h>

#include <algorithm>
#include <optional>
#include <string>

#include "core/io/date_order.h"
#include "core/io/times.h"
#include "core/transfers/load/ledger_options.h"
#include "core/transfers/load/parsed_transfer.h"

namespace kith::transfers {

// Stores one file's times, and gathers what they show: numbers or dates, the order of day and
// month, the precision. Used as AmountColumn is, but no time makes its row bad.
class TimeColumn {
 public:
  TimeColumn(TimeFormat format, io::DateOrder order) : format_(format), order_(order) {}

  // The quick way, for a field as ConvertIntegers gave it. False if it needs `Store`.
  bool StoreInteger(uint64_t integer, ParsedTransfer& transfer) {
    if (!number_ || format_ == TimeFormat::kDate || integer > INT64_MAX) return false;
    transfer.time = static_cast<int64_t>(integer);
    Include(transfer.time);
    return true;
  }
  // False, with nothing noted, for text that is no time. `Store` notes that, for Decide to report.
  bool TryStore(uint32_t line, std::string_view text, ParsedTransfer& transfer);
  void Store(uint32_t line, std::string_view text, ParsedTransfer& transfer) {
    if (!TryStore(line, text, transfer)) unreadable_.Note(line, text);
  }

  void Merge(const TimeColumn& other);

  // FAILED_PRECONDITION if the times cannot be used.
  absl::Status Decide(const std::string& file);
  int decimals() const { return decimals_; }
  bool has_dates() const { return static_cast<bool>(date_); }
  bool has_numbers() const { return static_cast<bool>(number_); }
  std::optional<int> unix_decimals() const;  // As in Ledger.
  io::DateOrder order() const { return order_; }
  const io::Tally& blanks() const { return blanks_; }
  const io::Example& unreadable() const { return unreadable_; }

  // Expresses the time with that many decimals, at least its own. False if it then needs over 64
  // bits.
  bool Settle(ParsedTransfer& transfer, int decimals) const;
  bool NeedsSettling(int decimals) const {
    return decimals > 0 || order_ == io::DateOrder::kMonthFirst;
  }

 private:
  void Include(int64_t whole) {
    least_ = std::min(least_, whole);
    most_ = std::max(most_, whole);
  }
  bool StoreNumber(uint32_t line, std::string_view text, ParsedTransfer& transfer);
  bool StoreDate(uint32_t line, std::string_view text, ParsedTransfer& transfer);

  TimeFormat format_;
  io::DateOrder order_;
  int decimals_ = 0;
  int64_t least_ = INT64_MAX;  // Of the numbers' whole parts.
  int64_t most_ = INT64_MIN;
  io::Tally blanks_;
  io::Example unreadable_;
  io::Example number_;
  io::Example date_;
  io::DateOrderClues clues_;
};

}  // namespace kith::transfers
