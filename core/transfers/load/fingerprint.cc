#include "core/transfers/load/fingerprint.h"

#include <algorithm>
#include <atomic>

#include "core/exec/parallel.h"
#include "core/graph/id_hash.h"

namespace kith::transfers {
namespace {

constexpr size_t kAccountsPerTask = 4096;

uint64_t Mix(uint64_t hash, uint64_t value) { return HashId(hash + value) ^ hash >> 29; }

uint64_t HashAccount(const Ledger& ledger, size_t account) {
  uint64_t name = account;
  for (const char byte : ledger.accounts[account]) name = Mix(name, static_cast<uint8_t>(byte));
  uint64_t sum = name;
  for (Transfer at = ledger.payees.offsets[account]; at < ledger.payees.offsets[account + 1];
       ++at) {
    uint64_t hash = Mix(name, ledger.payees.values[at]);
    const uint64_t amount = ledger.amounts.empty() ? 1 : ledger.amounts[at];
    hash = Mix(hash, ledger.amounts_status.ok() ? amount : std::min<uint64_t>(amount, 1));
    if (!ledger.times.empty()) hash = Mix(hash, ledger.times[at]);
    sum += hash;
  }
  return sum;
}

}  // namespace

uint64_t Fingerprint(const Ledger& ledger) {
  std::atomic<uint64_t> total = 0;
  ParallelRanges(ledger.account_count(), kAccountsPerTask, [&](size_t begin, size_t end, int) {
    uint64_t sum = 0;
    for (size_t account = begin; account < end; ++account) sum += HashAccount(ledger, account);
    total += sum;
  });
  return Mix(Mix(total, ledger.amount_decimals), ledger.time_decimals);
}

}  // namespace kith::transfers
