#include "core/transfers/live/conventions.h"

#include <algorithm>
#include <cstdlib>

#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/io/limits.h"
#include "core/io/times.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "core/transfers/assets.h"
#include "core/transfers/load/column_request.h"
#include "core/transfers/load/time_column.h"

namespace kith::transfers {
namespace {

constexpr int kMostTimeDecimals = 18;

// The digits before the point in a plain decimal: 3 for "120.5", and -1 for "0.05".
int WholeDigits(std::string_view plain) {
  if (!plain.starts_with("0.")) return static_cast<int>(std::min(plain.find('.'), plain.size()));
  return 2 - static_cast<int>(plain.find_first_not_of("0."));
}

absl::Status ReadAmount(std::string& text, Payment& payment) {
  if (text.empty()) return absl::OkStatus();
  if (const std::optional<uint64_t> whole = ParseNumericId(text)) {
    for (payment.amount = *whole; payment.amount % 10 == 0 && payment.amount > 0;
         payment.amount /= 10) {
      ++payment.amount_exponent;
    }
    return absl::OkStatus();
  }
  const std::optional<io::LongDecimal> value = io::ParseLongDecimal(text);
  if (!value) {
    return InvalidArgument("the amount {} is not a number such as 1200.50 or 1e18, with no sign",
                           io::Quote(text));
  }
  if (value->digits.size() > kMostAmountDigits || std::abs(value->exponent) > kMostAmountDigits) {
    return InvalidArgument("the amount {} is past the limit of {} digits", io::Quote(text),
                           kMostAmountDigits);
  }
  const std::optional<uint64_t> mantissa =
      value->digits.empty() ? 0 : io::ParseInteger(value->digits);
  payment.amount = mantissa.value_or(1);
  if (!mantissa) payment.wide_amount = std::make_shared<WideInteger>(WideFromDigits(value->digits));
  payment.amount_exponent = static_cast<int16_t>(value->digits.empty() ? 0 : value->exponent);
  text = io::FormatDigits(value->digits, value->exponent);
  return absl::OkStatus();
}

absl::Status ReadSequence(std::string& text, Payment& payment) {
  if (text.empty()) return absl::OkStatus();
  const std::optional<uint64_t> sequence = io::ParseInteger(text);
  if (!sequence) return InvalidArgument("the sequence {} is not a whole number", io::Quote(text));
  payment.sequence = *sequence;
  text = std::to_string(*sequence);
  return absl::OkStatus();
}

// Multiplies the time by 10^power, and drops its needless zeros. False if it does not fit.
bool ShiftTime(int power, Payment& payment) {
  int decimals = payment.time_decimals - power;
  for (; decimals < 0; ++decimals) {
    if (__builtin_mul_overflow(payment.time, 10, &payment.time)) return false;
  }
  for (; decimals > 0 && payment.time % 10 == 0; --decimals) payment.time /= 10;
  payment.time_decimals = static_cast<int16_t>(decimals);
  return decimals <= kMostTimeDecimals;
}

std::optional<int> UnixDecimalsOf(const Payment& payment, TimeFormat format) {
  if (format == TimeFormat::kUnixSeconds) return 0;
  if (format == TimeFormat::kUnixMilliseconds) return 3;
  if (format == TimeFormat::kNumber) return std::nullopt;
  return io::UnixDecimals(payment.TimeIn(0), payment.TimeIn(0));
}

bool IsDateText(std::string_view plain_time) { return plain_time.ends_with('Z'); }

}  // namespace

Conventions::Conventions(const Ledger& ledger, const LedgerOptions& options)
    : empty_(ledger.transfer_count() == 0),
      uses_assets_(
          !ColumnRequest::Parse(options.columns).value_or(ColumnRequest()).RulesOut(kAsset)),
      has_sequences_(!ledger.sequences.empty()),
      spellings_(ledger.spellings),
      has_amounts_(!ledger.amounts.empty()),
      amounts_status_(ledger.amounts_status),
      amount_decimals_(ledger.amount_decimals),
      time_format_(options.time_format),
      times_status_(ledger.times_status),
      time_decimals_(ledger.time_decimals),
      unix_decimals_(ledger.unix_decimals) {
  if (spellings_ == Spellings::kWholeNumbers) {
    has_bare_id_ = has_pointed_id_ = ledger.merged_spellings;
    for (Account account = 0; account < ledger.account_count(); ++account)
      NoteId(ledger.accounts[account]);
  }
  if (has_amounts_ && amounts_status_.ok()) {
    const auto largest = std::ranges::max_element(ledger.amounts) - ledger.amounts.begin();
    amount_whole_digits_ = WholeDigits(ledger.AmountText(largest));
  }
  if (!times_status_.ok() && !ledger.lacks_times) times_ = Times::kUnusable;
  for (const int64_t time : ledger.times) {
    if (time == kNoTime) continue;
    times_ = ledger.times_are_dates ? Times::kDates : Times::kNumbers;
    furthest_time_ = std::max(furthest_time_, std::abs(time));
  }
}

absl::StatusOr<Payment> Conventions::Read(TransferRow& row) const {
  if (TextBytes(row) > io::kMaxRowBytes) return InvalidArgument("{}", Message(io::RowTooLong()));
  for (const auto field : kRowFields) {
    std::string& text = row.*field;
    if (text.empty()) continue;
    if (text.find('\0') != std::string::npos) return InvalidArgument("a field holds a zero byte");
    if (const std::string_view core = io::Trim(text); core.size() < text.size())
      text = std::string(core);
  }
  for (const std::string* party : {&row.source, &row.target}) {
    if (spellings_ == Spellings::kExact ? !party->empty() : !IsMissing(*party)) continue;
    return InvalidArgument("the {} is missing: {}", party == &row.source ? "source" : "target",
                           io::Quote(*party));
  }
  Payment payment;
  KITH_RETURN_IF_ERROR(ReadAmount(row.amount, payment));
  KITH_RETURN_IF_ERROR(ReadTime(row.time, payment));
  KITH_RETURN_IF_ERROR(ReadSequence(row.sequence, payment));
  if (!row.asset.empty()) row.asset = IsMissing(row.asset) ? "" : PlainAssetName(row.asset);
  return payment;
}

absl::Status Conventions::ReadTime(std::string& text, Payment& payment) const {
  if (text.empty()) return absl::OkStatus();
  if (const std::optional<uint64_t> whole = ParseNumericId(text);
      whole && whole <= INT64_MAX && times_ == Times::kNumbers) {
    payment.time = static_cast<int64_t>(*whole);
    return absl::OkStatus();
  }
  const bool dated = times_ == Times::kDates || time_format_ == TimeFormat::kDate;
  TimeColumn column(dated ? TimeFormat::kDate : TimeFormat::kUnknown, io::DateOrder::kUnknown);
  ParsedTransfer parsed = {.time = kNoTime};
  if (!column.TryStore(0, text, parsed) || (column.has_dates() && !column.Decide("").ok())) {
    return InvalidArgument(
        "the time {} is neither a 64-bit number nor a date such as 2024-03-01 or "
        "2024-03-01T14:30:00Z",
        io::Quote(text));
  }
  if (parsed.time == kNoTime) {
    text.clear();
    return absl::OkStatus();
  }
  column.Settle(parsed, parsed.time_decimals);
  payment.time = parsed.time;
  payment.time_decimals = parsed.time_decimals;

  bool is_date = column.has_dates();
  if (times_ == (is_date ? Times::kNumbers : Times::kDates)) {
    const std::optional<int> unix_decimals =
        is_date ? unix_decimals_ : UnixDecimalsOf(payment, time_format_);
    if (!unix_decimals || !ShiftTime(is_date ? *unix_decimals : -*unix_decimals, payment)) {
      return InvalidArgument("the time {} is a {}, but the ledger's times are {}", io::Quote(text),
                             is_date ? "date" : "plain number",
                             is_date ? "plain numbers" : "dates");
    }
    is_date = !is_date;
  }
  text = FormatTime(payment.time, payment.time_decimals, is_date);
  return absl::OkStatus();
}

absl::Status Conventions::Admit(const TransferRow& row, const Payment& payment) {
  Conventions next = *this;
  KITH_RETURN_IF_ERROR(next.AdmitIds(row));
  KITH_RETURN_IF_ERROR(next.AdmitAmount(row, payment));
  KITH_RETURN_IF_ERROR(next.AdmitTime(row, payment));
  next.has_sequences_ |= !row.sequence.empty();
  next.empty_ = false;
  *this = std::move(next);
  return absl::OkStatus();
}

void Conventions::NoteId(std::string_view id) {
  (id.find('.') == std::string_view::npos ? has_bare_id_ : has_pointed_id_) = true;
}

absl::Status Conventions::AdmitIds(const TransferRow& row) {
  if (spellings_ != Spellings::kWholeNumbers) return absl::OkStatus();
  for (const std::string* id : {&row.source, &row.target}) {
    if (IsWholeNumber(*id)) continue;
    if (has_bare_id_ && has_pointed_id_) {
      return InvalidArgument(
          "the id {} would end the ledger's rule that 7 and 7.0 are one account, which needs every "
          "id to be a whole number; write its ids in one way, or start kithd with --exact-ids",
          io::Quote(*id));
    }
    spellings_ = Spellings::kText;
    return absl::OkStatus();
  }
  NoteId(row.source);
  NoteId(row.target);
  return absl::OkStatus();
}

absl::Status Conventions::AdmitAmount(const TransferRow& row, const Payment& payment) {
  if (row.amount.empty()) {
    if (!amounts_status_.ok()) return absl::OkStatus();
    if (!empty_)
      return InvalidArgument("the amount is missing, and the ledger's transfers have one");
    amounts_status_ = FailedPrecondition("the first transfer that was appended has no amount");
    return absl::OkStatus();
  }
  has_amounts_ = true;
  if (!amounts_status_.ok() || payment.amount == 0) return absl::OkStatus();
  amount_decimals_ = std::max(amount_decimals_, -payment.amount_exponent);
  amount_whole_digits_ = std::max(amount_whole_digits_, WholeDigits(row.amount));
  if (amount_whole_digits_ + amount_decimals_ <= kMostAmountDigits) return absl::OkStatus();
  return InvalidArgument(
      "the amount {} would take the ledger past the limit of {} digits, from the first of its "
      "largest amount to the last of its most precise",
      io::Quote(row.amount), kMostAmountDigits);
}

absl::Status Conventions::AdmitTime(const TransferRow& row, const Payment& payment) {
  if (row.time.empty() || times_ == Times::kUnusable || row.source == row.target) {
    return absl::OkStatus();
  }
  if (times_ == Times::kNoneYet) {
    times_ = IsDateText(row.time) ? Times::kDates : Times::kNumbers;
    times_status_ = absl::OkStatus();
    unix_decimals_ =
        times_ == Times::kNumbers ? UnixDecimalsOf(payment, time_format_) : std::nullopt;
  }
  if (unix_decimals_ && UnixDecimalsOf(payment, time_format_) != unix_decimals_) {
    return InvalidArgument(
        "the time {} is not a Unix time in the unit of the ledger's; starting kithd with "
        "--time-format allows any number",
        io::Quote(row.time));
  }
  const int decimals = std::max<int>(time_decimals_, payment.time_decimals);
  const __int128_t furthest = std::max(
      __int128_t{furthest_time_} * SmallPowerOfTen(decimals - time_decimals_),
      __int128_t{std::abs(payment.time)} * SmallPowerOfTen(decimals - payment.time_decimals));
  if (furthest > INT64_MAX) {
    return InvalidArgument(
        "the time {} would take the ledger's times past the limit of 64 bits, with {} decimals",
        io::Quote(row.time), decimals);
  }
  furthest_time_ = static_cast<int64_t>(furthest);
  time_decimals_ = decimals;
  return absl::OkStatus();
}

void Conventions::ApplyTo(Ledger& ledger) const {
  ledger.spellings = spellings_;
  ledger.amounts_status = amounts_status_;
  ledger.amount_decimals = amount_decimals_;
  ledger.times_status = times_status_;
  ledger.lacks_times = times_ == Times::kNoneYet;
  ledger.time_decimals = time_decimals_;
  ledger.times_are_dates = times_ == Times::kDates;
  ledger.unix_decimals = unix_decimals_;
}

}  // namespace kith::transfers
