#pragma once

#include <absl/status/status.h>
#include <google/protobuf/message.h>

#include <atomic>

#include "server/observe/metrics.h"

namespace kith::server {

// Accounts for every call: in the metrics, in the log, and in the count that a drain waits on.
// Thread-safe.
class CallLog {
 public:
  // `metrics` may be null.
  CallLog(Metrics* metrics, double slow_query_ms)
      : metrics_(metrics), slow_seconds_(slow_query_ms / 1000) {}

  void Begin() { ++in_flight_; }
  // `request` is null if the call has no single, valid request.
  void End(const char* rpc, const google::protobuf::Message* request, const absl::Status& status,
           double seconds);

  int in_flight() const { return in_flight_; }

 private:
  Metrics* const metrics_;
  const double slow_seconds_;
  std::atomic<int> in_flight_ = 0;
};

}  // namespace kith::server
