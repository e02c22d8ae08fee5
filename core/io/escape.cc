#include "core/io/escape.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "core/io/utf8.h"

namespace kith::io {
namespace {

constexpr size_t kLongestQuote = 80;

// C1 controls, direction marks, line separators, embeddings, overrides and isolates.
bool IsWideControl(char32_t value) {
  return (value >= 0x80 && value < 0xA0) || value == 0x61C || value == 0x200E || value == 0x200F ||
         (value >= 0x2028 && value <= 0x202E) || (value >= 0x2066 && value <= 0x2069);
}

std::string EscapeByte(char byte) {
  if (byte == '\n') return "\\n";
  if (byte == '\r') return "\\r";
  if (byte == '\t') return "\\t";
  return fmt::format("\\x{:02x}", static_cast<uint8_t>(byte));
}

std::string EscapeUpTo(size_t limit, std::string_view text) {
  std::string escaped;
  for (size_t at = 0; at < text.size();) {
    if (at >= limit) return escaped + "...";
    const CodePoint next = FirstCodePoint(text.substr(at));
    if (next.bytes == 0 || next.value < ' ' || next.value == 0x7F) {
      escaped += EscapeByte(text[at]);
    } else if (IsWideControl(next.value)) {
      escaped += fmt::format("\\u{:04x}", static_cast<uint32_t>(next.value));
    } else {
      escaped += text.substr(at, next.bytes);
    }
    at += std::max<size_t>(next.bytes, 1);
  }
  return escaped;
}

}  // namespace

std::string Escape(std::string_view text) { return EscapeUpTo(text.size(), text); }

std::string Quote(std::string_view text) {
  return fmt::format("\"{}\"", EscapeUpTo(kLongestQuote, text));
}

}  // namespace kith::io
