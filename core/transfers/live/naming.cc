#include "core/transfers/live/naming.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/escape.h"

namespace kith::transfers {

Naming::Naming(const Ledger& loaded) : numeric_at_first_(loaded.numeric_ids) {
  if (!loaded.numeric_ids) {
    for (Account account = 0; account < loaded.account_count(); ++account) {
      odd_names_ += ParseNumericId(loaded.accounts[account]) ? 0 : 1;
    }
    odd_names_ = std::max<int64_t>(odd_names_, 1);  // Otherwise a self-transfer had one.
  }
  for (size_t asset = 0; asset < loaded.asset_names.size(); ++asset) {
    assets_[std::string(loaded.asset_names[asset])] = {0, std::string(loaded.asset_symbols[asset])};
  }
  const auto implied = [&](ImpliedAsset how) {
    return std::ranges::count(loaded.implied_assets, how) > 0;
  };
  if (implied(ImpliedAsset::kByDollarSign)) assets_["$"] = {};
  if (implied(ImpliedAsset::kOnlyOne) || (assets_.empty() && loaded.transfer_count() > 0))
    assets_[""] = {};
}

void Naming::NoteNewAccount(std::string_view name, uint32_t line) {
  if (ParseNumericId(name)) return;
  const std::lock_guard lock(mutex_);
  CountOddNames(1, line);
}

void Naming::NoteSelfTransfer(std::string_view name, uint32_t line) {
  const std::lock_guard lock(mutex_);
  if (odd_names_ == 0 && !IsWholeNumber(name)) CountOddNames(1, line);
}

void Naming::NoteSpelling(std::string_view known, std::string_view written, Spellings spellings,
                          uint32_t line) {
  std::string plain;
  PlainSpelling(known, spellings, plain);
  const std::lock_guard lock(mutex_);
  if (!spellings_note_) {
    spellings_note_ = {
        Note::kTransfers,
        fmt::format("several spellings were taken as one account, such as {} and the appended {}; "
                    "--exact-ids keeps them apart",
                    io::Quote(known), io::Quote(written))};
  }
  if (plain == known) return;
  const bool first = respelled_.try_emplace(plain, Since{line, std::string(known)}).second;
  if (first && ParseNumericId(plain)) CountOddNames(-1, line);
}

std::string_view Naming::NoteAsset(std::string_view name, std::string_view symbol, uint32_t line) {
  // Only this thread changes the map, so it may look without the lock.
  auto found = assets_.find(name);
  if (found == assets_.end() || symbol > found->second.text) {
    const std::lock_guard lock(mutex_);
    found = assets_.try_emplace(std::string(name), Since{line}).first;
    found->second.text = symbol;
  }
  return found->first;
}

void Naming::CountOddNames(int64_t more, uint32_t line) {
  if (odd_names_ == 0 || odd_names_ + more == 0) order_changes_.push_back(line);
  odd_names_ += more;
}

bool Naming::NumericBefore(uint32_t line) const {
  const std::lock_guard lock(mutex_);
  const auto changes = std::ranges::lower_bound(order_changes_, line) - order_changes_.begin();
  return numeric_at_first_ == (changes % 2 == 0);
}

std::string Naming::ShownBefore(std::string_view name, Spellings spellings, uint32_t line) const {
  std::string plain;
  PlainSpelling(name, spellings, plain);
  const std::lock_guard lock(mutex_);
  const auto found = respelled_.find(plain);
  if (found == respelled_.end()) return std::string(name);
  return found->second.line < line ? plain : found->second.text;
}

WrittenAssets Naming::AssetsBefore(uint32_t line) const {
  const std::lock_guard lock(mutex_);
  WrittenAssets assets;
  for (const auto& [name, since] : assets_) {
    if (since.line < line) assets.emplace_hint(assets.end(), name, since.text);
  }
  return assets;
}

std::optional<Note> Naming::NoteOnSpellings() const {
  const std::lock_guard lock(mutex_);
  return spellings_note_;
}

bool Naming::HasAsset(std::string_view name) const {
  const std::lock_guard lock(mutex_);
  return assets_.contains(name);
}

bool Naming::has_respellings() const {
  const std::lock_guard lock(mutex_);
  return !respelled_.empty();
}

}  // namespace kith::transfers
