#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/transfers/cycles/rules.h"

namespace kith::transfers {

// The ranks from `begin` up to, but not including, `end`.
struct RankRange {
  int32_t begin;
  int32_t end;
};

// Replaces each amount by its rank among the distinct amounts. That turns the exact ratio test on
// two 64-bit amounts into a range test on one 32-bit number, which vectorises.
struct AmountRanks {
  Buffer<int32_t> of_transfer;
  Buffer<RankRange> successors;    // For each rank, those that may come after it.
  Buffer<RankRange> predecessors;  // And those that may come before it.
};

AmountRanks RankAmounts(std::span<const uint64_t> amounts, const RatioRule& ratio);

}  // namespace kith::transfers
