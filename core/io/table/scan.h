// Vectorised passes over text, which let the rest of the table reader skip from field to field.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace kith::io {

// How many bytes before and after its text a buffer keeps readable, for loads that overshoot.
inline constexpr size_t kPadding = 64;

// Replaces each carriage return that ends a line on its own with "\n", and returns the number of
// "\n" then in the text. The last byte stays as it is, because what follows it is unknown.
size_t UnifyLineEnds(std::span<char> text);

// Writes the position of each separator and line feed, and of each byte that needs a closer look:
// quotes, non-ASCII bytes and control characters below the line feed. Returns how many. `marks`
// has room for text.size() + kPadding.
size_t FindMarks(std::string_view text, char separator, uint32_t* marks);

}  // namespace kith::io
