#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <deque>
#include <string>

#include "core/io/amounts.h"
#include "core/io/example.h"
#include "core/io/table/integers.h"
#include "core/transfers/load/parsed_transfer.h"

namespace kith::transfers {

// Stores one file's amounts, and gathers what they show of its decimal mark and precision. Each
// worker has its own; they are merged, `Decide` is called once, and `Settle` for each transfer.
class AmountColumn {
 public:
  explicit AmountColumn(io::DecimalMark requested) : mark_(requested) {}

  // The quick way, for a field as ConvertIntegers gave it. False if it needs `Store`.
  bool StoreInteger(uint64_t integer, ParsedTransfer& transfer) const {
    transfer.amount = integer;
    return integer != io::kDeclined && has_units_digit_;
  }
  // Why an amount makes its row bad, as the end of a sentence; empty if it does not.
  std::string_view Fault(const io::Amount& amount) const;
  // For any other. A mantissa past 64 bits goes to `wide`, which must outlive the transfer.
  void Store(const io::Amount& amount, uint32_t line, std::string_view text,
             ParsedTransfer& transfer, std::deque<WideInteger>& wide);

  void Merge(const AmountColumn& other);

  // Chooses the decimal mark. INVALID_ARGUMENT if amounts contradict each other;
  // FAILED_PRECONDITION if the file is sound, and yet they cannot be used.
  absl::Status Decide(const std::string& file, char separator, bool commas_group);
  io::DecimalMark mark() const { return mark_; }
  // Whether any amount, such as 1.200, would mean something else under the other mark.
  bool depends_on_mark() const {
    return First(io::AmountForm::kDoubtfulPoint) || First(io::AmountForm::kDoubtfulComma);
  }
  // The power of ten of the last digit of the most precise amount.
  int FinestExponent() const;
  bool exceeds_integers() const { return exceeds_integers_; }  // Of 64 bits.

  // The power of ten that goes with the mantissa of an amount that is not settled yet.
  int ExponentOf(const ParsedTransfer& transfer) const {
    return transfer.amount_exponent + ExponentCorrection(transfer.amount_form);
  }
  // Expresses the amount in units of 10^unit_exponent. False if that needs over 64 bits. Either
  // way, its mantissa and its exponent then give its value.
  bool Settle(ParsedTransfer& transfer, int unit_exponent) const {
    const int exponent = ExponentOf(transfer);
    transfer.amount_exponent = static_cast<int8_t>(exponent);
    if (transfer.is_wide || exponent == unit_exponent) return !transfer.is_wide;
    const std::optional<uint64_t> units = io::InUnitsOf(unit_exponent, {transfer.amount, exponent});
    if (!units) return false;
    transfer.amount = *units;
    transfer.amount_exponent = static_cast<int8_t>(unit_exponent);
    return true;
  }

 private:
  static constexpr size_t kForms = static_cast<size_t>(io::AmountForm::kInvalid);
  static constexpr int kWidestExponent = 120;

  struct Seen {
    io::Example first;
    int finest_exponent = kWidestExponent;  // Of any amount but zero.
  };

  absl::Status DecideMark(const std::string& file, char separator, bool commas_group);
  int ExponentCorrection(io::AmountForm form) const {
    using enum io::AmountForm;
    return form == (mark_ == io::DecimalMark::kComma ? kDoubtfulPoint : kDoubtfulComma) ? 3 : 0;
  }
  const io::Example& First(io::AmountForm form) const {
    return seen_[static_cast<size_t>(form)].first;
  }

  io::DecimalMark mark_;
  std::array<Seen, kForms> seen_;
  io::Example too_long_;
  bool has_units_digit_ = false;  // Once it is so, integers can tell nothing new.
  bool exceeds_integers_ = false;
};

}  // namespace kith::transfers
