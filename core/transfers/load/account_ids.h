// Numbers the accounts of a ledger. Each worker numbers those that it meets, with no locks, and
// RankAccounts then puts them all in account order.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/exec/buffer.h"
#include "core/graph/id_hash.h"
#include "core/graph/name_table.h"

namespace kith::transfers {

class AccountIds {
 public:
  // Writes the account's number to `number`, by the next Flush at the latest. The delay lets the
  // table's cache misses overlap.
  void Assign(uint64_t id, uint32_t& number) {
    if (waiting_count_ == waiting_.size()) Flush();
    __builtin_prefetch(&slots_[Home(id)]);
    waiting_[waiting_count_++] = {id, &number};
  }
  void Assign(std::string_view id, uint32_t& number);
  void Flush();

  // After RankAccounts: the position in account order for each number.
  std::span<const uint32_t> ranks() const { return ranks_; }

 private:
  friend NameTable RankAccounts(std::span<AccountIds* const> workers, bool by_number);

  static constexpr uint32_t kFree = UINT32_MAX;
  static constexpr int kFirstBits = 10;

  struct Slot {
    uint64_t id;
    uint32_t number;
  };
  struct Waiting {
    uint64_t id;
    uint32_t* number;
  };

  size_t Home(uint64_t id) const { return HashId(id) >> shift_; }
  Slot& Probe(uint64_t id);
  void Grow();

  // Open addressing, at most half full.
  Buffer<Slot> slots_ = Buffer<Slot>(size_t{1} << kFirstBits, {0, kFree});
  int shift_ = 64 - kFirstBits;
  absl::flat_hash_map<std::string, uint32_t> text_ids_;
  uint32_t count_ = 0;
  std::array<Waiting, 64> waiting_;
  size_t waiting_count_ = 0;
  Buffer<uint32_t> ranks_;
};

// All workers' accounts, ordered by number or else by bytes. Fills each worker's `ranks`.
NameTable RankAccounts(std::span<AccountIds* const> workers, bool by_number);

}  // namespace kith::transfers
