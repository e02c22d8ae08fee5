#pragma once

#include "kith/v1/status.pb.h"
#include "server/engine.h"

namespace kith::server {

// Quick, and waits for no job.
v1::GetStatusResponse GetStatus(const Engine& engine);

}  // namespace kith::server
