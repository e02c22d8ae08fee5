#include "core/transfers/cycles/cycles.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "core/status.h"
#include "core/transfers/cycles/start_screen.h"
#include "tests/reference/transfers/cycles.h"
#include "tests/unit/configurations.h"

namespace kith::transfers {
namespace {

using reference::Cycle;
using reference::MakeLedger;
using reference::Row;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// Shortens the tails, suspends after every few steps, and gives up sorting at once.
constexpr SearchBudget kTinyBudget = {.tails = 3,
                                      .batch = 2,
                                      .task_work = 40,
                                      .task_cycles = 3,
                                      .waiting_cycles = 200,
                                      .sorted_cycles = 2};

struct Listing {
  std::vector<Cycle> cycles;
  std::vector<std::vector<Transfer>> evidence;
  bool truncated = false;
};

Listing List(const Ledger& ledger, const CycleQuery& query, const SearchBudget& budget = {}) {
  Context context;
  const auto stream = CycleStream::Open(ledger, query, context, budget).value();
  Listing listing;
  for (auto chunks = stream->Next().value(); !chunks.empty(); chunks = stream->Next().value()) {
    for (const CycleChunk& chunk : chunks) {
      EXPECT_GT(chunk.size(), 0U);
      for (size_t i = 0; i < chunk.size(); ++i) {
        listing.cycles.emplace_back(chunk[i].begin(), chunk[i].end());
        listing.evidence.push_back(stream->Explain(chunk[i]));
      }
    }
  }
  EXPECT_EQ(context.work_done(), context.work_total());
  listing.truncated = stream->truncated();
  return listing;
}

std::vector<Row> CompleteGraph(Account accounts) {
  std::vector<Row> rows;
  for (Account source = 0; source < accounts; ++source) {
    for (Account target = 0; target < accounts; ++target) {
      if (source != target) rows.push_back({source, target});
    }
  }
  return rows;
}

struct LedgerShape {
  const char* name;
  Account accounts;
  int pairs;
  int most_repeats;
  int max_length;
  bool hub = false;  // Whether one account is in two pairs out of three.
};

class RandomCase {
 public:
  RandomCase(const LedgerShape& shape, unsigned seed) : random_(seed) {
    // Huge values that differ by 1 are too close for the search's coarse scales to tell apart.
    const bool huge = seed >= 16;
    const auto value = [&](size_t bound, int shift) -> uint64_t {
      const uint64_t multiple = Below(bound);
      return huge ? (multiple << shift) + Below(2) : multiple;
    };
    const Account hub = Below(shape.accounts);
    for (int pair = 0; pair < shape.pairs; ++pair) {
      const Account source = shape.hub && pair % 3 == 0 ? hub : Below(shape.accounts);
      const Account target = shape.hub && pair % 3 == 1 ? hub : Below(shape.accounts);
      for (int n = source == target ? 0 : 1 + Below(shape.most_repeats); n > 0; --n) {
        rows.push_back({source, target, value(16, 60), static_cast<int64_t>(value(40, 50)) - 20});
      }
    }
    // The seed's low bits choose the rules, so that sixteen seeds give every combination.
    query = {.min_length = 2 + static_cast<int>(Below(2)), .max_length = shape.max_length};
    const std::vector<RatioText> ratios = {{"0.2", "3"}, {"0.5", "1.5"}, {"0", "2"}};
    if ((seed & 1) != 0) query.ratio = ratios[Below(ratios.size())];
    if ((seed & 2) != 0) query.time_order = true;
    if ((seed & 4) != 0) query.window = std::to_string(value(30, 50));
    if ((seed & 8) != 0) query.through = std::to_string(rows[Below(rows.size())].source);
  }

  std::vector<Row> rows;
  CycleQuery query;

 private:
  uint32_t Below(size_t bound) { return random_() % bound; }

