// Splits separated values one character at a time, with the whole text in memory.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace kith::io::reference {

// The trimmed fields of each row, by the line on which it starts. A row of several lines that
// each look like a row is left as one field.
using Records = std::map<uint32_t, std::vector<std::string>>;

Records SplitRecords(const std::string& raw, char separator);

}  // namespace kith::io::reference
