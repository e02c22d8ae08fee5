#include "core/transfers/live/recent.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <utility>

#include "core/transfers/load/name_numbers.h"

namespace kith::transfers {
namespace {

// The same for all the spellings that any ledger takes as one.
uint32_t HashOfAccount(std::string_view name) {
  if (IsWholeNumber(name)) return HashOfName(name.substr(0, name.find('.')));
  std::string plain;
  PlainSpelling(name, Spellings::kText, plain);
  return HashOfName(plain);
}

}  // namespace

Recent::Recent(std::shared_ptr<const Ledger> base, bool linked)
    : base_(std::move(base)),
      linked_(linked),
      base_names_(base_->account_count()),
      base_lists_(linked ? base_->account_count() : 0, Lists{}) {
  for (Account account = 0; account < base_->account_count(); ++account) {
    base_names_.Add(HashOfAccount(base_->accounts[account]), account);
  }
}

Account Recent::AddAccount(std::string_view name) {
  const auto account = static_cast<Account>(account_count());
  new_accounts_.Append({std::string(name)});
  const std::lock_guard lock(mutex_);
  new_names_.Add(HashOfAccount(name), account);
  return account;
}

void Recent::Add(Payment payment) {
  const auto index = static_cast<uint32_t>(payments_.size());
  if (linked_) {
    const int64_t time = payment.TimeIn(base_->time_decimals);
    Append(ListsOf(payment.source)[kOut], {time, time, payment.target, index});
    Append(ListsOf(payment.target)[kIn], {time, time, payment.source, index});
  }
  payments_.Append(std::move(payment));
}

void Recent::Append(List& list, Link link) {
  const uint32_t size = list.size;
  if (size > 0) link.latest = std::max(link.latest, list.links[size - 1].latest);
  if (size == 0 || std::has_single_bit(size)) {
    auto* larger = static_cast<Link*>(
        links_.allocate(std::max<size_t>(2 * size_t{size}, 1) * sizeof(Link), alignof(Link)));
    std::copy_n(list.links, size, larger);
    std::atomic_ref(list.links).store(larger, std::memory_order_release);
  }
  list.links[size] = link;
  std::atomic_ref(list.size).store(size + 1, std::memory_order_release);
}

std::span<const Link> Recent::LinksOf(Account account, Way way, size_t payments) const {
  if (payments == 0) return {};
  List& list = ListsOf(account)[way];
  const uint32_t size = std::atomic_ref(list.size).load(std::memory_order_acquire);
  const std::span<const Link> links(std::atomic_ref(list.links).load(std::memory_order_acquire),
                                    size);
  return {links.begin(), std::ranges::lower_bound(links, payments, {}, &Link::payment)};
}

Recent::Lists& Recent::ListsOf(Account account) const {
  const size_t known = base_->account_count();
  return account < known ? base_lists_[account] : new_accounts_[account - known].lists;
}

std::optional<Account> Recent::Find(std::string_view name, Spellings spellings) const {
  const auto is_it = [&](Account account) {
    return AreOneAccount(NameOf(account), name, spellings);
  };
  const uint32_t hash = HashOfAccount(name);
  if (const std::optional<Account> account = base_names_.Find(hash, is_it)) return account;
  const std::lock_guard lock(mutex_);
  return new_names_.Find(hash, is_it);
}

Recent::Parties Recent::Expect(std::span<const TransferRow* const> rows) const {
  const auto for_each_party = [count = std::min(rows.size(), kRowsAhead)](const auto& visit) {
    for (size_t row = 0; row < count; ++row) {
      for (const Way way : {kOut, kIn}) visit(row, way);
    }
  };
  std::array<std::array<uint32_t, 2>, kRowsAhead> hashes;
  for_each_party([&](size_t row, Way way) {
    hashes[row][way] = HashOfAccount(way == kOut ? rows[row]->source : rows[row]->target);
    base_names_.Expect(hashes[row][way]);
  });
  Parties parties;
  for_each_party([&](size_t row, Way way) {
    const auto any = [](Account /*account*/) { return true; };
    std::optional<Account>& account = parties[row][way] = base_names_.Find(hashes[row][way], any);
    if (!account) return;
    base_->accounts.Expect(*account);
    if (linked_) Prefetch(&base_lists_[*account]);
  });
  for_each_party([&](size_t row, Way way) {
    if (!parties[row][way]) return;
    Prefetch(base_->accounts[*parties[row][way]].data());
    if (!linked_) return;
    for (List& list : base_lists_[*parties[row][way]]) {
      const uint32_t size = std::atomic_ref(list.size).load(std::memory_order_acquire);
      if (size > 0)
        Prefetch(std::atomic_ref(list.links).load(std::memory_order_relaxed) + size - 1);
    }
  });
  return parties;
}

std::string_view Recent::NameOf(Account account) const {
  const size_t known = base_->account_count();
  return account < known ? base_->accounts[account] : new_accounts_[account - known].name;
}

}  // namespace kith::transfers
