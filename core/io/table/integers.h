#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/io/decimal.h"
#include "core/io/table/row.h"

namespace kith::io {

// A number for each row of a run.
using Integers = std::array<uint64_t, RowRun::kMostRows>;

inline constexpr uint64_t kDeclined = UINT64_MAX;

// Converts a column with SIMD. Takes at most the fields of 1 to 19 digits that do not start with 0,
// and gives kDeclined for the others, which the caller reads one by one. True if it declined none.
bool ConvertIntegers(const RowRun& run, size_t column, Integers& values);

// The number that ConvertIntegers gave for a row or, if it declined, whatever integer is there.
inline std::optional<uint64_t> IntegerAt(const RowRun& run, size_t column, const Integers& values,
                                         size_t row) {
  return values[row] != kDeclined ? values[row] : ParseInteger(run[row][column]);
}

}  // namespace kith::io
