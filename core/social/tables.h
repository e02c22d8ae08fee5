// A social network as its files state it, with every id replaced by a dense index. The loader
// fills this, and BuildNetwork indexes it.
#pragma once

#include <absl/status/status.h>

#include <cstdint>
#include <vector>

#include "core/exec/buffer.h"
#include "core/graph/name_table.h"
#include "core/io/load_report.h"

namespace kith::social {

using Person = uint32_t;  // Position in ascending order of id.
using Tag = uint32_t;
using Place = uint32_t;
using Forum = uint32_t;

struct Link {
  uint32_t from;
  uint32_t to;
};

// The rows of one relation, in the pieces in which they were read. Rows may repeat.
using Links = std::vector<Buffer<Link>>;

// OK for each query that can be answered; otherwise FAILED_PRECONDITION naming the missing table.
struct Availability {
  absl::Status paths;           // Query 1 over all friendships.
  absl::Status paths_by_reply;  // Query 1 with a reply threshold.
  absl::Status communities;     // Query 2.
  absl::Status similar_pairs;   // Query 3.
  absl::Status central_people;  // Query 4.
};

struct Tables {
  Buffer<uint64_t> person_ids;  // Ascending.
  Buffer<int32_t> birthdays;    // For each person, in days since 1970-01-01.
  NameTable tag_names;
  NameTable place_names;  // Names may repeat.
  uint32_t forum_count = 0;

  Links knows;          // Person, person: in one direction or both.
  Links replies;        // A row for each reply: its author, the author of the comment it answers.
  Links interests;      // Person, tag.
  Links person_places;  // Person, a place where they live, study or work.
  Links place_parents;  // Place, a place directly around it. There is no cycle.
  Links forum_members;  // Forum, person.
  Links forum_tags;     // Forum, tag.

  Availability availability;
  io::LoadReport report;
};

}  // namespace kith::social
