// Social networks made in code, for the tests of the kernels.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "core/social/network.h"
#include "core/social/tables.h"

namespace kith::social {

enum class Shape {
  kSmallWorld,  // A few hubs, and short distances.
  kSparse,      // Components of all sizes, and persons with no friend.
  kPath,
  kRing,  // Everybody is equally central.
  kGrid,
  kStar,
  kLollipop,  // A small world with a long tail.
  kCliques,   // Equal components.
};

inline constexpr std::array kShapes = {Shape::kSmallWorld, Shape::kSparse, Shape::kPath,
                                       Shape::kRing,       Shape::kGrid,   Shape::kStar,
                                       Shape::kLollipop,   Shape::kCliques};

struct Recipe {
  Shape shape = Shape::kSmallWorld;
  uint32_t persons = 0;
  uint32_t seed = 0;
  uint32_t tags = 12;
  uint32_t most_interests = 5;
};

// Sparse ids, shuffled and repeated rows, self-friendships, and birthdays from day -10 to day 9.
// Everybody is in "World" and in a forum on "All"; two places are called "Twin", and so are two
// tags. Tag i is otherwise "Tag_i", and place i "Place_i".
Tables RandomTables(const Recipe& recipe);

// Persons with ids 0 to `persons - 1`, born on day 0, and nothing else.
Tables PlainTables(uint32_t persons, std::initializer_list<Link> friendships);

Links Rows(std::initializer_list<Link> rows);
NameTable Names(std::initializer_list<std::string_view> names);
Network Build(Tables tables);

}  // namespace kith::social
