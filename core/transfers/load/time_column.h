#pragma once

#include <absl/status/status.h>

#include <optional>
#include <string>
#include <vector>

#include "core/io/date_order.h"
#include "core/io/table/row.h"
#include "core/io/times.h"
#include "core/transfers/load/parsed_transfer.h"

namespace kith::transfers {

// Reads times, and gathers what they show of the column: numbers or dates, the order of day and
// month, the precision. Used as AmountColumn is, but no time makes its row bad.
class TimeColumn {
 public:
  TimeColumn(size_t column, std::optional<size_t> time_of_day, io::DateOrder requested)
      : column_(column), time_of_day_(time_of_day), order_(requested) {}

  void Read(io::Row row, uint64_t integer, ParsedTransfer& transfer);
  size_t column() const { return column_; }

  void Merge(const TimeColumn& other);

  // FAILED_PRECONDITION if the times cannot be used.
  absl::Status Decide(const std::string& file);
  int decimals() const { return decimals_; }
  bool are_dates() const { return static_cast<bool>(date_); }
  void AddNotes(std::vector<std::string>& notes) const;

  // Expresses the time in the column's unit. False if it then needs over 64 bits.
  bool Settle(ParsedTransfer& transfer) const;
  absl::Status TooLarge(const std::string& file, const ParsedTransfer& transfer) const;

 private:
  bool ReadNumber(std::string_view text, uint32_t line, ParsedTransfer& transfer);
  bool ReadDate(std::string_view text, uint32_t line, ParsedTransfer& transfer);

  size_t column_;
  std::optional<size_t> time_of_day_;
  io::DateOrder order_;
  int decimals_ = 0;
  io::Example unreadable_;
  io::Example number_;
  io::Example date_;
  io::DateOrderClues clues_;
  std::string joined_;
};

}  // namespace kith::transfers
