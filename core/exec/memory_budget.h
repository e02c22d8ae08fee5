// A limit on the memory of the whole process, enforced where memory is obtained.
//
// A container ends a process that passes its limit, without refusing an allocation first. So
// Buffer and the server's `operator new` charge each block here, and get an exception for the one
// that does not fit. Only work that can be abandoned is refused; see RefusalScope. Such work must
// leave whatever outlives it, like a thread's scratch space, valid after any failed allocation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <optional>

namespace kith {

class OverBudget : public std::bad_alloc {
 public:
  const char* what() const noexcept override { return "the memory budget is used up"; }
};

// There is none at first. `trim`, if given, makes the allocator return the calling thread's unused
// memory to the system. No work may be running.
void SetMemoryBudget(std::optional<uint64_t> bytes, void (*trim)() = nullptr);
std::optional<uint64_t> MemoryBudget();
// How much of it is not in use; without one, more than any machine has.
uint64_t MemoryLeft();

// Libraries such as protobuf crash if they cannot have a small object. So a smaller block than this
// leaves the refusal to the next larger one, unless megabytes go by without any.
inline constexpr size_t kSmallestRefusedBytes = 1024;

// Counts a block as in use; or throws OverBudget, and counts nothing. Does not allocate.
void ChargeMemory(size_t bytes);
// Undoes a charge, on any thread.
void RefundMemory(size_t bytes) noexcept;

// Whether memory that is freed should now go back to the system, and not wait to be used again.
bool AllocatorKeepsTooMuch();

// The physical memory that the process holds. Does not allocate.
uint64_t ResidentBytes();

// Whether the budget may refuse the calling thread. Outside any scope it never does, because
// networking and bookkeeping could not recover. Parallel loops pass this on to their workers.
enum class Refusal { kNever, kAllowed };
Refusal CurrentRefusal();

// Sets that for as long as it lives. Scopes nest.
class RefusalScope {
 public:
  explicit RefusalScope(Refusal refusal);
  ~RefusalScope();
  RefusalScope(const RefusalScope&) = delete;
  RefusalScope& operator=(const RefusalScope&) = delete;

 private:
  Refusal outer_;
};

}  // namespace kith
