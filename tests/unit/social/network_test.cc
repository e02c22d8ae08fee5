#include "core/social/network.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <vector>

#include "tests/reference/social/queries.h"
#include "tests/unit/configurations.h"
#include "tests/unit/social/networks.h"

namespace kith::social {
namespace {

TEST(NetworkTest, CountsEachFriendshipOnce) {
  Tables tables = PlainTables(4, {{0, 1}, {1, 0}, {0, 1}, {2, 1}, {3, 3}});
  tables.replies = Rows({{0, 1}, {3, 0}, {3, 3}});
  const Counts counts = Build(tables).counts;
  EXPECT_EQ(counts.persons, 4U);
  EXPECT_EQ(counts.friendships, 2U);
  EXPECT_EQ(counts.replies, 3U);
}

// Enough rows and persons for many slices, buckets and pieces.
TEST(NetworkTest, FriendsAreSortedAndConversationsStartWithTheLiveliest) {
  constexpr int64_t kThreshold = 2;
  const Tables tables = RandomTables({.persons = 11'000});
  const reference::Graph friends = reference::Friends(tables);
  const reference::Graph lively = reference::Friends(tables, kThreshold);
  ForEachConfiguration([&] {
    const Network network = Build(tables);
    for (Person person = 0; person < friends.size(); ++person) {
      ASSERT_TRUE(std::ranges::equal(network.friends[person], friends[person]));
      std::set<Person> leading;
      for (const Conversation conversation : network.conversations[person]) {
        if (ReplyCount(conversation) <= kThreshold) break;
        leading.insert(Partner(conversation));
      }
      ASSERT_EQ(leading, lively[person]);
    }
  });
}

TEST(NetworkTest, TheFingerprintIgnoresTheOrderOfRows) {
  const Tables tables = RandomTables({.persons = 200});
  Tables reversed = tables;
  for (Links* links : {&reversed.knows, &reversed.replies, &reversed.interests,
                       &reversed.person_places, &reversed.forum_members, &reversed.forum_tags}) {
    for (Buffer<Link>& piece : *links) std::reverse(piece.begin(), piece.end());
  }
  const uint64_t fingerprint = Build(tables).fingerprint;
  ForEachConfiguration([&] { EXPECT_EQ(Build(reversed).fingerprint, fingerprint); });
}

TEST(NetworkTest, TheFingerprintCoversEveryTable) {
  const Tables tables = RandomTables({.persons = 200});
  std::vector<Tables> changed(4, tables);
  changed[0].person_ids.back() += 1;
  changed[1].birthdays.back() += 1;
  changed[2].tag_names.Add("New");
  changed[3].place_names.Add("New");
  for (Links Tables::*links :
       {&Tables::knows, &Tables::replies, &Tables::interests, &Tables::person_places,
        &Tables::place_parents, &Tables::forum_members, &Tables::forum_tags}) {
    (changed.emplace_back(tables).*links).front().clear();
  }
  std::set<uint64_t> fingerprints = {Build(tables).fingerprint};
  for (const Tables& other : changed) fingerprints.insert(Build(other).fingerprint);
  EXPECT_EQ(fingerprints.size(), changed.size() + 1);
}

TEST(NetworkTest, BuildingCanBeCancelled) {
  Context context;
  context.Cancel();
  EXPECT_TRUE(absl::IsCancelled(BuildNetwork(RandomTables({.persons = 200}), context).status()));
}

}  // namespace
}  // namespace kith::social
