#include <absl/strings/str_split.h>
#include <gmock/gmock.h>

#include <mutex>
#include <random>
#include <thread>

#include "core/transfers/live/closing.h"
#include "core/transfers/live/live_ledger.h"
#include "tests/reference/transfers/cycles.h"
#include "tests/unit/configurations.h"
#include "tests/unit/transfers/loading.h"

namespace kith::transfers {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view kLiveHeader = "from,to,amount,time,currency,sequence\n";

// From a line under that header, which may end early.
TransferRow RowOf(const std::string& line) {
  std::vector<std::string> fields = absl::StrSplit(line, ',');
  fields.resize(6);
  return {"", fields[0], fields[1], fields[2], fields[3], fields[4], "", fields[5]};
}

Ledger LoadLines(std::span<const std::string> lines) {
  if (lines.empty()) return EmptyLedger({});
  return Load(fmt::format("{}{}\n", kLiveHeader, fmt::join(lines, "\n")),
              {.columns = "amount=3,time=4,asset=5,sequence=6"})
      .value();
}

LiveLedger Live(Ledger loaded) {
  return {std::make_shared<const Ledger>(std::move(loaded)), {}, /*linked=*/true};
}

absl::Status AddLine(LiveLedger& live, const std::string& line) {
  TransferRow row = RowOf(line);
  return live.TryAdd(row);
}

void MergeUpTo(const LedgerVersion& version, LiveLedger& live) {
  live.Rebase(std::make_shared<Recent>(
      std::make_shared<const Ledger>(Merge(version, Context()).value()), /*linked=*/true));
}

// Collects cycles as "a,b,c", and then "more" if some were left out.
struct Collector {
  Lines cycles;
  bool with_evidence = false;

  bool operator()(const ClosedCycle& cycle) {
    Lines names;
    for (const Account account : cycle.accounts) names.emplace_back(cycle.ledger.accounts[account]);
    for (const Transfer hop : cycle.transfers.first(with_evidence ? cycle.transfers.size() : 0)) {
      names.push_back(fmt::format("{} {} {}", cycle.ledger.AmountText(hop),
                                  cycle.ledger.AssetText(hop), cycle.ledger.lines[hop]));
    }
    cycles.push_back(fmt::format("{}", fmt::join(names, ",")));
    return true;
  }
  Lines Finish(const absl::StatusOr<Closings>& closings) {
    if (!closings.ok()) return {std::string(Message(closings.status()))};
    if (closings->truncated) cycles.emplace_back("more");
    return cycles;
  }
};

Lines Checked(const LedgerVersion& version, const std::string& line, const CycleQuery& query,
              Collector found = {}) {
  Context context;
  TransferRow row = RowOf(line);
  return found.Finish(
      CheckTransfer(version, row, query, /*explain=*/true, std::ref(found), context));
}

Lines Watched(const LedgerVersion& version, const std::string& line, uint64_t position,
              const CycleQuery& query, Collector found = {}) {
  Context context;
  TransferRow row = RowOf(line);
  const ClosingSearch search =
      ClosingSearch::Prepare(version, query, /*explain=*/true, context).value();
  return found.Finish(search.Run(row, position, std::ref(found)));
}

// Times and amounts of the reference are in tenths. Those of the first rows are whole.
struct LiveCase {
  std::vector<reference::Row> rows;
  Lines lines;
  size_t loaded = 0;
  CycleQuery query;
  CycleQuery in_tenths;

