#pragma once

#include <absl/status/status.h>

#include <string_view>

#include "client/options.h"

namespace kith::client {

// Rewords the failure of a call to `server` so that it says what happened and what to check. The
// server's own messages pass unchanged. Losing the server, in whatever way, is UNAVAILABLE.
absl::Status WordFailure(const absl::Status& failure, std::string_view server,
                         const ConnectionOptions& options);

}  // namespace kith::client
