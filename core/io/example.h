#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace kith::io {

// The first field of some kind in a file, for a message to cite. Workers each keep their own, and
// merge them.
struct Example {
  uint32_t line = UINT32_MAX;
  std::string text;

  explicit operator bool() const { return line != UINT32_MAX; }

  void Note(uint32_t field_line, std::string_view field) {
    if (field_line < line) *this = {field_line, std::string(field)};
  }
  void Merge(const Example& other) { Note(other.line, other.text); }
};

// `FILE:LINE: "later" and "earlier" on line N`, for two fields that contradict each other.
std::string CiteBoth(std::string_view file, const Example& one, const Example& other);

}  // namespace kith::io
