#pragma once

#include <cstdint>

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

}  // namespace kith::transfers
