#include "core/io/utf8.h"

#include <array>
#include <cstdint>

namespace kith::io {
namespace {

// Bytes 0x80 to 0x9F; all others are their own code points.
constexpr std::u16string_view kWindows1252{u"€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ", 32};

constexpr std::array<std::string_view, 4> kWideSpaces = {"\u00A0", "\u202F", "\u200B",
                                                         kByteOrderMark};

bool IsAsciiSpace(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }
bool IsAscii(char byte) { return static_cast<uint8_t>(byte) < 0x80; }

size_t LeadingSpace(std::string_view text) {
  if (text.empty()) return 0;
  if (IsAscii(text.front())) return IsAsciiSpace(text.front()) ? 1 : 0;
  for (const std::string_view space : kWideSpaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

size_t TrailingSpace(std::string_view text) {
  if (text.empty()) return 0;
  if (IsAscii(text.back())) return IsAsciiSpace(text.back()) ? 1 : 0;
  for (const std::string_view space : kWideSpaces) {
    if (text.ends_with(space)) return space.size();
  }
  return 0;
}

void AppendUtf8(char16_t value, std::string& text) {
  if (value < 0x80) {
    text += static_cast<char>(value);
    return;
  }
  if (value < 0x800) {
    text += static_cast<char>(0xC0 | value >> 6);
  } else {
    text += static_cast<char>(0xE0 | value >> 12);
    text += static_cast<char>(0x80 | (value >> 6 & 0x3F));
  }
  text += static_cast<char>(0x80 | (value & 0x3F));
}

}  // namespace

CodePoint FirstCodePoint(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < bytes) return {};
  char32_t value = lead & (0x7F >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    value = value << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> kLowestOfLength = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = value >= 0xD800 && value <= 0xDFFF;
  if (value < kLowestOfLength[bytes] || value > 0x10FFFF || surrogate) return {};
  return {value, bytes};
}

bool IsUtf8(std::string_view text) {
  while (!text.empty()) {
    const size_t bytes = IsAscii(text[0]) ? 1 : FirstCodePoint(text).bytes;
    if (bytes == 0) return false;
    text.remove_prefix(bytes);
  }
  return true;
}

bool HasWideUtf8(std::string_view text) {
  for (; !text.empty(); text.remove_prefix(1)) {
    if (FirstCodePoint(text).bytes > 1) return true;
  }
  return false;
}

bool DecodeWindows1252(std::string& text) {
  std::string decoded;
  for (const char letter : text) {
    const auto byte = static_cast<uint8_t>(letter);
    const char16_t value = byte >= 0x80 && byte < 0xA0 ? kWindows1252[byte - 0x80] : byte;
    if (value == 0) return false;
    AppendUtf8(value, decoded);
  }
  text = std::move(decoded);
  return true;
}

std::string_view Trim(std::string_view text) {
  while (const size_t bytes = LeadingSpace(text)) text.remove_prefix(bytes);
  while (const size_t bytes = TrailingSpace(text)) text.remove_suffix(bytes);
  return text;
}

}  // namespace kith::io
