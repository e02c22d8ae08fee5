#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/io/amounts.h"

namespace kith::transfers {

// A row as one worker read it. What its amount, time and accounts mean is settled in place once
// the whole file is known. There is one for each row, so it is kept to 32 bytes.
struct ParsedTransfer {
  uint32_t source;
  uint32_t target;
  uint32_t line;
  int8_t amount_exponent;
  io::AmountForm amount_form;
  int16_t time_decimals : 6;
  int16_t days_if_month_first : 10;
  uint64_t amount;
  int64_t time;
};
static_assert(sizeof(ParsedTransfer) == 32);

// The first field of some kind in the file, for a message to cite.
struct Example {
  uint32_t line = UINT32_MAX;
  std::string text;

  explicit operator bool() const { return line != UINT32_MAX; }

  void Note(uint32_t field_line, std::string_view field) {
    if (field_line < line) *this = {field_line, std::string(field)};
  }
  void Merge(const Example& other) { Note(other.line, other.text); }
};

}  // namespace kith::transfers
