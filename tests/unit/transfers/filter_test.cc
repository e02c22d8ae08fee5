// Filters, and betweenness over the ledgers that they and wide amounts make.
#include "core/transfers/filter.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "core/io/decimal.h"
#include "core/transfers/betweenness/betweenness.h"
#include "core/transfers/cycles/cycles.h"
#include "core/transfers/query_notes.h"
#include "tests/reference/transfers/betweenness.h"
#include "tests/unit/transfers/loading.h"

namespace kith::transfers {
namespace {

using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Pointwise;

constexpr Account kPeople = 9;

// Amounts and times are even, so that an odd bound falls between two of them.
struct RawRow {
  Account source;
  Account target;
  uint64_t amount;
  std::optional<int64_t> time;
  int asset;
};

struct Bounds {
  std::optional<int64_t> since, before, least, most, asset, excluded;

  bool Keep(const RawRow& row) const {
    const auto amount = static_cast<int64_t>(row.amount);
    return (!since || (row.time && *row.time >= *since)) &&
           (!before || (row.time && *row.time < *before)) && amount >= least.value_or(0) &&
           amount <= most.value_or(INT64_MAX) && row.asset == asset.value_or(row.asset) &&
           excluded != row.source && excluded != row.target;
  }
};

// Numbers are written as halves. A wide amount is its number times 10^digits + 1, which keeps
// every comparison and every sum, but shares no power of ten with the others.
std::string Halves(int64_t number) { return fmt::format("{}", static_cast<double>(number) / 2); }
std::string AmountOf(int64_t number, int digits) {
  return digits == 0 ? Halves(number) : fmt::format("{0}{0:0{1}}e-3", number, digits);
}

std::string TextOf(const std::vector<RawRow>& rows, int digits) {
  std::string text = "from,to,amount,time,currency\n";
  for (const RawRow& row : rows) {
    text += fmt::format("{},{},{},{},T{}\n", row.source, row.target, AmountOf(row.amount, digits),
                        row.time ? Halves(*row.time) : "", row.asset);
  }
  return text;
}

std::vector<RawRow> RandomPayments(std::mt19937& random) {
  std::vector<RawRow> rows;
  for (Account i = 0; i < 60; ++i) {
    const Account source = i % kPeople;
    rows.push_back({source, static_cast<Account>((source + 1 + random() % (kPeople - 1)) % kPeople),
                    random() % 8 * 2, static_cast<int64_t>(random() % 10) * 2 - 6,
                    static_cast<int>(i % 2)});
    if (i % 11 == 10) rows.back().time.reset();
  }
  return rows;
}

Filter FilterOf(const Bounds& bounds, int digits) {
  Filter filter;
  if (bounds.since) filter.since = Halves(*bounds.since);
  if (bounds.before) filter.before = Halves(*bounds.before);
  if (bounds.least) filter.min_amount = AmountOf(*bounds.least, digits);
  if (bounds.most) filter.max_amount = AmountOf(*bounds.most, digits);
  if (bounds.asset) filter.asset = fmt::format("T{}", *bounds.asset);
  if (bounds.excluded) filter.exclude = {std::to_string(*bounds.excluded)};
  return filter;
}

void ExpectSameAnswers(const Ledger& filtered, const std::vector<RawRow>& kept) {
  std::vector<reference::Row> rows;
  rows.reserve(2 * kept.size());
  for (const RawRow& row : kept) rows.push_back({row.source, row.target, row.amount});
  Context context;
  EXPECT_EQ(CountCycles(filtered, {}, context)->cycles,
            CountCycles(reference::MakeLedger(kPeople, rows), {}, context)->cycles);
  const auto other_asset = [&](const RawRow& row) { return row.asset != kept[0].asset; };
  const bool mixed = std::ranges::any_of(kept, other_asset);
  EXPECT_EQ(absl::IsFailedPrecondition(Betweenness(filtered, {}, context).status()), mixed);
  for (const BetweennessQuery query : {BetweennessQuery{mixed ? Weight::kHops : Weight::kAmount},
                                       {mixed ? Weight::kHops : Weight::kInverse, true}}) {
    EXPECT_THAT(Betweenness(filtered, query, context).value(),
                Pointwise(DoubleNear(1e-9), reference::Betweenness(kPeople, rows, query)));
  }
}

TEST(Filter, KeepsWhatAPlainTestOfEachRowKeeps) {
  std::mt19937 random(3);
  for (int round = 0; round < 300; ++round) {
    SCOPED_TRACE(round);
    const int digits = std::array{0, 25, 70}[round % 3];
    const std::vector<RawRow> rows = RandomPayments(random);
    const auto perhaps = [&](int64_t first, int count) {
      return random() % 3 == 0 ? std::optional<int64_t>(first + random() % count) : std::nullopt;
    };
    const Bounds bounds = {perhaps(-8, 14), perhaps(0, 16), perhaps(0, 8),
                           perhaps(6, 12),  perhaps(0, 2),  perhaps(0, kPeople)};
    const Ledger ledger = Load(TextOf(rows, digits)).value();
    const Ledger filtered = ApplyFilter(ledger, FilterOf(bounds, digits), Context()).value();

    std::vector<RawRow> kept;
    std::ranges::copy_if(rows, std::back_inserter(kept),
                         [&](const RawRow& row) { return bounds.Keep(row); });
    if (kept.empty()) {
      ASSERT_EQ(filtered.transfer_count(), 0);
      continue;
    }
    ASSERT_EQ(Describe(filtered), Describe(Load(TextOf(kept, digits)).value()));
    for (Transfer at = 0; at < filtered.transfer_count(); ++at) {
      ASSERT_EQ(filtered.AssetText(at), fmt::format("T{}", rows[filtered.lines[at] - 2].asset));
    }
    ExpectSameAnswers(filtered, kept);
  }
}

// Each amount is a * 10^digits + b. Sums of the b's never carry, so paths compare as they would
// with a * 10^6 + b, which the reference can hold.
TEST(Betweenness, IsExactForWideAmounts) {
  std::mt19937 random(4);
  for (int round = 0; round < 60; ++round) {
    const int digits = std::array{20, 36, 37, 38, 98}[round % 5];
    std::vector<reference::Row> rows;
    std::string text;
    for (Account i = 0; i < 100; ++i) {
      const Account source = i % 30;
      const Account target = (source + 1 + random() % 29) % 30;
      const uint64_t high = random() % 4;
      const uint64_t low = random() % 3;
      rows.push_back({source, target, high * 1'000'000 + low});
      text += fmt::format("{},{},{}{:0{}}\n", source, target, high, low, digits);
    }
    Context context;
    EXPECT_THAT(Betweenness(Load(text).value(), {}, context).value(),
                Pointwise(DoubleNear(1e-9), reference::Betweenness(30, rows, {})))
        << digits;
  }
}

TEST(Filter, LeavesAccountsWithoutTransfersUnranked) {
  const Ledger ledger =
      ApplyFilter(Load("a,b\nb,c\nc,d\n").value(), {.exclude = {"a"}}, Context()).value();
  Context context;
  std::vector<double> scores = Betweenness(ledger, {Weight::kHops}, context).value();
  MarkUnranked(ledger, scores);
  EXPECT_THAT(TopAccounts(scores, 10), ElementsAre(2, 1, 3));
}

TEST(Filter, NamesWhatItCannotUse) {
  const Ledger ledger = Load("from,to,amount,date,asset\nann,bo,5,2024-01-01,EUR\n").value();
  const auto code = [&](const Filter& filter) {
    return ApplyFilter(ledger, filter, Context()).status().code();
  };
  using enum absl::StatusCode;
  EXPECT_EQ(code({.since = "01/02/2024"}), kInvalidArgument);
  EXPECT_EQ(code({.before = "17"}), kInvalidArgument);
  EXPECT_EQ(code({.min_amount = "-1"}), kInvalidArgument);
  EXPECT_EQ(code({.asset = "USD"}), kNotFound);
  EXPECT_EQ(code({.exclude = {"anne"}}), kNotFound);
  const Filter generous = {.since = "0001-01-01",
                           .before = "99991231",
                           .min_amount = "1e-999",
                           .max_amount = "1e999",
                           .asset = "€",
                           .exclude_if_known = {"anne"}};
  EXPECT_EQ(ApplyFilter(ledger, generous, Context())->transfer_count(), 1);
  EXPECT_THAT(NotesFor(ledger, generous, CycleQuery{}), ElementsAre(HasSubstr("\"anne\"")));
  for (const Filter& filter :
       {Filter{.since = "1"}, Filter{.max_amount = "1"}, Filter{.asset = "EUR"}}) {
    EXPECT_TRUE(
        absl::IsFailedPrecondition(ApplyFilter(Load("1,2\n").value(), filter, Context()).status()));
  }
}

TEST(Notes, GoOnlyToTheQueriesThatTheyBearOn) {
  const Ledger blank = Load("1,2,5,7\n2,3,5,\n").value();
  EXPECT_THAT(NotesFor(blank, {}, CycleQuery{}), IsEmpty());
  EXPECT_THAT(NotesFor(blank, {}, CycleQuery{.window = "1"}), ElementsAre(HasSubstr("blank")));
  EXPECT_THAT(NotesFor(blank, {.since = "1"}, BetweennessQuery{}), ElementsAre(HasSubstr("blank")));
  const Ledger undirected = Load("% sym\n1 2\n").value();
  EXPECT_THAT(NotesFor(undirected, {}, BetweennessQuery{}), ElementsAre(HasSubstr("--undirected")));
  EXPECT_THAT(NotesFor(undirected, {}, BetweennessQuery{.undirected = true}), IsEmpty());
  const Ledger mixed = Load("1,2,$5\n2,3,£5\n").value();
  EXPECT_THAT(NotesFor(mixed, {}, CycleQuery{}), ElementsAre(HasSubstr("2 assets")));
  EXPECT_THAT(NotesFor(mixed, {.asset = "GBP"}, CycleQuery{}), IsEmpty());
}

}  // namespace
}  // namespace kith::transfers
