#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/io/amounts.h"
#include "core/io/load_report.h"
#include "core/io/times.h"

namespace kith::transfers {

// What a negative amount means.
enum class Negative { kBadRow, kReverse, kAbsolute, kSkip };

// What the numbers in a time column are.
enum class TimeFormat { kUnknown, kNumber, kDate, kUnixSeconds, kUnixMilliseconds };

// The words that flags have for these.
template <typename Value, size_t kCount>
using Choices = std::array<std::pair<std::string_view, Value>, kCount>;
inline constexpr Choices<bool, 2> kHeaderChoices = {{{"yes", true}, {"no", false}}};
inline constexpr Choices<Negative, 3> kNegativeChoices = {{{"reverse", Negative::kReverse},
                                                           {"absolute", Negative::kAbsolute},
                                                           {"skip", Negative::kSkip}}};
inline constexpr Choices<io::DecimalMark, 2> kDecimalMarkChoices = {
    {{"point", io::DecimalMark::kPoint}, {"comma", io::DecimalMark::kComma}}};
inline constexpr Choices<io::DateOrder, 2> kDateOrderChoices = {
    {{"day-first", io::DateOrder::kDayFirst}, {"month-first", io::DateOrder::kMonthFirst}}};
inline constexpr Choices<TimeFormat, 4> kTimeFormatChoices = {
    {{"number", TimeFormat::kNumber},
     {"date", TimeFormat::kDate},
     {"unix", TimeFormat::kUnixSeconds},
     {"unix-ms", TimeFormat::kUnixMilliseconds}}};

// Sets `value` to what `word` stands for, if it is one of the choices.
template <typename Value, typename Words>
void SetChoice(std::string_view word, const Words& choices, Value& value) {
  for (const auto& [known, meaning] : choices) {
    if (known == word) value = meaning;
  }
}

// How to read a ledger's files. Each field is the flag of its name, and by default left to the
// loader to decide.
struct LedgerOptions {
  io::ReadOptions read;
  std::vector<std::string> tables;  // Names of sheets, or of files in an archive.
  std::optional<bool> header;
  std::string columns;             // "source=NAME,target=NAME", for any of the roles.
  std::vector<std::string> where;  // "COLUMN=VALUE" or "COLUMN!=VALUE".
  bool exact_ids = false;
  bool bipartite = false;  // Whether a source and a target with one id are different accounts.
  io::DecimalMark decimal_mark = io::DecimalMark::kUnknown;
  Negative negative = Negative::kBadRow;
  io::DateOrder date_order = io::DateOrder::kUnknown;
  TimeFormat time_format = TimeFormat::kUnknown;
};

}  // namespace kith::transfers
