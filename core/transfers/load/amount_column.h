#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <string>
#include <vector>

#include "core/io/amounts.h"
#include "core/io/example.h"
#include "core/io/table/integers.h"
#include "core/io/table/rows.h"
#include "core/transfers/load/parsed_transfer.h"

namespace kith::transfers {

// Reads amounts, and gathers what they show of the column's decimal mark and precision. Each worker
// has its own; they are merged, `Decide` is called once, and `Settle` for each transfer.
class AmountColumn {
 public:
  AmountColumn(size_t column, io::DecimalMark requested) : column_(column), mark_(requested) {}

  // `integer` is the field as ConvertIntegers gave it. False if the row is bad, which `rows` has
  // then been told.
  bool Read(const io::RowRun& run, size_t row, uint64_t integer, io::Rows& rows,
            ParsedTransfer& transfer) {
    if (integer == io::kDeclined || !has_units_digit_) return ReadAnyForm(run[row], rows, transfer);
    transfer.amount = integer;
    return true;
  }
  size_t column() const { return column_; }

  void Merge(const AmountColumn& other);

  // Chooses the decimal mark and the unit. INVALID_ARGUMENT if amounts contradict each other;
  // FAILED_PRECONDITION if the file is sound, and yet they cannot be used.
  absl::Status Decide(const std::string& file, char separator);
  int decimals() const { return -unit_exponent_; }
  void AddNotes(std::vector<std::string>& notes) const;

  // Expresses the amount in the column's unit. False, and unchanged, if it then needs over 64 bits.
  bool Settle(ParsedTransfer& transfer) const {
    const int exponent = transfer.amount_exponent + ExponentCorrection(transfer.amount_form);
    if (exponent == unit_exponent_) return true;
    const std::optional<uint64_t> units =
        io::InUnitsOf(unit_exponent_, {transfer.amount, exponent});
    transfer.amount = units.value_or(transfer.amount);
    return units.has_value();
  }
  absl::Status TooLarge(const std::string& file, const ParsedTransfer& transfer) const;

 private:
  static constexpr size_t kForms = static_cast<size_t>(io::AmountForm::kTooManyDigits) + 1;
  static constexpr int kWidestExponent = 120;

  struct Seen {
    io::Example first;
    int finest_exponent = kWidestExponent;  // Of any amount but zero.
  };

  bool ReadAnyForm(io::Row row, io::Rows& rows, ParsedTransfer& transfer);
  void Record(const io::Amount& amount, uint32_t line, std::string_view text);
  absl::Status DecideMark(const std::string& file, char separator);
  int ExponentCorrection(io::AmountForm form) const {
    using enum io::AmountForm;
    return form == (mark_ == io::DecimalMark::kComma ? kDoubtfulPoint : kDoubtfulComma) ? 3 : 0;
  }
  const io::Example& First(io::AmountForm form) const {
    return seen_[static_cast<size_t>(form)].first;
  }

  size_t column_;
  io::DecimalMark mark_;
  std::array<Seen, kForms> seen_;
  bool has_units_digit_ = false;  // Once it is so, integers can tell nothing new.
  bool exceeds_integers_ = false;
  std::vector<std::string> currencies_;
  int unit_exponent_ = 0;
};

}  // namespace kith::transfers
