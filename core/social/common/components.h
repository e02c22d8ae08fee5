#pragma once

#include <cstdint>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"

namespace kith::social {

// The connected components of an undirected graph.
struct Components {
  Buffer<uint32_t> labels;  // Each vertex's component.
  Adjacency<> vertices;     // Each component's vertices, ascending.
};

// Reads few of the edges where one component holds most of them, as in a social network.
Components FindComponents(const Adjacency<>& graph, Context& context);

}  // namespace kith::social
