// Ids that name one account however they are written.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace kith::transfers {

// Which spellings a ledger takes as one account.
enum class Spellings : uint8_t {
  kExact,         // None.
  kText,          // 0x and 40 hex digits in any letter case; an IBAN with or without spaces.
  kWholeNumbers,  // 7 and 7.0, in a ledger that has no other kind of id.
};

bool IsHexAddress(std::string_view id);
bool IsIban(std::string_view id);         // By its shape; the check digits are not verified.
bool IsWholeNumber(std::string_view id);  // "7", "-7", "7.00".

// The number of an id that sorts as one: 64 bits, with no sign and no leading zero.
std::optional<uint64_t> ParseNumericId(std::string_view id);

// Account order. Without leading zeros, a shorter number is a smaller one.
inline bool ComesBefore(std::string_view id, std::string_view other, bool by_number) {
  return by_number && id.size() != other.size() ? id.size() < other.size() : id < other;
}

// Sets `plain` to the id in lower case, without spaces or without ".0", if it is of such a kind,
// and otherwise to the id itself.
void PlainSpelling(std::string_view id, Spellings spellings, std::string& plain);

bool AreOneAccount(std::string_view id, std::string_view other, Spellings spellings);

// Whether a field stands for no value: empty, NULL, NaN, N/A or \N.
bool IsMissing(std::string_view field);

}  // namespace kith::transfers
