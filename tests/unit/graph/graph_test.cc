#include <gmock/gmock.h>

#include "core/graph/adjacency.h"
#include "core/graph/name_table.h"
#include "core/graph/radix_heap.h"
#include "core/graph/strong_components.h"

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

// 0 <-> 1 -> 2 -> 3 -> 4 -> 2, and 5 -> 1.
TEST(StrongComponents, NumbersThemAgainstTheArcs) {
  const Adjacency<> graph = {.offsets = {0, 1, 3, 4, 5, 6, 7}, .values = {1, 0, 2, 3, 4, 2, 1}};
  EXPECT_THAT(StrongComponents(graph, Context()).value(), ElementsAre(1, 1, 0, 0, 0, 2));
}

TEST(RadixHeap, PopsKeysInOrder) {
  RadixHeap<uint64_t> heap;
  for (const uint64_t key : {UINT64_MAX, 9UL, 4UL, 8UL}) heap.Push(key, 0);
  EXPECT_EQ(heap.Pop().key, 4U);
  heap.Push(5, 0);
  for (const uint64_t key : {5UL, 8UL, 9UL, UINT64_MAX}) EXPECT_EQ(heap.Pop().key, key);
  EXPECT_TRUE(heap.empty());
}

}  // namespace
}  // namespace kith
