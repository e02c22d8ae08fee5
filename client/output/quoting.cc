#include "client/output/quoting.h"

#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <cstdint>

#include "core/io/escape.h"

namespace kith::client {
namespace {

// Looks past apostrophes, so that "=a" and "'=a" stay distinct.
bool LooksLikeFormula(std::string_view text) {
  const size_t first = text.find_first_not_of("' ");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos;
}

// U+0080 to U+009F, which some terminals obey as they do ASCII's control characters.
bool StartsWithC1Control(std::string_view text) {
  return text.size() > 1 && text[0] == '\xC2' && static_cast<uint8_t>(text[1]) < 0xA0;
}

}  // namespace

std::string PlainText(std::string_view name) {
  std::string text = io::Escape(name);
  return LooksLikeFormula(text) ? "'" + text : text;
}

std::string CsvField(std::string_view name) {
  std::string text = PlainText(name);
  if (text.find_first_of(",;\"%") == std::string::npos && !text.starts_with(' ') &&
      !text.ends_with(' ')) {
    return text;
  }
  return fmt::format("\"{}\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}));
}

std::string JsonString(std::string_view text) {
  std::string quoted = "\"";
  for (size_t i = 0; i < text.size(); ++i) {
    const bool c1_control = StartsWithC1Control(text.substr(i));
    const uint8_t byte = text[c1_control ? ++i : i];
    if (c1_control || byte < 0x20 || byte == 0x7F) {
      quoted += fmt::format("\\u{:04x}", byte);
    } else {
      if (byte == '"' || byte == '\\') quoted += '\\';
      quoted += text[i];
    }
  }
  return quoted += '"';
}

std::string DotLabel(std::string_view text) {
  return fmt::format(
      "\"{}\"",
      absl::StrReplaceAll(io::Escape(text), {{"\\", "\\\\"}, {"\"", "\\\""}, {"&", "&amp;"}}));
}

}  // namespace kith::client
