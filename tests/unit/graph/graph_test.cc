#include <gmock/gmock.h>

#include "core/graph/adjacency.h"
#include "core/graph/name_table.h"

namespace kith {
namespace {

using testing::ElementsAre;

TEST(Adjacency, GroupsByKeyInOrder) {
  const Adjacency<> lists = GroupByKey(3, [](auto add) {
    add(2, 7);
    add(0, 9);
    add(2, 5);
  });
  EXPECT_THAT(lists.offsets, ElementsAre(0, 1, 1, 3));
  EXPECT_THAT(lists.values, ElementsAre(9, 7, 5));
}

TEST(NameTable, SuggestsTheNearestNames) {
  NameTable names;
  for (const char* name : {"Mozart", "Bill_Evans", "Bill_Evens", "Mozart"}) names.Add(name);
  EXPECT_EQ(UnknownName("tag", "bill evens", names).message(),
            R"(there is no tag "bill evens"; nearest: "Bill_Evens", "Bill_Evans")");
  EXPECT_EQ(UnknownName("tag", "Mozrt", names).message(),
            R"(there is no tag "Mozrt"; nearest: "Mozart")");
  EXPECT_EQ(UnknownName("tag", "Bach", names).message(), R"(there is no tag "Bach")");
}

}  // namespace
}  // namespace kith
