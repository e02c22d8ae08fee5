// Amounts of money as people write them: "1,200.50", "1.200,50 €", "USD 1'200", "1.2e3".
#pragma once

#include <cstdint>
#include <string_view>

#include "core/io/decimal.h"

namespace kith::io {

// Which character stands before the decimals.
enum class DecimalMark : uint8_t { kUnknown, kPoint, kComma };

// What one amount shows of the convention in its column.
enum class AmountForm : uint8_t {
  kPlain,          // 1200: nothing.
  kPoint,          // 1.5 or 1,200,000: the decimal mark is a point.
  kComma,          // 1,5 or 1.200.000: it is a comma.
  kDoubtfulPoint,  // 1.200: read as 1.2, which is a thousand times too small if the mark is a
                   // comma.
  kDoubtfulComma,  // 1,200: the same, if the mark is a point.
  kTooManyDigits,  // A number, but its significant digits do not fit in 64 bits.
  kNegative,
  kInvalid,
};

struct Amount {
  AmountForm form = AmountForm::kInvalid;
  Decimal value;
  std::string_view currency;  // The sign or code beside the number, if any.
};

Amount ParseAmount(std::string_view text);

}  // namespace kith::io
