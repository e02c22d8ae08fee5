// The server's secrets, and the decisions that rest on them.
#pragma once

#include <absl/status/statusor.h>

#include <optional>
#include <string>
#include <string_view>

#include "server/options.h"

namespace kith::server {

// The contents of the files in SecurityOptions; empty where none was given.
struct Credentials {
  std::string certificate;
  std::string key;
  std::string client_authority;
  std::string token;
};

// An error names the flag and the file, and never quotes the file.
absl::StatusOr<Credentials> ReadCredentials(const SecurityOptions& options);

// UNAUTHENTICATED unless `token` is empty or the call's `authorization` header is "Bearer TOKEN".
// The time taken does not depend on where the two differ.
absl::Status Authenticate(std::string_view token, std::string_view authorization);

// The host of "HOST:PORT" or "[IPV6]:PORT". Empty if `address` has neither form.
std::optional<std::string> HostOf(std::string_view address);

bool IsLoopback(std::string_view address);

// Whether other machines may reach `address`, and neither TLS nor a token stands in their way.
bool IsUnprotected(std::string_view address, const SecurityOptions& options);

}  // namespace kith::server
