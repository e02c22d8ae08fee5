#pragma once

#include <absl/status/statusor.h>

#include <cstdint>

#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/io/load_report.h"
#include "core/social/common/components.h"
#include "core/social/common/name_index.h"
#include "core/social/communities/range_steps.h"
#include "core/social/friendships.h"
#include "core/social/tables.h"

namespace kith::social {

struct Counts {
  uint64_t persons = 0;
  uint64_t friendships = 0;  // Distinct pairs of different persons.
  uint64_t replies = 0;      // Comments that answer a comment.
  uint64_t tags = 0;
  uint64_t places = 0;
  uint64_t forums = 0;
};

// A social network, indexed for the four queries. Any number of threads may query it at once.
struct Network {
  Counts counts;
  // A hash of the content. The order of the rows and the thread count do not change it.
  uint64_t fingerprint = 0;
  Availability availability;
  io::LoadReport report;

  Buffer<uint64_t> person_ids;  // Ascending.
  Adjacency<Person> friends;    // Ascending for each person.
  Adjacency<Conversation> conversations;
  Components components;  // Of `friends`.

  NameIndex tags;
  Adjacency<Tag> interests;  // Ascending and distinct for each person.
  RangeSteps range_steps;
  Adjacency<Forum> tag_forums;
  Adjacency<Person> forum_members;

  NameIndex places;
  Adjacency<Place> place_children;
  Adjacency<Person> place_persons;  // Those who live, study or work right there.
};

// Indexes `tables` in parallel, freeing each table once it is used. RESOURCE_EXHAUSTED if there
// are 2^31 persons, or a table has that many rows.
absl::StatusOr<Network> BuildNetwork(Tables tables, Context& context);

}  // namespace kith::social