  explicit LiveCase(unsigned seed) {
    std::mt19937 random(seed);
    const auto below = [&](unsigned bound) { return static_cast<unsigned>(random() % bound); };
    const unsigned accounts = 4 + below(7);
    const unsigned history = seed % 2 == 0 ? 8 : 60;
    const bool with_assets = below(4) == 0;
    const bool with_sequences = below(4) == 0;
    const char* const zeros = below(5) == 0 ? "e30" : "";
    loaded = below(4) * accounts / 2;
    for (size_t i = 0; i < 3 * accounts + 6; ++i) {
      const Account source = below(accounts);
      const unsigned step = i < loaded ? 10 : 5;
      reference::Row row = {source,
                            (source + 1 + below(accounts - 1)) % accounts,
                            uint64_t{step} * below(12),
                            step * below(history * 10 / step) - int64_t{20},
                            with_assets ? below(2) : 0,
                            with_sequences ? below(3) : 0};
      if (i > 0 && i != loaded && below(20) == 0) row.time = kNoTime;
      rows.push_back(row);
      lines.push_back(fmt::format("{},{},{}{},{},{},{}", row.source, row.target,
                                  static_cast<double>(row.amount) / 10, zeros,
                                  row.time == kNoTime ? "" : FormatTime(row.time, 1, false),
                                  row.asset == 0 ? "EUR" : "JPY", row.sequence));
    }
    query = {.min_length = static_cast<int>(2 + below(2)),
             .max_length = static_cast<int>(3 + below(4)),
             .time_order = below(2) == 0};
    query.allow_ties = query.time_order && below(2) == 0;
    if (below(4) == 0) query.ratio = {"0.4", "2.5"};
    if (below(4) == 0) query.pass_on = {"0.5", "1"};
    if (below(4) == 0) query.limit = below(4);
    if (loaded > 0 && below(4) == 0) query.through = std::to_string(rows[0].source);
    in_tenths = query;
    if (below(2) == 0) {
      in_tenths.window = std::to_string(5 * below(history));
      query.window = *in_tenths.window + "e-1";
    }
  }

  Lines Expected(size_t row) const {
    Lines cycles;
    for (const auto& cycle :
         reference::ClosedBy(rows[row], {rows.begin(), rows.begin() + row}, in_tenths)) {
      const bool fits = cycles.size() < query.limit.value_or(UINT64_MAX);
      cycles.push_back(fits ? fmt::format("{}", fmt::join(cycle, ",")) : "more");
      if (!fits) break;
    }
    return cycles;
  }

