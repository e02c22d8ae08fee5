#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/social/network.h"

namespace kith::social {

using Member = uint32_t;  // A position in Subgraph::persons.

// The members of some forums, and the friendships among them.
struct Subgraph {
  Buffer<Person> persons;  // Ascending.
  Adjacency<Member> friends;
};

// For the forums that have any of `tags`.
Subgraph ForumSubgraph(const Network& network, std::span<const Tag> tags, Context& context);

using Vertex = uint32_t;  // A position in Component::members.

// A connected part of a subgraph, as a graph of its own.
struct Component {
  Buffer<Member> members;  // By ascending number of friends.
  Adjacency<Vertex> graph;
};

Component ExtractComponent(const Adjacency<Member>& friends, std::span<const Member> members,
                           Context& context);

}  // namespace kith::social
