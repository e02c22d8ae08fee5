#pragma once

#include <absl/status/status.h>

#include <memory>

#include "server/engine.h"
#include "server/work/stream.h"

namespace kith::server {

// Starts to serve a RunBatch call, and returns at once. On an error it has not touched `stream`.
absl::Status RunBatch(Engine& engine, const std::shared_ptr<Stream>& stream);

}  // namespace kith::server
