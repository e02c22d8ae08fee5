#pragma once

#include <absl/status/statusor.h>

#include <memory>
#include <string>

#include "server/engine.h"

namespace kith::server {

// Serves Prometheus metrics over HTTP, for as long as it lives. Thread-safe.
class Metrics {
 public:
  // `engine` must outlive the result.
  static absl::StatusOr<std::unique_ptr<Metrics>> Serve(const std::string& address,
                                                        const Engine& engine);
  virtual ~Metrics() = default;

  virtual int port() const = 0;

  virtual void CountCall(const std::string& rpc, const std::string& code, double seconds) = 0;
};

}  // namespace kith::server
