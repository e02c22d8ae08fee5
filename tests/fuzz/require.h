#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

#include "core/io/escape.h"

namespace kith {

inline void Require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken: %s\n", promise);
  std::abort();
}

inline void RequireSafeToPrint(std::string_view message) {
  Require(io::Escape(message) == message, "a message is one line of harmless UTF-8");
}

}  // namespace kith
