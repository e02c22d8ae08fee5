#pragma once

#include <absl/status/statusor.h>

#include <cstdint>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"

namespace kith {

// Numbers each vertex's strongly connected component, from 0, so that no arc leads to a higher
// number. Linear time. The graph has fewer than 2^31 vertices.
absl::StatusOr<Buffer<uint32_t>> StrongComponents(const Adjacency<>& graph, const Context& context);

}  // namespace kith
