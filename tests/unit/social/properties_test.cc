// The four kernels against their definitions, on random networks of every shape.
#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <string>
#include <thread>
#include <vector>

#include "core/social/central_people/distance_bounds.h"
#include "tests/reference/social/queries.h"
#include "tests/unit/configurations.h"
#include "tests/unit/social/networks.h"

namespace kith::social {
namespace {

// Gathers expected answers, and checks them all on a network built in each configuration.
class Checks {
 public:
  explicit Checks(const Recipe& recipe) : recipe_(recipe), tables_(RandomTables(recipe)) {}

  const Tables& tables() const { return tables_; }

  void Add(std::function<void(const Network&, Context&)> check) {
    checks_.push_back(std::move(check));
  }

  // The reference answers once, for the largest k; each smaller k must give a prefix of that.
  template <typename Query, typename Kernel, typename Result, typename Entries>
  void AddRanking(Query query, Kernel kernel, Result (*slow)(const Tables&, const Query&),
                  Entries Result::*entries, const std::vector<int64_t>& ks) {
    query.k = kMostResults;
    const Entries all = slow(tables_, query).*entries;
    for (const int64_t k : ks) {
      query.k = k;
      const Entries expected(all.begin(), all.begin() + std::min<size_t>(k, all.size()));
      Add([=](const Network& network, Context& context) {
        EXPECT_EQ(kernel(network, query, context).value().*entries, expected) << "k = " << k;
      });
    }
  }

  void Run() const {
    SCOPED_TRACE(testing::Message() << recipe_.persons << " persons, seed " << recipe_.seed);
    ForEachConfiguration([&] {
      const Network network = Build(tables_);
      Context context;
      for (const auto& check : checks_) check(network, context);
    });
  }

