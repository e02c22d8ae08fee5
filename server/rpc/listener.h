#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <string>

#include "server/engine.h"
#include "server/observe/call_log.h"
#include "server/security.h"

namespace kith::server {

// Serves Kith's RPCs, health checks and reflection on one address. Its destructor cancels the calls
// that are left, and waits for them to end.
class Listener {
 public:
  // Starts with health NOT_SERVING. `engine` and `log` must outlive the result.
  static absl::StatusOr<std::unique_ptr<Listener>> Open(const std::string& address,
                                                        const Credentials& credentials,
                                                        Engine& engine, CallLog& log);
  virtual ~Listener() = default;

  virtual int port() const = 0;

  // Sets what health checks report: for the server, and for each service by name.
  virtual void SetServing(bool serving) = 0;

  // Call this more than once a second. After a second without calls, the threads behind gRPC 1.51's
  // callback API sleep for 100 ms, and a call that arrives then has to wait for them.
  virtual void KeepAwake() = 0;
};

}  // namespace kith::server
