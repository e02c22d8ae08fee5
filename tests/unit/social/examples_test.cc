// Small networks whose answers can be checked by eye, and the errors of each query.
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "core/social/central_people/central_people.h"
#include "core/social/central_people/closeness.h"
#include "core/social/communities/largest_communities.h"
#include "core/social/paths/shortest_path.h"
#include "core/social/similar_pairs/similar_pairs.h"
#include "core/status.h"
#include "tests/unit/social/networks.h"

namespace kith::social {
namespace {

using Ids = std::vector<uint64_t>;
using Communities = std::vector<Community>;
using SimilarPairs = std::vector<SimilarPair>;
using People = std::vector<CentralPerson>;

//   0 --- 1 --- 2      5 --- 6      7
//   |           |
//   3 --------- 4
Tables Village() {
  Tables tables = PlainTables(8, {{0, 1}, {1, 2}, {0, 3}, {3, 4}, {4, 2}, {5, 6}, {7, 7}, {1, 0}});
  // All friends reply to each other once, but for 1, who never answers 2.
  tables.replies = Rows({{0, 1},
                         {1, 0},
                         {2, 1},
                         {2, 1},
                         {0, 3},
                         {3, 0},
                         {3, 4},
                         {4, 3},
                         {4, 2},
                         {2, 4},
                         {5, 6},
                         {6, 5},
                         {0, 2},
                         {2, 0}});
  tables.birthdays = {10, 20, 30, 40, 50, 60, 70, 80};
  tables.tag_names = Names({"Rowing", "Chess", "Éclairs", "Zither"});
  tables.interests = Rows({{0, 0}, {1, 0}, {2, 0}, {5, 0}, {0, 1}, {2, 1}, {5, 1}, {6, 1}, {2, 1}});
  tables.place_names = Names({"Europe", "Luxembourg", "Luxembourg", "Lyon", "Atlantis"});
  tables.place_parents = Rows({{1, 0}, {3, 0}});
  tables.person_places = Rows({{0, 1}, {2, 2}, {4, 1}, {4, 3}, {1, 3}, {5, 3}});
  tables.forum_count = 2;
  tables.forum_tags = Rows({{0, 0}, {1, 0}, {1, 1}});
  tables.forum_members = Rows({{0, 0}, {0, 1}, {0, 2}, {0, 5}, {0, 6}, {0, 7}, {1, 7}});
  return tables;
}

class VillageTest : public testing::Test {
 protected:
  auto Ask(const PathQuery& query) { return ShortestPath(network_, query, context_); }
  auto Ask(const CommunityQuery& query) { return LargestCommunities(network_, query, context_); }
  auto Ask(const PairQuery& query) { return MostSimilarPairs(network_, query, context_); }
  auto Ask(const CentralityQuery& query) { return MostCentralPeople(network_, query, context_); }

  template <typename Query>
  std::string ErrorOf(const Query& query) {
    return Ask(query).status().ToString();
  }

  // What each of the four says to a valid query.
  std::vector<std::string> Verdicts() {
    return {ErrorOf(PathQuery{0, 2, 0}), ErrorOf(CommunityQuery{1, 0}),
            ErrorOf(PairQuery{1, 2, "Europe"}), ErrorOf(CentralityQuery{1, "Rowing"})};
  }

  void Load(Tables tables) { network_ = Build(std::move(tables)); }
  void Cancel() { context_.Cancel(); }

