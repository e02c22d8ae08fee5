// Two measures of use are compared with the budget, because each misses something. The sum of the
// charges lacks what C libraries take and what the allocator keeps after it is freed. The resident
// size lacks blocks that are handed out but not yet written.
#include "core/exec/memory_budget.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdio>
#include <limits>
#include <utility>

namespace kith {
namespace {

constexpr int64_t kNoBudget = std::numeric_limits<int64_t>::max();
// A thread keeps this much to itself, so that most allocations cost one addition.
constexpr int64_t kMostUnreportedBytes = 256 << 10;
constexpr int64_t kMostUnreportedInSmallBlocks = 16 << 20;
// The allocator may keep one part in this many of the budget, to use it again.
constexpr int64_t kPartsForOneKept = 32;

#ifdef KITH_SANITIZED
constexpr bool kWatchResidentSize = false;  // Most of it is the sanitizer's.
#else
constexpr bool kWatchResidentSize = true;
#endif

std::atomic<int64_t> budget_bytes = kNoBudget;
std::atomic<int64_t> reported_bytes = 0;
std::atomic<int64_t> program_bytes = 0;  // Code, stacks and whatever else is never charged.
std::atomic<int64_t> last_resident_bytes = 0;
std::atomic<void (*)()> trim_allocator = nullptr;

struct ThreadAccount {
  int64_t unreported_bytes = 0;
  Refusal refusal = Refusal::kNever;
};
constinit thread_local ThreadAccount this_thread_account;

// Returns the sum of all threads' reports.
int64_t Report() {
  return reported_bytes += std::exchange(this_thread_account.unreported_bytes, 0);
}

int64_t MeasureResident() {
  const int64_t bytes = kWatchResidentSize ? static_cast<int64_t>(ResidentBytes()) : 0;
  last_resident_bytes = bytes;
  return bytes;
}

// `charged` includes the new block.
bool Fits(int64_t charged, int64_t new_bytes) {
  const int64_t budget = budget_bytes;
  if (budget == kNoBudget) return true;
  if (program_bytes + charged > budget) return false;
  if (MeasureResident() + new_bytes <= budget) return true;
  if (const auto trim = trim_allocator.load()) trim();
  return MeasureResident() + new_bytes <= budget;
}

}  // namespace

void SetMemoryBudget(std::optional<uint64_t> bytes, void (*trim)()) {
  program_bytes = std::max<int64_t>(0, MeasureResident() - Report());
  trim_allocator = trim;
  budget_bytes = static_cast<int64_t>(std::min<uint64_t>(bytes.value_or(kNoBudget), kNoBudget));
}

std::optional<uint64_t> MemoryBudget() {
  if (budget_bytes == kNoBudget) return std::nullopt;
  return budget_bytes;
}

uint64_t MemoryLeft() {
  if (budget_bytes == kNoBudget) return kNoBudget;
  return std::max<int64_t>(0, budget_bytes - std::max(program_bytes + Report(), MeasureResident()));
}

void ChargeMemory(size_t bytes) {
  this_thread_account.unreported_bytes += static_cast<int64_t>(bytes);
  const int64_t most =
      bytes < kSmallestRefusedBytes ? kMostUnreportedInSmallBlocks : kMostUnreportedBytes;
  if (this_thread_account.unreported_bytes < most) return;
  const int64_t charged = Report();
  if (CurrentRefusal() == Refusal::kNever || Fits(charged, static_cast<int64_t>(bytes))) return;
  RefundMemory(bytes);
  throw OverBudget();
}

void RefundMemory(size_t bytes) noexcept {
  this_thread_account.unreported_bytes -= static_cast<int64_t>(bytes);
  if (this_thread_account.unreported_bytes <= -kMostUnreportedBytes) Report();
}

bool AllocatorKeepsTooMuch() {
  return last_resident_bytes - program_bytes - reported_bytes > budget_bytes / kPartsForOneKept;
}

uint64_t ResidentBytes() {
  static const int sizes_file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  std::array<char, 128> sizes{};
  size_t pages = 0;
  if (pread(sizes_file, sizes.data(), sizes.size() - 1, 0) > 0) {
    std::sscanf(sizes.data(), "%*u %zu", &pages);
  }
  return pages * sysconf(_SC_PAGESIZE);
}

Refusal CurrentRefusal() { return this_thread_account.refusal; }

RefusalScope::RefusalScope(Refusal refusal)
    : outer_(std::exchange(this_thread_account.refusal, refusal)) {}

RefusalScope::~RefusalScope() { this_thread_account.refusal = outer_; }

}  // namespace kith
