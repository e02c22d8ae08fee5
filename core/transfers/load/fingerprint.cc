#include "core/transfers/load/fingerprint.h"

#include <algorithm>
#include <atomic>
#include <bit>

#include "core/exec/parallel.h"
#include "core/graph/id_hash.h"

namespace kith::transfers {
namespace {

constexpr size_t kAccountsPerTask = 4096;
constexpr uint64_t kPrime = 0x100000001B3;

uint64_t Mix(uint64_t hash, uint64_t value) { return std::rotl(hash * kPrime, 29) + value; }

uint64_t HashAccount(const Ledger& ledger, size_t account) {
  uint64_t name = account;
  for (const char byte : ledger.accounts[account])
    name = name * kPrime + static_cast<uint8_t>(byte);
  name = HashId(name);
  // Amounts that cannot be used still tell zero from the rest.
  const uint64_t largest = ledger.amounts_status.ok() ? UINT64_MAX : 1;
  uint64_t sum = name;
  for (Transfer at = ledger.payees.offsets[account]; at < ledger.payees.offsets[account + 1];
       ++at) {
    uint64_t hash = name + ledger.payees.values[at];
    if (!ledger.amounts.empty()) hash = Mix(hash, std::min(ledger.amounts[at], largest));
    if (!ledger.times.empty()) hash = Mix(hash, ledger.times[at]);
    sum += HashId(hash);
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