 private:
  Network network_ = Build(Village());
  Context context_;
};

TEST_F(VillageTest, APathNeedsMoreRepliesThanTheThresholdFromBothFriends) {
  EXPECT_EQ(Ask(PathQuery{0, 2, -1})->person_ids, (Ids{0, 1, 2}));
  EXPECT_EQ(Ask(PathQuery{0, 2, 0})->person_ids, (Ids{0, 3, 4, 2}));
  EXPECT_EQ(Ask(PathQuery{0, 2, 1})->hops(), -1);
  EXPECT_EQ(Ask(PathQuery{0, 1, INT64_MAX})->hops(), -1);
  EXPECT_EQ(Ask(PathQuery{0, 5, -1})->hops(), -1);
  EXPECT_EQ(Ask(PathQuery{7, 7, 9})->hops(), 0);
}

TEST_F(VillageTest, CommunitiesCountThoseBornOnTheDateAndTieByBytes) {
  EXPECT_EQ(Ask(CommunityQuery{9, 10})->communities,
            (Communities{{"Rowing", 3}, {"Chess", 2}, {"Zither", 0}, {"Éclairs", 0}}));
  EXPECT_EQ(Ask(CommunityQuery{2, 11})->communities, (Communities{{"Chess", 2}, {"Rowing", 2}}));
  EXPECT_EQ(Ask(CommunityQuery{1, INT32_MAX})->communities, (Communities{{"Chess", 0}}));
  EXPECT_EQ(Ask(CommunityQuery{1, INT32_MIN})->communities, (Communities{{"Rowing", 3}}));
}

TEST_F(VillageTest, PairsComeFromEveryPlaceOfTheNameAndMayMeetThroughOutsiders) {
  EXPECT_EQ(Ask(PairQuery{9, 2, "Luxembourg"})->pairs,
            (SimilarPairs{{0, 2, 2}, {0, 4, 0}, {2, 4, 0}}));
  EXPECT_EQ(Ask(PairQuery{9, 1, "Luxembourg"})->pairs, (SimilarPairs{{2, 4, 0}}));
  EXPECT_EQ(Ask(PairQuery{9, INT64_MAX, "Europe"})->pairs,
            (SimilarPairs{{0, 1, 1}, {0, 4, 0}, {1, 4, 0}}));
  EXPECT_EQ(Ask(PairQuery{9, 0, "Europe"})->pairs, SimilarPairs{});
  EXPECT_EQ(Ask(PairQuery{9, 2, "Atlantis"})->pairs, SimilarPairs{});
}

TEST_F(VillageTest, ClosenessWeighsComponentsBySizeAndRanksThoseWithNoFriend) {
  const CentralityResult rowing = *Ask(CentralityQuery{9, "Rowing"});
  EXPECT_EQ(rowing.members, 6U);
  EXPECT_EQ(rowing.people, (People{{1, 4.0 / 10, 3, 2},
                                   {0, 4.0 / 15, 3, 3},
                                   {2, 4.0 / 15, 3, 3},
                                   {5, 1.0 / 5, 2, 1},
                                   {6, 1.0 / 5, 2, 1},
                                   {7, 0, 1, 0}}));
  EXPECT_EQ(Ask(CentralityQuery{9, "Chess"})->people, (People{{7, 0, 1, 0}}));
  EXPECT_EQ(Ask(CentralityQuery{9, "Zither"})->people, People{});
}

TEST(ClosenessTest, ComparesFractionsThatADoubleCannotTellApart) {
  const uint64_t sum = uint64_t{1} << 62;
  EXPECT_TRUE((Closeness{1, UINT32_MAX, sum} < Closeness{0, UINT32_MAX, sum + 1}));
  // 6² / 12 equals 3² / 3, so the lower member wins.
  EXPECT_TRUE((Closeness{0, 4, 3} < Closeness{1, 7, 12}));
  EXPECT_TRUE((Closeness{0, 7, 12} < Closeness{1, 4, 3}));
}

TEST_F(VillageTest, BadArgumentsAreNamed) {
  const std::string bad_k = "INVALID_ARGUMENT: k must be from 1 to 100000, not ";
  EXPECT_EQ(ErrorOf(CommunityQuery{0, 0}), bad_k + "0");
  EXPECT_EQ(ErrorOf(PairQuery{-1, 2, "Lyon"}), bad_k + "-1");
  EXPECT_EQ(ErrorOf(CentralityQuery{kMostResults + 1, "Chess"}), bad_k + "100001");
  EXPECT_EQ(ErrorOf(PathQuery{0, 1, -2}),
            "INVALID_ARGUMENT: the reply threshold must be -1 or more, not -2");
  EXPECT_EQ(ErrorOf(PairQuery{1, -1, "Lyon"}),
            "INVALID_ARGUMENT: the number of hops must be 0 or more, not -1");
}

TEST_F(VillageTest, UnknownThingsAreNotFoundWithTheNearestNames) {
  EXPECT_EQ(ErrorOf(PathQuery{0, 8, -1}), "NOT_FOUND: there is no person with id 8");
  EXPECT_EQ(ErrorOf(PathQuery{9, 9, -1}), "NOT_FOUND: there is no person with id 9");
  EXPECT_EQ(ErrorOf(PairQuery{1, 2, "Lyons"}),
            R"(NOT_FOUND: there is no place "Lyons"; nearest: "Lyon")");
  EXPECT_EQ(ErrorOf(CentralityQuery{1, "chess"}),
            R"(NOT_FOUND: there is no tag "chess"; nearest: "Chess")");
}

TEST_F(VillageTest, AMissingTableFailsOnlyTheQueriesThatNeedIt) {
  Tables tables = Village();
  tables.replies = {};
  tables.birthdays = {};
  tables.availability.paths_by_reply = FailedPrecondition("no comments");
  tables.availability.communities = FailedPrecondition("no birthdays");
  Load(tables);
  EXPECT_EQ(Verdicts(),
            (std::vector<std::string>{"FAILED_PRECONDITION: no comments",
                                      "FAILED_PRECONDITION: no birthdays", "OK", "OK"}));
  EXPECT_EQ(Ask(PathQuery{0, 2, -1})->hops(), 2);

  tables = Village();
  tables.availability.similar_pairs = FailedPrecondition("no places");
  tables.availability.central_people = FailedPrecondition("no forums");
  Load(tables);
  EXPECT_EQ(Verdicts(), (std::vector<std::string>{"OK", "OK", "FAILED_PRECONDITION: no places",
                                                  "FAILED_PRECONDITION: no forums"}));
}

TEST_F(VillageTest, AnEmptyNetworkHasNobody) {
  Load(Tables());
  EXPECT_EQ(ErrorOf(PathQuery{0, 0, -1}), "NOT_FOUND: there is no person with id 0");
  EXPECT_EQ(Ask(CommunityQuery{1, 0})->communities, Communities{});
}

TEST_F(VillageTest, ACancelledQueryGivesNoAnswer) {
  Cancel();
  EXPECT_EQ(Verdicts(), std::vector<std::string>(4, "CANCELLED: the work was cancelled"));
}

}  // namespace
}  // namespace kith::social
