// Errors: Abseil's Status, with formatted messages and early returns.
#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <fmt/core.h>

#include <string_view>
#include <utility>

namespace kith {

template <typename... Args>
absl::Status InvalidArgument(fmt::format_string<Args...> format, Args&&... args) {
  return absl::InvalidArgumentError(fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
absl::Status NotFound(fmt::format_string<Args...> format, Args&&... args) {
  return absl::NotFoundError(fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
absl::Status FailedPrecondition(fmt::format_string<Args...> format, Args&&... args) {
  return absl::FailedPreconditionError(fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
absl::Status ResourceExhausted(fmt::format_string<Args...> format, Args&&... args) {
  return absl::ResourceExhaustedError(fmt::format(format, std::forward<Args>(args)...));
}

// The message as a standard string_view, which Debian's Abseil does not use.
inline std::string_view Message(const absl::Status& status) {
  return {status.message().data(), status.message().size()};
}

}  // namespace kith

#define KITH_RETURN_IF_ERROR(expression)                                                \
  do {                                                                                  \
    if (absl::Status kith_status = (expression); !kith_status.ok()) return kith_status; \
  } while (false)

// KITH_ASSIGN_OR_RETURN(const int value, FunctionReturningStatusOr());
#define KITH_ASSIGN_OR_RETURN(target, expression) \
  KITH_UNWRAP(KITH_JOIN(kith_result_, __LINE__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and declarations.
#define KITH_UNWRAP(result, target, expression)        \
  auto result = (expression);                          \
  if (!result.ok()) return std::move(result).status(); \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define KITH_JOIN(a, b) KITH_PASTE(a, b)
#define KITH_PASTE(a, b) a##b