  std::mt19937 random_;
};

void ExpectTrueEvidence(const Listing& listing, const Ledger& ledger, const std::vector<Row>& rows,
                        const Rules& rules) {
  for (size_t i = 0; i < listing.cycles.size(); ++i) {
    const Cycle& cycle = listing.cycles[i];
    ASSERT_EQ(listing.evidence[i].size(), cycle.size());
    std::vector<Row> chosen;
    for (size_t hop = 0; hop < cycle.size(); ++hop) {
      chosen.push_back(rows[ledger.lines[listing.evidence[i][hop]] - 1]);
      ASSERT_EQ(chosen.back().source, cycle[hop]);
      ASSERT_EQ(chosen.back().target, cycle[(hop + 1) % cycle.size()]);
    }
    ASSERT_TRUE(reference::RulesHold(chosen, rules));
  }
}

class RandomLedgers : public testing::TestWithParam<LedgerShape> {};

TEST_P(RandomLedgers, MatchTheReference) {
  size_t total = 0;
  for (unsigned seed = 0; seed < 48; ++seed) {
    SCOPED_TRACE(seed);
    const RandomCase made(GetParam(), seed);
    const CycleQuery& query = made.query;
    const Ledger ledger = MakeLedger(GetParam().accounts, made.rows);
    const Rules rules = ResolveRules(ledger, query).value();
    const auto expected = reference::Cycles(made.rows, rules, query.min_length, query.max_length);
    total += expected.size();
    const auto check = [&] {
      for (const SearchBudget& budget : {SearchBudget{}, kTinyBudget}) {
        const Listing listing = List(ledger, query, budget);
        ASSERT_EQ(listing.cycles, expected);
        ExpectTrueEvidence(listing, ledger, made.rows, rules);
        Context context;
        EXPECT_EQ(CountCycles(ledger, query, context, budget).value().cycles, expected.size());
      }
    };
    if (seed % 9 == 0) {
      ForEachConfiguration(check);
    } else {
      check();
    }
  }
  EXPECT_GT(total, 50U);
}

INSTANTIATE_TEST_SUITE_P(Cycles, RandomLedgers,
                         testing::Values(LedgerShape{"dense", 8, 45, 1, 7},
                                         LedgerShape{"long", 40, 85, 1, 12},
                                         LedgerShape{"repeats", 9, 28, 3, 6},
                                         LedgerShape{"many_repeats", 4, 14, 7, 4},
                                         LedgerShape{"hub", 130, 400, 1, 4, true}),
                         [](const auto& shape) { return shape.param.name; });

// Several thousand accounts with few cycles, and among them a group in which all pay each other.
std::vector<Row> SparseLedger(Account accounts, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<Row> rows;
  for (Account i = 0; i < 2 * accounts; ++i) {
    const Account source = random() % accounts;
    const Account target = (source + 1 + random() % (accounts - 1)) % accounts;
    rows.push_back({source, target, 1 + random() % 9});
  }
  for (const Row& row : CompleteGraph(6)) rows.push_back({row.source * 701, row.target * 701, 4});
  return rows;
}

TEST(Cycles, ScreeningKeepsEveryStartAndRulesOutOthers) {
  constexpr Account kAccounts = 5000;
  for (int max_length = 3; max_length <= 8; ++max_length) {
    const std::vector<Row> rows = SparseLedger(kAccounts, max_length);
    const Ledger ledger = MakeLedger(kAccounts, rows);
    CycleQuery query = {.min_length = 2, .max_length = max_length};
    if (max_length % 3 == 1) query.ratio = {"0.2", "3"};
    const Rules rules = ResolveRules(ledger, query).value();
    const auto expected = reference::Cycles(rows, rules, 2, max_length);
    const Context context;
    const HopGraph graph = BuildHopGraph(ledger, rules, context).value();
    ForEachConfiguration([&] {
      const std::vector<uint8_t> may_start = ScreenStarts(graph, max_length, context);
      for (const Cycle& cycle : expected) ASSERT_EQ(may_start[cycle[0]], 1);
      EXPECT_LT(std::ranges::count(may_start, 1), kAccounts * 3 / 4);
    });
    EXPECT_EQ(List(ledger, query).cycles, expected);
  }
}

TEST(Cycles, ScreeningRulesNothingOutOnceCancelled) {
  const Ledger ledger = MakeLedger(5000, SparseLedger(5000, 1));
  Context context;
  const HopGraph graph = BuildHopGraph(ledger, {}, context).value();
  context.Cancel();
  EXPECT_EQ(std::ranges::count(ScreenStarts(graph, 7, context), 1), 5000);
}

TEST(Cycles, ScreeningPassesStartsWithTooManyPaths) {
  const Ledger ledger = MakeLedger(100, CompleteGraph(100));
  const Context context;
  const HopGraph graph = BuildHopGraph(ledger, {}, context).value();
  EXPECT_GE(std::ranges::count(ScreenStarts(graph, 12, context), 1), 99);
}

// 0 -> 1 -> 2 -> 0 with amounts 100, 300, 900: only the closing pair, 900 to 100, is out of ratio.
TEST(Cycles, RatioIsInclusiveAndCoversTheClosingPair) {
  const Ledger ledger = MakeLedger(3, {{0, 1, 100}, {1, 2, 300}, {2, 0, 900}});
  EXPECT_THAT(List(ledger, {.ratio = {{"0.2", "3"}}}).cycles, IsEmpty());
  EXPECT_THAT(List(ledger, {.ratio = {{"0.1", "3"}}}).cycles, ElementsAre(Cycle{0, 1, 2}));
  EXPECT_THAT(List(ledger, {.ratio = {{"0.1", "2.999999999999999999"}}}).cycles, IsEmpty());
}

TEST(Cycles, TimesMaySpanTheWholeRange) {
  const Ledger ledger = MakeLedger(3, {{0, 1, 1, INT64_MAX}, {1, 2, 1, INT64_MIN}, {2, 0, 1, 0}});
  EXPECT_THAT(List(ledger, {.time_order = true}).cycles, ElementsAre(Cycle{0, 1, 2}));
  EXPECT_THAT(List(ledger, {.window = "9223372036854775807"}).cycles, IsEmpty());
}

// 2000^7 combinations, of which one qualifies.
TEST(Cycles, FindsTheOneChoiceAmongManyRepeats) {
  std::vector<Row> rows;
  for (Account hop = 0; hop < 7; ++hop) {
    for (int i = 0; i < 2000; ++i)
      rows.push_back({hop, (hop + 1) % 7, 100U + i, i * 100 + hop * 2});
  }
  const CycleQuery query = {.ratio = {{"1", "1"}}, .time_order = true, .window = "11"};
  EXPECT_THAT(List(MakeLedger(7, rows), query).cycles, IsEmpty());
  rows[6 * 2000 + 1234].time -= 1;
  EXPECT_THAT(List(MakeLedger(7, rows), query).evidence,
              ElementsAre(ElementsAre(1234, 3234, 5234, 7234, 9234, 11234, 13234)));
}

TEST(Cycles, LimitSaysWhetherMoreExist) {
  const Ledger ledger = MakeLedger(4, CompleteGraph(4));  // Eight triangles, and six of length 4.
  for (const uint64_t limit : {0, 8, 13, 14, 15}) {
    const Listing listing = List(ledger, {.limit = limit});
    EXPECT_EQ(listing.cycles.size(), std::min<uint64_t>(limit, 14));
    EXPECT_EQ(listing.truncated, limit < 14);
    Context context;
    const CycleCount count = CountCycles(ledger, {.limit = limit}, context).value();
    EXPECT_EQ(count.cycles, listing.cycles.size());
    EXPECT_EQ(count.truncated, listing.truncated);
  }
}

// The complete graph on 100 accounts has over 10^22 cycles of length 12.
TEST(Cycles, LimitEndsASearchThatCouldNeverFinish) {
  const Ledger ledger = MakeLedger(100, CompleteGraph(100));
  EXPECT_THAT(List(ledger, {.min_length = 12, .max_length = 12, .limit = 2}).cycles,
              ElementsAre(Cycle{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
                          Cycle{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12}));
  EXPECT_THAT(List(ledger, {.min_length = 7, .through = "99", .limit = 1}).cycles,
              ElementsAre(Cycle{0, 1, 2, 3, 4, 5, 99}));
}

TEST(Cycles, StopsWhenCancelled) {
  const Ledger ledger = MakeLedger(100, CompleteGraph(100));
  Context context;
  const auto stream = CycleStream::Open(ledger, {}, context).value();
  ASSERT_TRUE(stream->Next().ok());
  context.Cancel();
  EXPECT_TRUE(absl::IsCancelled(stream->Next().status()));
}

TEST(Cycles, AnEmptyLedgerHasNone) {
  EXPECT_THAT(List(MakeLedger(0, {}), {.ratio = {{"1", "2"}}}).cycles, IsEmpty());
}

TEST(Cycles, RefusesBadQueriesByName) {
  Ledger ledger = MakeLedger(3, CompleteGraph(3));
  ledger.times_status = FailedPrecondition("no time column");
  const auto refusal = [&](const CycleQuery& query) {
    Context context;
    return std::string(Message(CountCycles(ledger, query, context).status()));
  };
  EXPECT_THAT(refusal({.min_length = 1}), HasSubstr("from 2 to 12, not 1"));
  EXPECT_THAT(refusal({.max_length = 13}), HasSubstr("from 2 to 12, not 13"));
  EXPECT_THAT(refusal({.min_length = 8}), HasSubstr("above the maximum length 7"));
  EXPECT_THAT(refusal({.ratio = {{"3", "0.2"}}}), HasSubstr("above its high bound"));
  EXPECT_THAT(refusal({.ratio = {{"-1", "2"}}}), HasSubstr("\"-1\" is not a number"));
  EXPECT_THAT(refusal({.ratio = {{"1e-30", "2"}}}), HasSubstr("more than 19 digits"));
  EXPECT_THAT(refusal({.time_order = true}), HasSubstr("no time column"));
  EXPECT_THAT(refusal({.through = "7"}), HasSubstr("there is no account \"7\""));
}

}  // namespace
}  // namespace kith::transfers
