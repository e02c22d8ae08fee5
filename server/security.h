// The server's secrets, and the decisions that rest on them.
#pragma once

#include <absl/status/statusor.h>

#include <optional>
#include <string>
#include <string_view>

#include "server/options.h"

namespace kith::server {

// Who may make which calls, by their `authorization` header: "Bearer TOKEN". The time that a
// decision takes does not depend on where two tokens differ.
struct Access {
  std::string token;         // Empty if anyone may read.
  std::string append_token;  // It may read too.
  bool on_loopback = true;

  // Without a token of their own, appends are taken only on loopback, and where reading needs none.
  bool takes_appends() const { return !append_token.empty() || (on_loopback && token.empty()); }

  // UNAUTHENTICATED without a known token, and PERMISSION_DENIED where the token is not enough.
  absl::Status MayRead(std::string_view authorization) const;
  absl::Status MayAppend(std::string_view authorization) const;
};

// The contents of the files in SecurityOptions; empty where none was given.
struct Credentials {
  std::string certificate;
  std::string key;
  std::string client_authority;
  Access access;
};

// An error names the flag and the file, and never quotes the file. `address` is the server's.
absl::StatusOr<Credentials> ReadCredentials(const SecurityOptions& options,
                                            std::string_view address);

// The host of "HOST:PORT" or "[IPV6]:PORT". Empty if `address` has neither form.
std::optional<std::string> HostOf(std::string_view address);

bool IsLoopback(std::string_view address);

// Whether other machines may reach `address`, and neither TLS nor a token stands in their way.
bool IsUnprotected(std::string_view address, const SecurityOptions& options);

}  // namespace kith::server
