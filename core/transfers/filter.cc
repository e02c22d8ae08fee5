#include "core/transfers/filter.h"

#include <algorithm>
#include <functional>

#include "core/exec/parallel.h"
#include "core/io/decimal.h"
#include "core/io/escape.h"
#include "core/io/utf8.h"
#include "core/status.h"
#include "core/transfers/assets.h"
#include "core/transfers/wide_amounts.h"

namespace kith::transfers {
namespace {

// The values from `first` up to, and without, `end`.
struct Interval {
  __int128_t first;
  __int128_t end;

  bool Holds(__int128_t value) const { return value >= first && value < end; }
};

// A filter in the ledger's own numbers.
struct Sieve {
  std::optional<Interval> times;
  std::optional<Interval> amounts;
  std::optional<uint32_t> asset;
  std::vector<bool> excluded;  // By account.

  bool Passes(const Ledger& ledger, Transfer transfer) const {
    return !excluded[ledger.payees.values[transfer]] &&
           (!times || times->Holds(ledger.times[transfer])) &&
           (!amounts || amounts->Holds(ledger.amounts[transfer])) &&
           (!asset || *asset == ledger.AssetOf(transfer));
  }
};

constexpr __int128_t kPast64Bits = __int128_t{1} << 64;

// The least value of `Ledger::amounts` that stands for more than `text`, or with `or_equal` for at
// least as much.
absl::StatusOr<__int128_t> FirstAmountAbove(const Ledger& ledger, std::string_view text,
                                            bool or_equal) {
  const std::optional<io::LongDecimal> bound = io::ParseLongDecimal(io::Trim(text));
  if (!bound)
    return InvalidArgument("{} is not an amount such as 1200.50 or 1e18", io::Quote(text));
  const int shift = bound->exponent + ledger.amount_decimals;
  const int whole_digits = static_cast<int>(bound->digits.size()) + shift;
  if (bound->digits.empty()) return or_equal ? 0 : 1;
  if (whole_digits > kMostAmountDigits) return kPast64Bits;
  WideInteger units = WideFromDigits(bound->digits.substr(0, std::max(whole_digits, 0))) *
                      PowerOfTen(std::max(shift, 0));
  if (shift < 0 || !or_equal) ++units;
  if (ledger.wide_amounts) return ledger.wide_amounts->FirstFrom(units);
  return units > UINT64_MAX ? kPast64Bits : static_cast<uint64_t>(units);
}

absl::Status SetBounds(const Ledger& ledger, const Filter& filter, Sieve& sieve) {
  if (filter.since || filter.before) sieve.times = {kNoTime + 1, kPast64Bits};
  if (filter.since) {
    KITH_ASSIGN_OR_RETURN(sieve.times->first, ledger.ParseMoment(*filter.since));
  }
  if (filter.before) {
    KITH_ASSIGN_OR_RETURN(sieve.times->end, ledger.ParseMoment(*filter.before));
  }
  if (filter.min_amount || filter.max_amount) {
    KITH_RETURN_IF_ERROR(ledger.amounts_status);
    sieve.amounts = {0, kPast64Bits};
  }
  if (filter.min_amount) {
    KITH_ASSIGN_OR_RETURN(sieve.amounts->first,
                          FirstAmountAbove(ledger, *filter.min_amount, /*or_equal=*/true));
  }
  if (filter.max_amount) {
    KITH_ASSIGN_OR_RETURN(sieve.amounts->end,
                          FirstAmountAbove(ledger, *filter.max_amount, /*or_equal=*/false));
  }
  return absl::OkStatus();
}

absl::StatusOr<Sieve> MakeSieve(const Ledger& ledger, const Filter& filter) {
  Sieve sieve = {.excluded = std::vector<bool>(ledger.account_count())};
  KITH_RETURN_IF_ERROR(SetBounds(ledger, filter, sieve));
  if (filter.asset) {
    KITH_ASSIGN_OR_RETURN(sieve.asset, FindAsset(ledger, *filter.asset));
  }
  for (const std::string& name : filter.exclude) {
    KITH_ASSIGN_OR_RETURN(const Account account, ledger.FindAccount(name));
    sieve.excluded[account] = true;
  }
  for (const std::string& name : filter.exclude_if_known) {
    if (const std::optional<Account> account = ledger.AccountCalled(name)) {
      sieve.excluded[*account] = true;
    }
  }
  return sieve;
}

// Empty if the column is.
template <typename T>
Buffer<T> Picked(const Buffer<T>& column, std::span<const Transfer> kept, const Context& context) {
  Buffer<T> picked(column.empty() ? 0 : kept.size());
  ParallelRanges(picked.size(), size_t{1} << 16, [&](size_t begin, size_t end, int /*worker*/) {
    if (context.cancelled()) return;
    for (size_t i = begin; i < end; ++i) picked[i] = column[kept[i]];
  });
  return picked;
}

}  // namespace

absl::StatusOr<Ledger> ApplyFilter(const Ledger& ledger, const Filter& filter,
                                   const Context& context) {
  KITH_ASSIGN_OR_RETURN(const Sieve sieve, MakeSieve(ledger, filter));
  const Buffer<uint32_t>& offsets = ledger.payees.offsets;
  Buffer<Transfer> kept;
  kept.reserve(ledger.transfer_count());
  for (Account source = 0; source < ledger.account_count() && !context.cancelled(); ++source) {
    if (sieve.excluded[source]) continue;
    for (Transfer transfer = offsets[source]; transfer < offsets[source + 1]; ++transfer) {
      if (sieve.Passes(ledger, transfer)) kept.push_back(transfer);
    }
  }
  return KeepTransfers(ledger, kept, context);
}

absl::StatusOr<Ledger> KeepTransfers(const Ledger& ledger, std::span<const Transfer> kept,
                                     const Context& context) {
  Ledger part = {.accounts = ledger.accounts,
                 .numeric_ids = ledger.numeric_ids,
                 .spellings = ledger.spellings,
                 .payees = {ledger.payees.offsets, Picked(ledger.payees.values, kept, context)},
                 .lines = Picked(ledger.lines, kept, context),
                 .files = ledger.files,
                 .appended = ledger.appended,
                 .amounts = Picked(ledger.amounts, kept, context),
                 .amount_decimals = ledger.amount_decimals,
                 .amounts_status = ledger.amounts_status,
                 .wide_amounts = ledger.wide_amounts,
                 .assets = Picked(ledger.assets, kept, context),
                 .only_asset = ledger.only_asset,
                 .asset_names = ledger.asset_names,
                 .asset_symbols = ledger.asset_symbols,
                 .times = Picked(ledger.times, kept, context),
                 .time_decimals = ledger.time_decimals,
                 .times_are_dates = ledger.times_are_dates,
                 .unix_decimals = ledger.unix_decimals,
                 .times_status = ledger.times_status,
                 .lacks_times = ledger.lacks_times,
                 .sequences = Picked(ledger.sequences, kept, context)};
  KITH_RETURN_IF_ERROR(context.status());
  uint32_t earlier = 0;
  for (uint32_t& offset : part.payees.offsets) {
    while (earlier < kept.size() && kept[earlier] < offset) ++earlier;
    offset = earlier;
  }
  Buffer<uint32_t>& assets = part.assets;
  if (!assets.empty() && std::ranges::adjacent_find(assets, std::not_equal_to()) == assets.end()) {
    part.only_asset = assets[0];
    assets = Buffer<uint32_t>();
  }
  return part;
}

std::vector<bool> ActiveAccounts(const Ledger& ledger) {
  std::vector<bool> active(ledger.account_count());
  for (Account account = 0; account < active.size(); ++account) {
    active[account] = ledger.payees.degree(account) > 0;
  }
  for (const Account payee : ledger.payees.values) active[payee] = true;
  return active;
}

}  // namespace kith::transfers
