#pragma once

#include <cstddef>
#include <cstdint>

namespace kith::transfers {

// What bounds a cycle search's memory, and the time between its chances to stop or share out work.
// No value changes a result.
struct SearchBudget {
  size_t tails = 1 << 18;           // Arcs that one worker reads for a level of tails.
  size_t batch = 1 << 13;           // Arcs that are looked at together.
  uint64_t task_work = 1 << 21;     // Arcs that a task looks at before it hands back the rest.
  size_t task_cycles = 1 << 14;     // Cycles that it finds before it does so.
  size_t waiting_cycles = 1 << 16;  // For each worker, cycles that may wait to be taken.
  size_t sorted_cycles = 1 << 20;   // Cycles through one account that are sorted in memory.
};

}  // namespace kith::transfers
