#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace kith::transfers {

inline constexpr int kShortestCycle = 2;
inline constexpr int kLongestCycle = 12;

// Bounds on each amount divided by the one before it, as exact decimals ("0.2").
struct RatioText {
  std::string low;
  std::string high;
};

// Asks for simple directed cycles. One qualifies if a transfer can be chosen for each of its hops
// so that all the given rules hold together.
struct CycleQuery {
  int min_length = 3;
  int max_length = 7;
  std::optional<RatioText> ratio;      // Holds for the closing pair too. Zero never passes.
  bool time_order = false;             // From some account on, the times strictly increase.
  std::optional<std::string> window;   // The most time between the earliest and the latest.
  std::optional<std::string> through;  // An account that the cycle must contain.
  std::optional<uint64_t> limit;       // Stop after this many.
};

}  // namespace kith::transfers
