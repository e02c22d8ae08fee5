// One line of a query file, such as "query3(5, 2, Asia)".
#pragma once

#include <absl/status/statusor.h>

#include <cstddef>
#include <string_view>

#include "kith/v1/social.pb.h"

namespace kith::client {

inline constexpr size_t kLongestQueryLine = size_t{64} << 10;

// Whether the line is blank or only a comment.
bool HoldsNoQuery(std::string_view line);

// `line` is valid UTF-8. Spacing and the letter case of "query" are free, and a comment may follow.
// A name is the rest of the arguments, commas and parentheses included. An error is
// INVALID_ARGUMENT. Whether k, the hops and the date make sense is for the server to say.
absl::StatusOr<v1::Query> ParseQueryLine(std::string_view line);

}  // namespace kith::client
