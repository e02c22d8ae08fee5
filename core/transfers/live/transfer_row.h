#pragma once

#include <array>
#include <cstddef>
#include <string>

namespace kith::transfers {

// One transfer as text: what a caller appends, and what a journal keeps. All but the parties may be
// empty, for none.
struct TransferRow {
  std::string id;  // The caller's, by which a repeat is known.
  std::string source;
  std::string target;
  std::string amount;  // An exact decimal.
  std::string time;    // A plain number, or a date.
  std::string asset;
  std::string symbol;    // Of a token whose `asset` is its address.
  std::string sequence;  // A whole number.

  bool operator==(const TransferRow&) const = default;
};

// In the order above.
inline constexpr std::array kRowFields = {
    &TransferRow::id,   &TransferRow::source, &TransferRow::target, &TransferRow::amount,
    &TransferRow::time, &TransferRow::asset,  &TransferRow::symbol, &TransferRow::sequence};

inline size_t TextBytes(const TransferRow& row) {
  size_t bytes = 0;
  for (const auto field : kRowFields) bytes += (row.*field).size();
  return bytes;
}

}  // namespace kith::transfers
