// The server's log: one line on standard error for each event, as text or as JSON.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <variant>

#include "server/options.h"

namespace kith::server {

enum class Level { kDebug, kInfo, kWarning, kError };

struct Field {
  std::string_view key;
  std::variant<uint64_t, double, std::string_view> value;
};

// Call it before any other thread starts.
void ConfigureLog(const LogOptions& options);

bool IsLogged(Level level);

// The message and the values may hold users' text, which is escaped. Thread-safe.
void Log(Level level, std::string_view message, std::initializer_list<Field> fields = {});

}  // namespace kith::server
