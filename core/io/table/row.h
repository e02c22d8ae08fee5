#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "core/io/decimal.h"
#include "core/io/utf8.h"

namespace kith::io {

// The fields of one row: unquoted, and valid UTF-8. A view, valid until the next row is read.
class Row {
 public:
  // Field i lies strictly between text[marks[i]] and text[marks[i + 1]]. The text is padded.
  Row(const char* text, const uint32_t* marks, uint32_t line)
      : text_(text), marks_(marks), line_(line) {}

  uint32_t line() const { return line_; }

  // Without surrounding space.
  std::string_view operator[](size_t column) const { return Trim(Untrimmed(column)); }

  // Whether the field is nothing but the digits of a 64-bit number, which then goes to `value`.
  bool ReadInteger(size_t column, uint64_t& value) const {
    return ReadDigits(Untrimmed(column), value) || ReadLongOrSpaced(column, value);
  }

  // Whether that number is also written without leading zeros.
  bool ReadCanonicalInteger(size_t column, uint64_t& value) const {
    const std::string_view digits = Untrimmed(column);
    if (ReadDigits(digits, value)) return digits[0] != '0' || digits.size() == 1;
    return ReadLongOrSpaced(column, value) && ((*this)[column][0] != '0' || (*this)[column] == "0");
  }

 private:
  static_assert(std::endian::native == std::endian::little);
  static constexpr uint64_t kEachByte = 0x0101010101010101;

  std::string_view Untrimmed(size_t column) const {
    const char* begin = text_ + (marks_[column] + 1);
    const char* end = text_ + marks_[column + 1];
    return {begin, end[-1] == '\r' ? end - 1 : end};
  }

  // The value of the 1 to 8 digits before `end`, all converted at once within one word. Sets bits
  // of `invalid` if any is not a digit.
  static uint64_t ReadWord(const char* end, size_t count, uint64_t& invalid) {
    uint64_t word = 0;
    std::memcpy(&word, end - sizeof(word), sizeof(word));
    word = (word ^ ('0' * kEachByte)) & (UINT64_MAX << (64 - 8 * count));
    invalid |= (word | (word + (0x80 - 10) * kEachByte)) & (0x80 * kEachByte);
    word = (word * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    word = (word * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    return word * (1 + (uint64_t{10'000} << 32)) >> 32;
  }

  // Declines more than 19 digits, which may overflow.
  static bool ReadDigits(std::string_view digits, uint64_t& value) {
    constexpr uint64_t kWordBase = 100'000'000;
    const char* end = digits.data() + digits.size();
    const size_t count = digits.size();
    uint64_t invalid = 0;
    if (count - 1 < 8) {
      value = ReadWord(end, count, invalid);
    } else if (count - 1 < 16) {
      value = ReadWord(end - 8, count - 8, invalid) * kWordBase + ReadWord(end, 8, invalid);
    } else if (count - 1 < 19) {
      value = ReadWord(end - 16, count - 16, invalid) * kWordBase + ReadWord(end - 8, 8, invalid);
      value = value * kWordBase + ReadWord(end, 8, invalid);
    } else {
      return false;
    }
    return invalid == 0;
  }

  bool ReadLongOrSpaced(size_t column, uint64_t& value) const {
    const std::optional<uint64_t> parsed = ParseInteger((*this)[column]);
    value = parsed.value_or(0);
    return parsed.has_value();
  }

  const char* text_;
  const uint32_t* marks_;
  uint32_t line_;
};

}  // namespace kith::io
