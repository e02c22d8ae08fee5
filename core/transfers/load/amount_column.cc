#include "core/transfers/load/amount_column.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "core/io/escape.h"
#include "core/status.h"

namespace kith::transfers {
namespace {

using io::AmountForm;
using io::DecimalMark;
using io::Example;

constexpr std::string_view kMarkAdvice = "start kithd with --decimal-mark point or comma";

void AddOnce(std::string_view name, std::vector<std::string>& sorted) {
  const auto place = std::lower_bound(sorted.begin(), sorted.end(), name);
  if (place == sorted.end() || *place != name) sorted.emplace(place, name);
}

// Empty for an amount that can be read.
std::string_view Fault(AmountForm form, DecimalMark mark) {
  if (form == AmountForm::kInvalid) return "is not an amount";
  if (form == AmountForm::kNegative) return "is a negative amount";
  if ((form == AmountForm::kPoint && mark == DecimalMark::kComma) ||
      (form == AmountForm::kComma && mark == DecimalMark::kPoint)) {
    return "does not agree with --decimal-mark";
  }
  return "";
}

}  // namespace

bool AmountColumn::ReadAnyForm(io::Row row, io::Rows& rows, ParsedTransfer& transfer) {
  const std::string_view text = row[column_];
  io::Amount amount = io::ParseAmount(text);
  if (const std::string_view fault = Fault(amount.form, mark_); !fault.empty()) {
    rows.Reject(row, column_, text.empty() ? "is empty" : fault);
    return false;
  }
  if (std::abs(amount.value.exponent) >= kWidestExponent) amount = {AmountForm::kTooManyDigits};
  transfer.amount = amount.form == AmountForm::kTooManyDigits ? 1 : amount.value.mantissa;
  transfer.amount_exponent = static_cast<int8_t>(amount.value.exponent);
  transfer.amount_form = amount.form;
  Record(amount, row.line(), text);
  return true;
}

void AmountColumn::Record(const io::Amount& amount, uint32_t line, std::string_view text) {
  Seen& seen = seen_[static_cast<size_t>(amount.form)];
  seen.first.Note(line, text);
  if (!amount.currency.empty()) AddOnce(amount.currency, currencies_);
  if (amount.value.mantissa == 0) return;
  const int exponent = amount.value.exponent;
  seen.finest_exponent = std::min(seen.finest_exponent, exponent);
  has_units_digit_ |= exponent <= 0 && amount.form <= AmountForm::kComma;
  exceeds_integers_ |= exponent > 0 && !io::InUnitsOf(0, amount.value);
}

void AmountColumn::Merge(const AmountColumn& other) {
  for (size_t form = 0; form < kForms; ++form) {
    seen_[form].first.Merge(other.seen_[form].first);
    seen_[form].finest_exponent =
        std::min(seen_[form].finest_exponent, other.seen_[form].finest_exponent);
  }
  exceeds_integers_ |= other.exceeds_integers_;
  for (const std::string& currency : other.currencies_) AddOnce(currency, currencies_);
}

absl::Status AmountColumn::Decide(const std::string& file, char separator) {
  if (mark_ == DecimalMark::kUnknown) KITH_RETURN_IF_ERROR(DecideMark(file, separator));
  if (const Example& wide = First(AmountForm::kTooManyDigits)) {
    return FailedPrecondition(
        "{}:{}: the amount {} is past the limit of 64 bits (19 significant digits)", file,
        wide.line, io::Quote(wide.text));
  }
  // The unit is 1 or finer, unless only a coarser one can hold the largest amounts.
  unit_exponent_ = exceeds_integers_ ? kWidestExponent : 0;
  for (size_t form = 0; form < kForms; ++form) {
    const int correction = ExponentCorrection(static_cast<AmountForm>(form));
    unit_exponent_ = std::min(unit_exponent_, seen_[form].finest_exponent + correction);
  }
  return absl::OkStatus();
}

absl::Status AmountColumn::DecideMark(const std::string& file, char separator) {
  const Example& point = First(AmountForm::kPoint);
  const Example& comma = First(AmountForm::kComma);
  if (point && comma) {
    return InvalidArgument("{} have different decimal marks; correct one amount, or {}",
                           io::CiteBoth(file, point, comma), kMarkAdvice);
  }
  mark_ = comma ? DecimalMark::kComma : DecimalMark::kPoint;
  if (point || comma) return absl::OkStatus();

  // Spreadsheets that write 1.200 for twelve hundred separate their fields with semicolons or tabs.
  Example doubtful = First(AmountForm::kDoubtfulComma);
  if (separator == ';' || separator == '\t') doubtful.Merge(First(AmountForm::kDoubtfulPoint));
  if (!doubtful) return absl::OkStatus();
  return FailedPrecondition(
      "{}:{}: the amount {} is ambiguous: no amount shows whether its separator marks thousands or "
      "decimals; {}",
      file, doubtful.line, io::Quote(doubtful.text), kMarkAdvice);
}

void AmountColumn::AddNotes(std::vector<std::string>& notes) const {
  if (mark_ == DecimalMark::kComma) notes.emplace_back("amounts have a decimal comma");
  if (currencies_.size() > 1) {
    notes.push_back(fmt::format("amounts in different currencies ({}) are compared as they stand",
                                fmt::join(currencies_, " ")));
  }
}

absl::Status AmountColumn::TooLarge(const std::string& file, const ParsedTransfer& transfer) const {
  const int exponent = transfer.amount_exponent + ExponentCorrection(transfer.amount_form);
  return FailedPrecondition(
      "{}:{}: the amount {} is past the limit of 64 bits (19 digits) in units of {}, which other "
      "amounts need",
      file, transfer.line, io::FormatDecimal({transfer.amount, exponent}),
      io::FormatDecimal({1, unit_exponent_}));
}

}  // namespace kith::transfers
