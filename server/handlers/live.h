// The RPCs of the live ledger. Each starts its work and returns at once; after an error, it is for
// the caller to answer.
#pragma once

#include <absl/status/statusor.h>

#include <functional>
#include <memory>
#include <string>

#include "kith/v1/live.pb.h"
#include "server/engine.h"
#include "server/work/stream.h"

namespace kith::server {

// Answers a unary call, on any thread. Its request and its context last until then.
using Respond = std::function<void(absl::StatusOr<std::string> response)>;

absl::Status Check(Engine& engine, const v1::CheckRequest& request, Context& context,
                   Respond respond);
absl::Status Append(Appender& appender, const v1::AppendRequest& request, Respond respond);
absl::Status Watch(Engine& engine, const v1::WatchRequest& request,
                   const std::shared_ptr<Stream>& stream);

}  // namespace kith::server
