#include "core/transfers/live/loaded_rows.h"

#include <algorithm>
#include <optional>
#include <span>

namespace kith::transfers {
namespace {

bool AreAtOneTime(const Payment& a, const Payment& b) {
  if (a.time == kNoTime || b.time == kNoTime) return a.time == b.time;
  return __int128_t{a.time} * SmallPowerOfTen(b.time_decimals) ==
         __int128_t{b.time} * SmallPowerOfTen(a.time_decimals);
}

}  // namespace

bool LoadedRows::Hold(TransferRow row) {
  const Ledger& ledger = loaded_.base();
  const Spellings spellings = loaded_.conventions.spellings();
  if (AreOneAccount(row.source, row.target, spellings)) return true;
  absl::StatusOr<Payment> payment = loaded_.conventions.Read(row);
  const std::optional<Account> source = loaded_.recent->Find(row.source, spellings);
  const std::optional<Account> target = loaded_.recent->Find(row.target, spellings);
  if (!payment.ok() || !source || !target || *source >= ledger.account_count()) return false;
  if (loaded_.conventions.uses_assets()) payment->asset = row.asset;

  const std::span<const Account> payees = ledger.payees[*source];
  const auto [low, high] = std::equal_range(payees.begin(), payees.end(), *target);
  const Transfer first = ledger.payees.offsets[*source] + (low - payees.begin());
  const std::span<const uint32_t> lines = std::span(ledger.lines).subspan(first, high - low);
  const size_t likeliest = std::ranges::upper_bound(lines, last_line_) - lines.begin();
  for (size_t tried = 0; tried < lines.size(); ++tried) {
    const size_t i = (likeliest + tried) % lines.size();
    if (!IsSame(first + i, *payment)) continue;
    last_line_ = lines[i];
    return true;
  }
  return false;
}

bool LoadedRows::IsSame(Transfer transfer, const Payment& payment) const {
  const Ledger& ledger = loaded_.base();
  const Payment held = Payment::Of(ledger, transfer);
  const int decimals = -std::min(held.amount_exponent, payment.amount_exponent);
  const bool same_amount =
      !ledger.amounts_status.ok() || held.AmountIn(decimals) == payment.AmountIn(decimals);
  const bool unusable_times = !ledger.times_status.ok() && !ledger.lacks_times;
  const bool same_time = unusable_times || AreAtOneTime(held, payment);
  return same_amount && same_time && held.asset == payment.asset;
}

}  // namespace kith::transfers
