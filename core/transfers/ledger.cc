// A ledger's accounts and the evidence of its transfers. ledger_times.cc has its times.
#include "core/transfers/ledger.h"

#include <algorithm>
#include <utility>

#include "core/io/decimal.h"
#include "core/transfers/wide_amounts.h"

namespace kith::transfers {
namespace {

// The accounts that are not shown in their plain spelling, ordered by that.
struct RespelledAccounts {
  std::vector<std::pair<std::string, Account>> by_plain_spelling;
};

RespelledAccounts ListRespelled(const Ledger& ledger) {
  RespelledAccounts respelled;
  std::string plain;
  for (Account account = 0; account < ledger.accounts.size(); ++account) {
    PlainSpelling(ledger.accounts[account], ledger.spellings, plain);
    if (plain != ledger.accounts[account]) respelled.by_plain_spelling.emplace_back(plain, account);
  }
  std::sort(respelled.by_plain_spelling.begin(), respelled.by_plain_spelling.end());
  return respelled;
}

std::optional<Account> AccountShownAs(const Ledger& ledger, std::string_view name) {
  size_t low = 0;
  for (size_t high = ledger.accounts.size(); low < high;) {
    const size_t middle = (low + high) / 2;
    if (ComesBefore(ledger.accounts[middle], name, ledger.numeric_ids)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  if (low == ledger.accounts.size() || ledger.accounts[low] != name) return std::nullopt;
  return static_cast<Account>(low);
}

}  // namespace

std::optional<Account> Ledger::AccountCalled(std::string_view name) const {
  if (const std::optional<Account> account = AccountShownAs(*this, name)) return account;
  std::string plain;
  PlainSpelling(name, spellings, plain);
  const std::optional<Account> account = AccountShownAs(*this, plain);
  if (account || numeric_ids) return account;
  if (!IsHexAddress(plain) && !IsIban(plain) && !IsWholeNumber(plain)) return std::nullopt;
  const Context uncancelled;
  const auto& respelled = (*derived.Get<RespelledAccounts>(uncancelled, [&] {
                            return ListRespelled(*this);
                          }))->by_plain_spelling;
  const auto found =
      std::lower_bound(respelled.begin(), respelled.end(), std::pair(plain, Account{0}));
  if (found == respelled.end() || found->first != plain) return std::nullopt;
  return found->second;
}

absl::StatusOr<Account> Ledger::FindAccount(std::string_view name) const {
  if (const std::optional<Account> account = AccountCalled(name)) return *account;
  return UnknownName("account", name, accounts);
}

Origin Ledger::OriginOf(Transfer transfer) const {
  const uint32_t line = lines[transfer];
  if (line > appended.file_lines) return {.position = appended.folded + line - appended.file_lines};
  if (files.size() < 2) return {.line = line};
  const LedgerFile& file =
      *(std::partition_point(files.begin(), files.end(),
                             [&](const auto& f) { return f.lines_before < line; }) -
        1);
  return {file.label, line - file.lines_before};
}

std::string_view Ledger::WrittenAsset(Transfer transfer) const {
  const uint32_t line = lines[transfer];
  const ImpliedAsset implied =
      line < implied_assets.size() ? implied_assets[line] : ImpliedAsset::kNo;
  if (asset_names.size() == 0 || implied == ImpliedAsset::kOnlyOne) return "";
  return implied == ImpliedAsset::kByDollarSign ? "$" : asset_names[AssetOf(transfer)];
}

std::string_view Ledger::AssetText(Transfer transfer) const {
  if (asset_names.size() < 2) return "";
  return asset_names[AssetOf(transfer)];
}

std::string Ledger::AmountText(Transfer transfer) const {
  if (amounts.empty() || !amounts_status.ok()) return "";
  if (!wide_amounts) return io::FormatDecimal({amounts[transfer], -amount_decimals});
  return io::FormatDigits(DigitsOf(wide_amounts->Exact(amounts[transfer])), -amount_decimals);
}

}  // namespace kith::transfers
