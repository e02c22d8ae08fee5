#include "core/transfers/betweenness/betweenness.h"

#include <gmock/gmock.h>

#include <vector>

#include "core/transfers/betweenness/arcs.h"
#include "core/transfers/betweenness/exact/lane_distances.h"
#include "core/transfers/betweenness/exact/root_groups.h"
#include "core/transfers/betweenness/exact/useless_arcs.h"
#include "tests/reference/transfers/betweenness.h"
#include "tests/unit/configurations.h"
#include "tests/unit/transfers/random_graphs.h"

namespace kith::transfers {
namespace {

using reference::MakeLedger;
using reference::Row;
using testing::ElementsAre;

std::vector<double> ExactOf(const Ledger& ledger, const BetweennessQuery& query = {},
                            Shard shard = {}) {
  Context context;
  std::vector<double> scores = Betweenness(ledger, query, context, shard).value();
  EXPECT_EQ(context.work_done(), context.work_total());
  return scores;
}

void ExpectClose(const std::vector<double>& scores, const std::vector<double>& expected) {
  ASSERT_EQ(scores.size(), expected.size());
  for (size_t i = 0; i < scores.size(); ++i) {
    ASSERT_NEAR(scores[i], expected[i], 1e-12 * expected[i]) << "account " << i;
  }
}

class RandomGraphs : public testing::TestWithParam<GraphShape> {};

TEST_P(RandomGraphs, MatchTheReferenceToTheSameBitEverywhere) {
  const GraphShape& shape = GetParam();
  for (unsigned seed = 0; seed < shape.seeds; ++seed) {
    SCOPED_TRACE(seed);
    const std::vector<Row> rows = RandomGraph(shape, seed);
    const Ledger ledger = MakeLedger(shape.accounts, rows);
    const BetweennessQuery query = QueryFor(seed);
    const std::vector<double> scores = ExactOf(ledger, query);
    ExpectClose(scores, reference::Betweenness(shape.accounts, rows, query));
    if (seed < 2) ForEachConfiguration([&] { EXPECT_EQ(ExactOf(ledger, query), scores); });

    std::vector<double> sum(shape.accounts);
    for (uint32_t index = 0; index < 3; ++index) {
      const std::vector<double> part = ExactOf(ledger, query, {index, 3});
      for (size_t i = 0; i < sum.size(); ++i) sum[i] += part[i];
    }
    ExpectClose(sum, scores);

    Ledger wide = ledger;
    reference::Widen(wide);
    ExpectClose(ExactOf(wide, query), scores);
  }
}

// Each "outgrows" shape has arcs that fit one width of lane, and distances that do not.
INSTANTIATE_TEST_SUITE_P(Betweenness, RandomGraphs,
                         testing::Values(GraphShape{"trees_and_rings", 12, 15, 1, 0, 400},
                                         GraphShape{"sparse", 60, 90, 1, 0, 30},
                                         GraphShape{"dense", 40, 700, 3},
                                         GraphShape{"several_groups", 300, 1500, 1, 0, 2},
                                         GraphShape{"islands", 240, 700, 1, 6, 2},
                                         GraphShape{"few_ties", 200, 700, 1, 0, 3, 9, 1000},
                                         GraphShape{"hubs", 150, 300, 1, 0, 6, 3},
                                         GraphShape{"outgrows_16_bits", 50, 130, 6000},
                                         GraphShape{"outgrows_32_bits", 50, 130, 400'000'000},
                                         GraphShape{"outgrows_64_bits", 50, 130, uint64_t{3} << 59},
                                         GraphShape{"arcs_of_64_bits", 50, 130, uint64_t{3} << 60}),
                         [](const auto& shape) { return shape.param.name; });

//     1
//   /   \        Both ways from 0 to 3 are as long.
//  0     3 -- 4
//   \   /
//     2
TEST(Betweenness, SplitsTiesEvenly) {
  EXPECT_THAT(ExactOf(MakeLedger(5, {{0, 1, 1}, {1, 3, 2}, {0, 2, 2}, {2, 3, 1}, {3, 4, 9}})),
              ElementsAre(0, 1, 1, 3, 0));
}

TEST(Betweenness, CountsPathsPastTheRangeOfADouble) {
  for (const uint64_t second : {1, 2}) {
    const Diamonds chain(1100, second);
    ExpectClose(ExactOf(MakeLedger(chain.scores.size(), chain.rows)), chain.scores);
  }
}

// 0 reaches 3 through 1, in two payments, and through 2, in one that is larger than either.
TEST(Betweenness, TakesLargeTotalsAsShortByInverse) {
  const Ledger ledger = MakeLedger(4, {{0, 1, 6}, {0, 1, 6}, {1, 3, 12}, {0, 2, 10}, {2, 3, 12}});
  EXPECT_THAT(ArcsOf(ledger, {Weight::kInverse}, Context())->lengths, ElementsAre(5, 6, 5, 5));
  EXPECT_THAT(ExactOf(ledger, {Weight::kInverse}), ElementsAre(0, 1, 0, 0));
}

// Roots 0 to 383 pay into one ring, and the next 128 into another.
TEST(Betweenness, GroupsThatReachTheSameAccountsShareARegion) {
  std::vector<Row> rows;
  std::vector<Account> roots;
  for (Account i = 0; i < 512; ++i) {
    const Account ring = i < 384 ? 1000 : 2000;
    rows.insert(rows.end(), {{i, ring + i % 100}, {ring + i % 100, ring + (i + 1) % 100}});
    roots.push_back(i);
  }
  const WeightedGraph graph = ArcsOf(MakeLedger(2100, rows), {}, Context()).value();
  EXPECT_THAT(PlanRuns(graph, roots, Context()),
              ElementsAre(testing::FieldsAre(0, 3, 100, 100), testing::FieldsAre(3, 1, 100, 100)));
}

// Each account of a line pays the one below it, and the next few for slightly more than the steps
// between. Label correction takes those shortcuts first, and then undoes them one by one.
TEST(Betweenness, GivesUpOnLanesThatSettleSlowly) {
  constexpr Account kLine = 1500;
  std::vector<Row> rows;
  std::vector<double> expected(kLine);
  for (Account i = 0; i < kLine; ++i) {
    for (Account steps = 1; steps <= std::min(i, 5U); ++steps) {
      rows.push_back({i, i - steps, (steps << 20) + steps - 1});
    }
    expected[i] = i * (kLine - 1.0 - i);
  }
  const Ledger ledger = MakeLedger(kLine, rows);
  const WeightedGraph graph = ArcsOf(ledger, {}, Context()).value();
  const Context context;
  RegionMaker maker(graph);
  const Region region = maker.Cover(std::vector{kLine - 1}, context).value();
  LaneDistances distances;
  ASSERT_TRUE(distances.Use(region.forward, region.backward, graph.LongestArc()));
  EXPECT_FALSE(
      distances.Solve(std::vector<LaneDistances::Start>{{0, maker.vertex(kLine - 1), 0}}, context));
  ExpectClose(ExactOf(ledger), expected);
}

TEST(Betweenness, RemovesOnlyArcsWithAShorterDetour) {
  WeightedGraph graph =
      ArcsOf(MakeLedger(4, {{0, 1, 2}, {1, 2, 3}, {0, 2, 5}, {2, 3, 1}, {0, 3, 7}, {3, 0, 1}}), {},
             Context())
          .value();
  ASSERT_TRUE(RemoveUselessArcs(graph, Context()).ok());
  EXPECT_THAT(graph.lengths, ElementsAre(2, 5, 3, 1, 1));
}

TEST(Betweenness, NeedsAmountsOnlyToWeighByThem) {
  Ledger ledger = MakeLedger(3, {{0, 1}, {1, 2}});
  ledger.amounts.clear();
  ledger.amounts_status = absl::FailedPreconditionError("no amount column");
  Context context;
  EXPECT_EQ(Betweenness(ledger, {}, context).status(),
            absl::FailedPreconditionError("no amount column; --weight hops needs no amounts"));
  EXPECT_THAT(ExactOf(ledger, {Weight::kHops}), ElementsAre(0, 1, 0));
}

TEST(Betweenness, RefusesAShardOutOfRangeAndStopsWhenCancelled) {
  const Ledger ledger = MakeLedger(3, {{0, 1}, {1, 2}});
  Context context;
  EXPECT_TRUE(absl::IsInvalidArgument(Betweenness(ledger, {}, context, {2, 2}).status()));
  context.Cancel();
  EXPECT_TRUE(absl::IsCancelled(Betweenness(ledger, {}, context).status()));
}

TEST(TopAccounts, TreatsRoundingErrorAsATie) {
  const std::vector<double> scores = {0.3, 0.1 + 0.2, 0.300001, 0, 1e14, 1e14 + 1};
  EXPECT_THAT(TopAccounts(scores, 100), ElementsAre(5, 4, 2, 0, 1, 3));
  EXPECT_THAT(TopAccounts(scores, 4), ElementsAre(5, 4, 2, 0));
}

}  // namespace
}  // namespace kith::transfers
