#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/transfers/betweenness/arcs.h"
#include "core/transfers/betweenness/betweenness.h"
#include "core/transfers/betweenness/estimate/landmarks.h"
#include "core/transfers/betweenness/estimate/sampled_scores.h"
#include "core/transfers/betweenness/estimate/share_bounds.h"
#include "tests/reference/transfers/betweenness.h"
#include "tests/unit/configurations.h"
#include "tests/unit/transfers/random_graphs.h"

namespace kith::transfers {
namespace {

using reference::MakeLedger;

// Of ordered pairs, even if undirected. Small graphs would otherwise be solved exactly.
Scores Sampled(const Ledger& ledger, const BetweennessQuery& query, const Guarantee& guarantee) {
  const Context context;
  const WeightedGraph graph = ArcsOf(ledger, query, context).value();
  const auto scores =
      SampledScores(graph, graph.size(), guarantee, GiveUp::kNever, context).value();
  EXPECT_EQ(context.work_done(), context.work_total());
  const std::vector<double> zeros(graph.size());
  return scores.value_or(Scores{zeros, zeros, zeros});
}

std::vector<double> OfOrderedPairs(const GraphShape& shape, unsigned seed) {
  std::vector<double> exact =
      reference::Betweenness(shape.accounts, RandomGraph(shape, seed), QueryFor(seed));
  for (double& score : exact) score *= QueryFor(seed).undirected ? 2 : 1;
  return exact;
}

// Whether all exact scores lie within bounds that are `width` times as far from the estimates.
bool Covers(const Scores& scores, const std::vector<double>& exact, double width = 1) {
  for (size_t i = 0; i < exact.size(); ++i) {
    const double miss = exact[i] - scores.values[i];
    const double room = (miss < 0 ? scores.lows[i] : scores.highs[i]) - scores.values[i];
    if (std::abs(miss) > width * std::abs(room) + 1e-9) return false;
  }
  return true;
}

void ExpectWithinError(const Scores& scores, double error) {
  const auto n = static_cast<double>(scores.values.size());
  for (size_t i = 0; i < scores.values.size(); ++i) {
    ASSERT_THAT(scores.values[i] - scores.lows[i],
                testing::DoubleNear(error * n * (n - 1) / 2, error * n * (n - 1) / 2));
    ASSERT_THAT(scores.highs[i] - scores.values[i],
                testing::DoubleNear(error * n * (n - 1) / 2, error * n * (n - 1) / 2));
  }
}

class EstimatedGraphs : public testing::TestWithParam<GraphShape> {};

// So close a guarantee also shows any path that is drawn too often or too rarely.
TEST_P(EstimatedGraphs, HaveTheReferenceWithinTheirBounds) {
  const GraphShape& shape = GetParam();
  for (unsigned seed = 0; seed < shape.seeds; ++seed) {
    SCOPED_TRACE(seed);
    const Ledger ledger = MakeLedger(shape.accounts, RandomGraph(shape, seed));
    const Guarantee guarantee = {.error = 0.012, .confidence = 0.9999, .seed = seed};
    const Scores scores = Sampled(ledger, QueryFor(seed), guarantee);
    EXPECT_TRUE(Covers(scores, OfOrderedPairs(shape, seed)));
    ExpectWithinError(scores, guarantee.error);
  }
}

INSTANTIATE_TEST_SUITE_P(Estimate, EstimatedGraphs,
                         testing::Values(GraphShape{"trees_and_rings", 8, 12, 1, 0, 18},
                                         GraphShape{"sparse", 40, 70, 1},
                                         GraphShape{"dense", 14, 90, 1},
                                         GraphShape{"islands", 24, 70, 1, 8},
                                         GraphShape{"hubs", 120, 400, 1, 0, 6, 2},
                                         GraphShape{"arcs_of_64_bits", 16, 40, uint64_t{3} << 60}),
                         [](const auto& shape) { return shape.param.name; });

// At a confidence of 0.8, at most 20 of 100 runs should miss. Bounds half as wide must miss more,
// or else they are loose, or this test is blind.
TEST(Estimate, MissesNoMoreOftenThanItSaysAndCouldNotBeHalfAsWide) {
  const GraphShape shape = {"", 30, 80, 1, 0, 6, 3};
  for (unsigned graph = 0; graph < shape.seeds; ++graph) {
    const Ledger ledger = MakeLedger(shape.accounts, RandomGraph(shape, graph));
    const std::vector<double> exact = OfOrderedPairs(shape, graph);
    int misses = 0;
    int misses_if_narrowed = 0;
    for (uint64_t seed = 0; seed < 100; ++seed) {
      const Scores scores = Sampled(ledger, QueryFor(graph), {0.05, 0.8, seed});
      misses += Covers(scores, exact) ? 0 : 1;
      misses_if_narrowed += Covers(scores, exact, 0.5) ? 0 : 1;
    }
    EXPECT_LE(misses, 20) << graph;
    EXPECT_GT(misses_if_narrowed, 40) << graph;
  }
}

TEST(Estimate, DependsOnTheSeedAlone) {
  const GraphShape shape = {"", 60, 200, 1};
  for (unsigned graph = 0; graph < 2; ++graph) {
    const Ledger ledger = MakeLedger(shape.accounts, RandomGraph(shape, graph));
    const Scores first = Sampled(ledger, QueryFor(graph), {0.05});
    ForEachConfiguration([&] {
      EXPECT_THAT(Sampled(ledger, QueryFor(graph), {0.05}),
                  testing::FieldsAre(first.values, first.lows, first.highs));
    });
    EXPECT_NE(Sampled(ledger, QueryFor(graph), {0.05, 0.99, uint64_t{1} << 32}).values,
              first.values);
  }
}

TEST(Estimate, DrawsFromMorePathsThanADoubleHolds) {
  for (const uint64_t second : {1, 2}) {
    const Diamonds chain(1100, second);
    EXPECT_TRUE(
        Covers(Sampled(MakeLedger(chain.scores.size(), chain.rows), {}, {0.06}), chain.scores));
  }
}

TEST(Estimate, AddsLengthsPast128Bits) {
  const GraphShape shape = {"", 16, 50, 1};
  Ledger ledger = MakeLedger(shape.accounts, RandomGraph(shape, 0));
  std::vector<WideInteger> amounts = {0};
  for (unsigned amount = 1; amount <= 6; ++amount)
    amounts.push_back((WideInteger(amount) << 200) + 1);
  ledger.wide_amounts = std::make_shared<WideAmounts>(amounts);
  Context context;
  ASSERT_FALSE(ArcsOf(ledger, {}, context)->wide->huge.empty());
  EXPECT_TRUE(Covers(Sampled(ledger, {}, {0.02}), Betweenness(ledger, {}, context).value()));
}

TEST(Estimate, SamplesOnlyWhereThatIsCheaper) {
  const GraphShape shape = {"", 1500, 9000, 1, 0, 1, 5};
  const Ledger ledger = MakeLedger(shape.accounts, RandomGraph(shape, 0));
  const BetweennessQuery query = {Weight::kAmount, true};
  Context context;
  const std::vector<double> exact = Betweenness(ledger, query, context).value();
  const Scores rough = EstimateBetweenness(ledger, query, {0.1}, context).value();
  ASSERT_FALSE(rough.lows.empty());
  EXPECT_TRUE(Covers(rough, exact));
  ExpectWithinError(rough, 0.1 / 2);
  for (const double error : {1e-3, 1e-300}) {
    EXPECT_THAT(EstimateBetweenness(ledger, query, {error}, context).value(),
                testing::FieldsAre(exact, testing::IsEmpty(), testing::IsEmpty()));
  }
  EXPECT_EQ(context.work_done(), context.work_total());
}

TEST(Estimate, RefusesAnImpossibleGuaranteeAndStopsWhenCancelled) {
  const Ledger ledger = MakeLedger(3, {{0, 1}, {1, 2}});
  Context context;
  for (const double bad : {0.0, 1.0, -0.5, double{NAN}}) {
    EXPECT_TRUE(absl::IsInvalidArgument(EstimateBetweenness(ledger, {}, {bad}, context).status()));
    EXPECT_TRUE(
        absl::IsInvalidArgument(EstimateBetweenness(ledger, {}, {0.1, bad}, context).status()));
  }
  context.Cancel();
  EXPECT_TRUE(absl::IsCancelled(EstimateBetweenness(ledger, {}, {}, context).status()));
}

TEST(Estimate, SeesThatIslandsDoNotReachEachOther) {
  const Ledger ledger =
      MakeLedger(7, {{0, 1}, {1, 0}, {0, 2}, {3, 4}, {4, 3}, {3, 2}, {5, 0}, {6, 3}});
  const Landmarks marks = Landmarks::Of(ledger.payees, Context()).value();
  EXPECT_TRUE(marks.MayReach(5, 2));
  EXPECT_FALSE(marks.MayReach(5, 4));
  EXPECT_FALSE(marks.MayReach(6, 1));
}

// The chance of `first` to `last` hits in 200 trials.
double BinomialChance(int first, int last, double share) {
  double chance = 0;
  for (int hits = first; hits <= last; ++hits) {
    chance += std::exp(std::lgamma(201) - std::lgamma(hits + 1) - std::lgamma(201 - hits) +
                       hits * std::log(share) + (200 - hits) * std::log1p(-share));
  }
  return chance;
}

TEST(BoundShare, LeavesExactlyTheRiskBeyondEachBound) {
  for (const double risk : {0.1, 1e-6, 1e-25}) {
    for (int hits = 1; hits < 190; hits += 7) {
      const ShareBounds bounds = BoundShare(hits, 200, risk);
      EXPECT_NEAR(BinomialChance(hits, 200, bounds.low) / risk, 1, 1e-6);
      EXPECT_NEAR(BinomialChance(0, hits, bounds.high) / risk, 1, 1e-6);
    }
    EXPECT_THAT(BoundShare(0, 200, risk),
                testing::FieldsAre(0, testing::DoubleNear(1 - std::pow(risk, 1 / 200.0), 1e-12)));
  }
}

}  // namespace
}  // namespace kith::transfers
