#pragma once

#include <grpcpp/impl/service_type.h>

#include <memory>
#include <vector>

#include "server/rpc/calls.h"

namespace kith::server {

// The social, transfer and status services. `gate` must outlive them.
std::vector<std::unique_ptr<grpc::Service>> MakeServices(Gate& gate);

}  // namespace kith::server
