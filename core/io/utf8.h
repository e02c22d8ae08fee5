#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace kith::io {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

struct CodePoint {
  char32_t value = 0;
  size_t bytes = 0;  // 0 if the bytes are not UTF-8.
};

// The first character of `text`, which is not empty.
CodePoint FirstCodePoint(std::string_view text);

bool IsUtf8(std::string_view text);

// Whether any character beyond ASCII is valid UTF-8.
bool HasWideUtf8(std::string_view text);

// Converts `text` to UTF-8 in place. Fails on the five bytes that the code page leaves undefined.
bool DecodeWindows1252(std::string& text);

// Without the spaces, tabs, line ends, no-break and zero-width spaces around it.
std::string_view Trim(std::string_view text);

}  // namespace kith::io
