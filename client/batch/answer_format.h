// A social query's answer as one line of output. Each ends with a newline.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "kith/v1/social.pb.h"

namespace kith::client {

// The contest's format. An error gives an empty line. With `explain`, the evidence follows " % ".
std::string AnswerText(const v1::Answer& answer, bool explain);

// `query` is the text that stands on `line` of the query file.
std::string AnswerJson(const v1::Answer& answer, uint64_t line, std::string_view query);

}  // namespace kith::client
