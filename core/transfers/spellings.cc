#include "core/transfers/spellings.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>

#include "core/io/decimal.h"

namespace kith::transfers {
namespace {

constexpr size_t kShortestIban = 15;
constexpr size_t kLongestIban = 34;

std::string WithoutSpaces(std::string_view id) {
  return absl::StrReplaceAll(absl::string_view(id.data(), id.size()),
                             {{" ", ""}, {"\u00A0", ""}, {"\u202F", ""}});
}

}  // namespace

bool IsHexAddress(std::string_view id) {
  return id.size() == 42 && (id.starts_with("0x") || id.starts_with("0X")) &&
         std::all_of(id.begin() + 2, id.end(), absl::ascii_isxdigit);
}

bool IsIban(std::string_view id) {
  if (id.size() < kShortestIban || !absl::ascii_isalpha(id[0]) || !absl::ascii_isalpha(id[1]) ||
      (id[2] != ' ' && !absl::ascii_isdigit(id[2]))) {
    return false;
  }
  const std::string plain = WithoutSpaces(id);
  return plain.size() >= kShortestIban && plain.size() <= kLongestIban &&
         absl::ascii_isdigit(plain[2]) && absl::ascii_isdigit(plain[3]) &&
         std::all_of(plain.begin(), plain.end(), absl::ascii_isalnum);
}

bool IsWholeNumber(std::string_view id) {
  if (id.starts_with('-')) id.remove_prefix(1);
  const size_t end = std::find_if_not(id.begin(), id.end(), absl::ascii_isdigit) - id.begin();
  const std::string_view rest = id.substr(end);
  return end > 0 && (rest.empty() || (rest.starts_with(".0") &&
                                      rest.find_first_not_of('0', 1) == std::string_view::npos));
}

std::optional<uint64_t> ParseNumericId(std::string_view id) {
  return id.size() > 1 && id[0] == '0' ? std::nullopt : io::ParseInteger(id);
}

void PlainSpelling(std::string_view id, Spellings spellings, std::string& plain) {
  plain = id;
  if (spellings == Spellings::kWholeNumbers && IsWholeNumber(id)) {
    plain = id.substr(0, id.find('.'));
  } else if (spellings == Spellings::kText && IsHexAddress(id)) {
    absl::AsciiStrToLower(&plain);
  } else if (spellings == Spellings::kText && id.find_first_of(" \xC2\xE2") != std::string::npos &&
             IsIban(id)) {
    plain = WithoutSpaces(id);
  }
}

bool AreOneAccount(std::string_view id, std::string_view other, Spellings spellings) {
  if (id == other) return true;
  if (spellings == Spellings::kWholeNumbers) {
    return id.substr(0, id.find('.')) == other.substr(0, other.find('.')) && IsWholeNumber(id) &&
           IsWholeNumber(other);
  }
  std::array<std::string, 2> plain;
  PlainSpelling(id, spellings, plain[0]);
  PlainSpelling(other, spellings, plain[1]);
  return plain[0] == plain[1];
}

bool IsMissing(std::string_view field) {
  // "Nan" is a name.
  static constexpr std::array<std::string_view, 11> kMarks = {
      "NULL", "Null", "null", "NaN", "nan", "NAN", "N/A", "n/a", "#N/A", "<NA>", "\\N"};
  return field.empty() || (field.size() <= 4 && !absl::ascii_isdigit(field.back()) &&
                           std::find(kMarks.begin(), kMarks.end(), field) != kMarks.end());
}

}  // namespace kith::transfers
