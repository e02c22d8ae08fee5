#pragma once

#include <cstdint>

#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/social/tables.h"

namespace kith::social {

// A friend, and the smaller of the two numbers of replies that they and the person wrote to each
// other. Packed so that conversations sort as plain integers, by reply count.
using Conversation = uint64_t;

inline Conversation MakeConversation(Person partner, uint32_t reply_count) {
  return uint64_t{reply_count} << 32 | partner;
}
inline Person Partner(Conversation conversation) { return static_cast<Person>(conversation); }
inline uint32_t ReplyCount(Conversation conversation) { return conversation >> 32; }

// Both graphs are undirected, with no loop and no repeated edge.
struct Friendships {
  Adjacency<Person> friends;  // Ascending.
  // The friendships with replies in both directions. Descending, so that those above any reply
  // threshold come first.
  Adjacency<Conversation> conversations;
};

// `persons` must be below 2^31.
Friendships BuildFriendships(size_t persons, Links knows, Links replies, Context& context);

}  // namespace kith::social
