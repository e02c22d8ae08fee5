#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <memory_resource>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/exec/stable_array.h"
#include "core/graph/hash_index.h"
#include "core/transfers/ledger.h"
#include "core/transfers/live/payment.h"
#include "core/transfers/live/transfer_row.h"

namespace kith::transfers {

// With the money, or against it.
enum Way { kOut, kIn };

// A recent payment as seen from one of its accounts.
struct Link {
  int64_t time;     // In the base's units, rounded down.
  int64_t latest;   // Of this link and those before it in its list.
  Account account;  // The other one.
  uint32_t payment;
};

// An immutable ledger, the *base*, and the payments and accounts that came after it. New accounts
// are numbered on from the base's.
//
// One thread may add to it while others read, and neither waits for the other. A reader says how
// many payments it knows of, and so sees the same ledger throughout.
class Recent {
 public:
  // Linear in the base's accounts. Only with `linked` can it list an account's payments.
  Recent(std::shared_ptr<const Ledger> base, bool linked);

  Account AddAccount(std::string_view name);
  void Add(Payment payment);
  // For the adding thread.
  size_t account_count() const { return base_->account_count() + new_accounts_.size(); }
  size_t payment_count() const { return payments_.size(); }

  const Ledger& base() const { return *base_; }
  // Takes any spelling. The account may be newer than the reader's payments.
  std::optional<Account> Find(std::string_view name, Spellings spellings) const;
  // Starts to fetch what finding the parties of the first few rows, and reading their lists, will
  // need. Each takes a chain of cache misses, which this overlaps. Returns the likely accounts, by
  // Way.
  static constexpr size_t kRowsAhead = 16;
  using Parties = std::array<std::array<std::optional<Account>, 2>, kRowsAhead>;
  Parties Expect(std::span<const TransferRow* const> rows) const;
  // As the base shows it, or as it was first written.
  std::string_view NameOf(Account account) const;
  const Payment& payment(size_t index) const { return payments_[index]; }
  // Those among the first `payments`, in order.
  std::span<const Link> LinksOf(Account account, Way way, size_t payments) const;

 private:
  // When it is full, its links are copied to a larger array, and the old one stays for its readers.
  struct List {
    Link* links = nullptr;
    uint32_t size = 0;
  };
  using Lists = std::array<List, 2>;  // By Way.
  struct NewAccount {
    std::string name;
    Lists lists;
  };

  Lists& ListsOf(Account account) const;
  void Append(List& list, Link link);

  const std::shared_ptr<const Ledger> base_;
  const bool linked_;
  HashIndex base_names_;
  mutable Buffer<Lists> base_lists_;

  StableArray<Payment> payments_;
  StableArray<NewAccount> new_accounts_;
  std::pmr::monotonic_buffer_resource links_;
  mutable std::mutex mutex_;
  HashIndex new_names_;  // Under the mutex.
};

}  // namespace kith::transfers