  // Returns how many rows closed a cycle.
  int Check() const {
    LiveLedger live = Live(LoadLines(std::span(lines).first(loaded)));
    int closing = 0;
    std::optional<LedgerVersion> merging;
    for (size_t i = loaded; i < rows.size(); ++i) {
      closing += Expected(i).empty() ? 0 : 1;
      if (rows[i].time != kNoTime) {
        EXPECT_EQ(Checked(live.version(), lines[i], query), Expected(i)) << lines[i];
      }
      EXPECT_TRUE(AddLine(live, lines[i]).ok());
      if (i % 9 == 3) merging = live.version();
      if (i % 9 == 6 && merging) MergeUpTo(*std::exchange(merging, {}), live);
    }
    for (size_t i = loaded; i < rows.size(); ++i) {
      EXPECT_EQ(Watched(live.version(), lines[i], i - loaded + 1, query), Expected(i)) << lines[i];
    }
    return closing;
  }
};

TEST(Closing, MatchesTheReferenceBeforeAndAfterARowIsStored) {
  int closing = 0;
  for (unsigned seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    closing += LiveCase(seed).Check();
  }
  EXPECT_GT(closing, 1000);
  ForEachConfiguration(
      [] { EXPECT_GT(LiveCase(1).Check() + LiveCase(2).Check() + LiveCase(3).Check(), 0); });
}

// Account 1 pays 3,000 others, each of whom pays 2, and some of whom pay each other.
TEST(Closing, StopsAtTheLimitWithTheShortestCycles) {
  Lines lines;
  for (int i = 10; i < 3010; ++i) {
    for (const auto& [from, to] : {std::pair(1, i), {i, 2}, {i, 10 + i % 50}}) {
      lines.push_back(fmt::format("{},{},5,1,,0", from, to));
    }
  }
  const LiveLedger live = Live(LoadLines(lines));
  EXPECT_THAT(Checked(live.version(), "2,1", {.max_length = 12, .limit = 2}),
              ElementsAre("1,10,2", "1,11,2", "more"));
  EXPECT_EQ(Checked(live.version(), "2,1", {.max_length = 4}).size(), 6000);
}

// Rows whose ids, amounts, times and assets each change what the earlier ones mean.
Lines ShiftingLines(unsigned seed) {
  const std::string hex = "0x" + std::string(39, '0');
  const std::vector<Lines> ids = {{"9", "10", "11", "100", "ann"},
                                  {"7.0", "8", "10", "8.00", "7"},
                                  {hex + "B", hex + "a", "bob", hex + "b", hex + "A"}};
  const Lines amounts = {"5", "0", "20", "2.5", "18446744073709551615", "0.0001", "3e40"};
  const Lines assets = {"", "$", "USD", "CAD", "eur"};
  const Lines times = {"2024-03-01", "2024-03-02T10:00:00Z", "", "2024-03-01T09:00:00.25Z"};
  std::mt19937 random(seed);
  const size_t first_asset = random() % 3;
  Lines lines;
  for (size_t i = 0; i < 24; ++i) {
    // Later rows choose from more of each list.
    const auto pick = [&](std::span<const std::string> list) {
      return list[random() % std::min(list.size(), 2 + i / 4)];
    };
    const std::string source = pick(ids[seed % 3]);
    const std::string target = pick(ids[seed % 3]);
    if (AreOneAccount(source, target, seed % 3 == 1 ? Spellings::kWholeNumbers : Spellings::kText))
      continue;
    const std::string amount = pick(amounts);
    const std::string time = pick(times);
    lines.push_back(fmt::format("{},{},{},{},{},{}", source, target, amount,
                                lines.empty() ? times[0] : time,
                                i < 4 ? assets[first_asset] : pick(assets), i % 2));
  }
  return lines;
}

TEST(LiveLedger, IsWhatOneFileWouldGiveAndRemembersWhatItWas) {
  const CycleQuery query = {.min_length = 2, .ratio = {{"0.1", "10"}}};
  const Collector explained = {.with_evidence = true};
  for (unsigned seed = 0; seed < 90; ++seed) {
    SCOPED_TRACE(seed);
    const Lines lines = ShiftingLines(seed);
    const size_t loaded = seed / 3 % lines.size();
    LiveLedger live = Live(LoadLines(std::span(lines).first(loaded)));
    std::vector<Lines> checked;
    for (size_t i = loaded; i < lines.size(); ++i) {
      checked.push_back(Checked(live.version(), lines[i], query, explained));
      if (loaded > 0) {
        const LiveLedger fresh = Live(LoadLines(std::span(lines).first(i)));
        ASSERT_EQ(checked.back(), Checked(fresh.version(), lines[i], query, explained));
      }
      ASSERT_TRUE(AddLine(live, lines[i]).ok());
      const Ledger merged = Merge(live.version(), Context()).value();
      const Ledger fresh = LoadLines(std::span(lines).first(i + 1));
      ASSERT_EQ(Describe(merged), Describe(fresh));
      ASSERT_TRUE(merged.asset_names == fresh.asset_names && merged.assets == fresh.assets);
      ASSERT_EQ(merged.amount_decimals, fresh.amount_decimals);
      ASSERT_EQ(merged.fingerprint, fresh.fingerprint);
      if (i % 3 == seed % 2) MergeUpTo(live.version(), live);
    }
    for (size_t i = loaded; i < lines.size(); ++i) {
      ASSERT_EQ(Watched(live.version(), lines[i], i - loaded + 1, query, explained),
                checked[i - loaded]);
    }
  }
}

TEST(LiveLedger, RefusesARowThatWouldSpoilIt) {
  for (const auto& [loaded, appended, cause] : std::vector<std::array<std::string, 3>>{
           {"a,b,5,2024-03-01", "b,a,,2024-03-02", "the amount is missing"},
           {"a,b,5,2024-03-01", "b,a,-5,2024-03-02", "with no sign"},
           {"a,b,5,2024-03-01", "b,NULL,5,2024-03-02", "the target is missing"},
           {"a,b,5,2024-03-01", "b,a,5,17", "the ledger's times are dates"},
           {"a,b,5,2024-03-01", "b,a,5,01/02/2024", "neither a 64-bit number nor a date"},
           {"a,b,5,17", "b,a,5,2024-03-01", "the ledger's times are plain numbers"},
           {"a,b,5,1700000000", "b,a,5,1700000000000", "not a Unix time in the unit"},
           {"a,b,5,9000000000000000000", "b,a,5,0.5", "past the limit of 64 bits"},
           {"a,b,1e60,1", "b,a,1e-60,2", "past the limit of 100 digits"},
           {"7,8,5,1,,0\n7.0,9,5,1", "7,ann,5,2", "--exact-ids"}}) {
    LiveLedger live = Live(LoadLines(Lines{loaded + ",,0"}));
    const absl::Status status = AddLine(live, appended);
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << appended;
    EXPECT_THAT(Message(status), HasSubstr(cause));
    EXPECT_EQ(Merge(live.version(), Context())->fingerprint, live.version().base().fingerprint);
  }
}

TEST(LiveLedger, TakesDatesAndUnixTimesForEachOther) {
  LiveLedger dated = Live(LoadLines(Lines{"a,b,5,2024-03-01,,0"}));
  ASSERT_TRUE(AddLine(dated, "b,a,5,1709251200500").ok());
  EXPECT_EQ(Describe(Merge(dated.version(), Context()).value())[1], "b>a 5 2024-03-01T00:00:00.5Z");
  LiveLedger counted = Live(LoadLines(Lines{"a,b,5,1700000000000,,0"}));
  ASSERT_TRUE(AddLine(counted, "b,a,5,2024-03-01").ok());
  EXPECT_EQ(Describe(Merge(counted.version(), Context()).value())[1], "b>a 5 1709251200000");
}

TEST(LiveLedger, GetsTimesFromItsFirstRowThatHasOne) {
  LiveLedger live = Live(Load("from,to\na,b\n").value());
  const CycleQuery query = {.min_length = 2, .window = "1d"};
  EXPECT_THAT(Checked(live.version(), "b,a,,2024-03-01", query),
              ElementsAre(HasSubstr("as the time")));
  ASSERT_TRUE(AddLine(live, "a,c,,2024-03-01").ok());
  EXPECT_THAT(Checked(live.version(), "c,a,,2024-03-02", query), ElementsAre("a,c"));
  EXPECT_THAT(Checked(live.version(), "b,a,,2024-03-02", query), ElementsAre());
}

// Each new account i is paid by 0, so that "i pays 0" closes a cycle from position i on.
TEST(LiveLedger, IsReadWhileItGrows) {
  constexpr uint64_t kRows = 3000;
  LiveLedger live = Live(LoadLines(Lines{"0,99999,5,0,,0"}));
  std::mutex mutex;
  LedgerVersion published = live.version();
  const std::jthread reader([&] {
    for (uint64_t seen = 0; seen < kRows;) {
      std::unique_lock lock(mutex);
      const LedgerVersion version = published;
      lock.unlock();
      seen = version.position;
      const CycleQuery query = {.min_length = 2, .window = "9999"};
      EXPECT_EQ(Checked(version, fmt::format("{},0,5,1", seen), query).size(), seen > 0 ? 1 : 0);
      EXPECT_EQ(Checked(version, fmt::format("{},0,5,1", seen + 1), query).size(), 0);
    }
  });
  for (uint64_t i = 1; i <= kRows; ++i) {
    EXPECT_TRUE(AddLine(live, fmt::format("0,{},5,{}", i, i)).ok());
    if (i % 700 == 0) MergeUpTo(live.version(), live);
    const std::lock_guard lock(mutex);
    published = live.version();
  }
}

}  // namespace
}  // namespace kith::transfers