 private:
  Recipe recipe_;
  Tables tables_;
  std::vector<std::function<void(const Network&, Context&)>> checks_;
};

class ShapeTest : public testing::TestWithParam<Shape> {};
INSTANTIATE_TEST_SUITE_P(Social, ShapeTest, testing::ValuesIn(kShapes));

void ExpectPathInGraph(const PathResult& path, const reference::Graph& graph,
                       const Tables& tables) {
  const auto person = [&](size_t step) {
    const auto& ids = tables.person_ids;
    return std::lower_bound(ids.begin(), ids.end(), path.person_ids[step]) - ids.begin();
  };
  for (size_t i = 1; i < path.person_ids.size(); ++i) {
    EXPECT_TRUE(graph[person(i - 1)].contains(person(i)));
  }
}

TEST_P(ShapeTest, PathsAreShortestRealAndAlwaysTheSame) {
  Checks checks({.shape = GetParam(), .persons = 150, .seed = 1});
  const Tables& tables = checks.tables();
  const Network first = Build(tables);
  Context first_context;
  for (const int64_t threshold : {-1, 0, 1, 3, 50}) {
    const reference::Graph graph = reference::Friends(tables, threshold);
    for (Person from = 0; from < graph.size(); from += 37) {
      const std::vector<int64_t> distances = reference::Distances(graph, from);
      for (Person to = 0; to < graph.size(); ++to) {
        const PathQuery query = {tables.person_ids[from], tables.person_ids[to], threshold};
        const PathResult path = ShortestPath(first, query, first_context).value();
        ASSERT_EQ(path.hops(), distances[to]);
        if (path.hops() < 0) continue;
        EXPECT_EQ(path.person_ids.front(), query.from_id);
        EXPECT_EQ(path.person_ids.back(), query.to_id);
        ExpectPathInGraph(path, graph, tables);
        checks.Add([=](const Network& network, Context& context) {
          EXPECT_EQ(ShortestPath(network, query, context)->person_ids, path.person_ids);
        });
      }
    }
  }
  checks.Run();
}

TEST_P(ShapeTest, CommunitiesMatchTheReference) {
  for (const uint32_t persons : {1, 9, 120}) {
    Checks checks({.shape = GetParam(), .persons = persons, .seed = persons});
    for (int32_t date = -11; date <= 10; date += 3) {
      checks.AddRanking(CommunityQuery{0, date}, LargestCommunities, reference::LargestCommunities,
                        &CommunityResult::communities, {1, 4, 100});
    }
    checks.Run();
  }
}

// Few hops start from the neighbourhood and many from the index. One tag makes nearly all pairs
// tie, no interests leave only the tail of zeros, and 200 tags outnumber the mask of popular ones.
TEST_P(ShapeTest, PairsMatchTheReference) {
  for (const Recipe& recipe :
       {Recipe{GetParam(), 2, 1}, Recipe{GetParam(), 130, 2}, Recipe{GetParam(), 130, 3, 1, 9},
        Recipe{GetParam(), 60, 4, 12, 0}, Recipe{GetParam(), 130, 5, 200, 25}}) {
    Checks checks(recipe);
    for (const int64_t hops : {1, 2, 3, 5, 30, 1000}) {
      checks.AddRanking(PairQuery{0, hops, "World"}, MostSimilarPairs, reference::MostSimilarPairs,
                        &PairResult::pairs, {1, 7, 150});
      checks.AddRanking(PairQuery{0, hops, "Twin"}, MostSimilarPairs, reference::MostSimilarPairs,
                        &PairResult::pairs, {3, kMostResults});
    }
    checks.Run();
  }
}

TEST_P(ShapeTest, CentralPeopleMatchTheReference) {
  for (const uint32_t persons : {1, 3, 20, 100}) {
    Checks checks({.shape = GetParam(), .persons = persons, .seed = persons});
    for (const char* tag : {"All", "Twin", "Tag_1", "Tag_2"}) {
      checks.AddRanking(CentralityQuery{0, tag}, MostCentralPeople, reference::MostCentralPeople,
                        &CentralityResult::people, {1, 6, kMostResults});
    }
    checks.Run();
  }
}

// More members than the widest pass has sources, and than one stage of a pull.
TEST_P(ShapeTest, CentralPeopleMatchTheReferenceOverSeveralPasses) {
  const bool is_deep = GetParam() == Shape::kPath || GetParam() == Shape::kRing;
  Checks checks({.shape = GetParam(), .persons = is_deep ? 530U : 1100U, .seed = 7});
  checks.AddRanking(CentralityQuery{0, "All"}, MostCentralPeople, reference::MostCentralPeople,
                    &CentralityResult::people, {3, 520});
  checks.Run();
}

// The tail hides from the walks, so the first pass leaves so many candidates that a landmark is
// added.
TEST(CentralPeopleTest, MatchTheReferenceWhenTheLandmarkComesLate) {
  Checks checks({.shape = Shape::kLollipop, .persons = 1600, .seed = 9});
  checks.AddRanking(CentralityQuery{0, "All"}, MostCentralPeople, reference::MostCentralPeople,
                    &CentralityResult::people, {5});
  checks.Run();
}

// A bound that is too high spoils an answer only now and then, so the bounds are checked directly.
TEST_P(ShapeTest, NoBoundExceedsItsSumOfDistances) {
  const Tables tables = RandomTables({.shape = GetParam(), .persons = 300, .seed = 8});
  const Network network = Build(tables);
  const reference::Graph graph = reference::Friends(tables);
  Context context;
  const bool is_tight = GetParam() == Shape::kPath || GetParam() == Shape::kStar;
  for (size_t i = 0; i < network.components.vertices.size(); ++i) {
    const Component component =
        ExtractComponent(network.friends, network.components.vertices[i], context);
    if (component.members.size() < 2) continue;
    DistanceBounds bounds(component.graph, context);
    bounds.AddLandmark();
    for (Vertex vertex = 0; vertex < component.members.size(); ++vertex) {
      uint64_t sum = 0;
      for (const int64_t hops : reference::Distances(graph, component.members[vertex])) {
        sum += hops > 0 ? hops : 0;
      }
      EXPECT_TRUE(is_tight ? bounds[vertex] == sum : bounds[vertex] <= sum) << vertex;
    }
  }
}

// Left alone, either query would run for many seconds.
TEST(CancellationTest, StopsQueriesThatAreUnderWayAndLeavesNothingBehind) {
  const Network network = Build(RandomTables({.shape = Shape::kRing, .persons = 60'000}));
  const std::vector<std::function<absl::Status(Context&)>> queries = {
      [&](Context& context) {
        return MostCentralPeople(network, {1, "All"}, context).status();
      },
      [&](Context& context) {
        return MostSimilarPairs(network, {kMostResults, 20'000, "World"}, context).status();
      }};
  WorkerPool pool(2);
  const auto ask_quick_one = [&] {
    Context context;
    PairResult result;
    pool.Run([&] { result = MostSimilarPairs(network, {5, 3, "Twin"}, context).value(); });
    return result.pairs;
  };
  const std::vector<SimilarPair> before = ask_quick_one();
  for (const auto& query : queries) {
    Context context;
    const std::jthread canceller([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      context.Cancel();
    });
    pool.Run([&] { EXPECT_TRUE(absl::IsCancelled(query(context))); });
  }
  EXPECT_EQ(ask_quick_one(), before);
}

}  // namespace
}  // namespace kith::social
