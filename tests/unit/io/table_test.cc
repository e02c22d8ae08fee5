#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <random>
#include <thread>

#include "core/io/limits.h"
#include "core/io/table/integers.h"
#include "core/status.h"
#include "tests/unit/configurations.h"
#include "tests/unit/io/whole_table.h"
#include "tests/unit/scratch_folder.h"

namespace kith::io {
namespace {

using reference::Records;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class TableTest : public ::testing::Test {
 protected:
  WholeTable Read(std::string_view text, const ReadOptions& options = {},
                  const ReadPlan& plan = {}) const {
    return ReadWholeTable(folder_.Write("t.csv", text), options, plan);
  }
  Records RowsOf(std::string_view text) const {
    const WholeTable table = Read(text);
    EXPECT_EQ(table.status, absl::OkStatus());
    return table.rows;
  }
  std::string ErrorOf(std::string_view text) const {
    return std::string(Message(Read(text).status));
  }
  TableReader Open(const std::string& path) const {
    return *TableReader::Open(
        path, {}, [](const Fields&) { return false; }, context_);
  }

  ScratchFolder folder_;
  Context context_;
};

std::string Repeat(std::string_view text, size_t count) {
  std::string repeated;
  for (size_t i = 0; i < count; ++i) repeated += text;
  return repeated;
}

std::string RandomTable(char separator, std::mt19937& random) {
  const std::vector<std::string> fields = {
      "7",    "1234567",    "x",        "é",          "",       " 5 ",    "a\"b",   "\"q\"",
      "\"\"", "\"a\"\"b\"", "\"a\nb\"", "\"a\r\nb\"", "\"open", "\"a\"b", " \"p\" "};
  const std::vector<std::string> line_ends = {"\n", "\n", "\r\n", "\r", "\n\n"};
  // Enough plain rows to settle the layout.
  std::string text =
      fmt::format("id{0}b{0}c\n", separator) + Repeat(fmt::format("1{0}2{0}3\n", separator), 100);
  for (int row = 0; row < 60; ++row) {
    const size_t count = random() % 8 == 0 ? random() % 5 : 3;
    for (size_t i = 0; i < count; ++i) {
      if (i > 0) text += separator;
      text += random() % 12 == 0 ? fmt::format("\"s{}t\"", separator)
                                 : fields[random() % (row % 2 == 0 ? 3 : fields.size())];
    }
    if (row < 59 || random() % 2 == 0) text += line_ends[random() % line_ends.size()];
  }
  return text;
}

// The rows of three fields after the header. Others that are not blank count as bad.
Records SoundRows(const std::string& text, char separator, uint64_t& bad_rows) {
  Records sound;
  for (auto [line, fields] : reference::SplitRecords(text, separator)) {
    const size_t count = fields.size();
    while (!fields.empty() && fields.back().empty()) fields.pop_back();
    if (line == 1 || fields.empty()) continue;
    if (count < 3 || fields.size() > 3) {
      ++bad_rows;
    } else {
      fields.resize(3);
      sound[line] = fields;
    }
  }
  return sound;
}

TEST_F(TableTest, AgreesWithTheReferenceWhereverBlocksEnd) {
  std::mt19937 random(1);
  ForEachConfiguration([&] {
    for (const char separator : std::string_view(",;\t| ,;\t| ")) {
      const std::string text = RandomTable(separator, random);
      uint64_t bad_rows = 0;
      const Records expected = SoundRows(text, separator, bad_rows);
      const WholeTable table =
          Read(text, {.skip_bad_rows = true}, {.block_bytes = size_t{3} << random() % 10});
      ASSERT_EQ(table.rows, expected) << text;
      ASSERT_EQ(table.report.bad_rows, bad_rows) << text;
    }
  });
}

// Found by fuzzing.
TEST_F(TableTest, CountsLoneCarriageReturnsOnBothSidesOfABlockEnd) {
  for (size_t bytes = 1; bytes < 10; ++bytes) {
    EXPECT_EQ(Read("1,2\r\r\r\r\r\n3,4\r", {}, {.block_bytes = bytes}).rows,
              (Records{{1, {"1", "2"}}, {6, {"3", "4"}}}));
  }
}

TEST_F(TableTest, ConvertsIntegersAsTheLibraryDoes) {
  std::mt19937_64 random(2);
  std::string text = "id,number\n";
  for (int row = 0; row < 3000; ++row) {
    // Long fields come in stretches, so that some runs have none.
    std::string field = std::to_string(random()).substr(0, random() % (row < 1000 ? 17 : 21));
    if (!field.empty() && random() % 5 == 0)
      field[random() % field.size()] = "0/:a .-"[random() % 7];
    text += fmt::format("{0},{0}{1}", field, row > 2000 && random() % 50 != 0 ? "\r\n" : "\n");
  }
  const std::string path = folder_.Write("t.csv", text);
  ForEachConfiguration([&] {
    std::atomic<int> converted = 0;
    const auto check = [&](const RowRun& run, size_t column) {
      Integers values;
      const bool complete = ConvertIntegers(run, column, values);
      EXPECT_EQ(complete, std::count(values.begin(), values.begin() + run.size, kDeclined) == 0);
      for (size_t row = 0; row < run.size; ++row) {
        EXPECT_EQ(IntegerAt(run, column, values, row), ParseInteger(run[row][column]));
        if (values[row] == kDeclined) continue;
        EXPECT_EQ(std::to_string(values[row]), run[row][column]);
        ++converted;
      }
    };
    LoadReport report;
    const auto read = [&](Rows& rows, int /*worker*/) {
      while (const std::optional<RowRun> run = rows.NextRun()) {
        check(*run, 0);
        check(*run, 1);
      }
    };
    EXPECT_TRUE(Open(path).Read(read, report).ok());
    EXPECT_GT(converted, 4000);
  });
}

TEST_F(TableTest, ReportsTheFirstBadRowsAtAnyThreadCount) {
  const std::string text =
      "id,memo\n" + Repeat("1,\"two\nlines\"\n", 500) + Repeat("short\n" + Repeat("1,x\n", 99), 9);
  ForEachConfiguration([&] {
    EXPECT_THAT(Message(Read(text, {}, {.block_bytes = 64}).status),
                HasSubstr("t.csv:1002: \"short\" has 1 field where 2 are expected"));
    const LoadReport report = Read(text, {.skip_bad_rows = true}, {.block_bytes = 64}).report;
    EXPECT_EQ(report.bad_rows, 9);
    EXPECT_THAT(report.first_bad_rows,
                ElementsAre(HasSubstr(":1002:"), HasSubstr(":1102:"), HasSubstr(":1202:"),
                            HasSubstr(":1302:"), HasSubstr(":1402:")));
  });
}

TEST_F(TableTest, TellsTheSeparatorFromWhatFieldsHold) {
  EXPECT_EQ(RowsOf("1;2;1,5\n")[1], Fields({"1", "2", "1,5"}));
  EXPECT_EQ(RowsOf("1 2 1,5\n3 4 2,5\n")[1], Fields({"1", "2", "1,5"}));
  EXPECT_EQ(RowsOf("1, 2, 5\n")[1], Fields({"1", "2", "5"}));
  EXPECT_EQ(RowsOf("  1   2  5 \n 10  20 50\n")[1], Fields({"1", "2", "5"}));
  EXPECT_EQ(RowsOf("Ann Lee,Bo Wu\nBo Wu,Cy Ng\n")[1], Fields({"Ann Lee", "Bo Wu"}));
  EXPECT_EQ(RowsOf("1|a, b; c d\n2|e, f; g h\n")[2], Fields({"2", "e, f; g h"}));
  EXPECT_EQ(RowsOf("\"a;b\",2\n\"c;d\",3\n")[2], Fields({"c;d", "3"}));
}

TEST_F(TableTest, SkipsTitlesCommentsBlankRowsAndRepeatedHeaders) {
  EXPECT_EQ(RowsOf("sep=;\nExport; March 2024\n\n# note\nid;n\n1;2\n;\n#more\nid;n\n3;4\n\x1A"),
            (Records{{6, {"1", "2"}}, {10, {"3", "4"}}}));
  EXPECT_EQ(RowsOf("Transfers of March 2024\n1,2\n3,4\n").size(), 2);
  EXPECT_EQ(RowsOf("Period;1.3.2024;31.3.2024\nid;a;b\n1;2;3\n").size(), 1);
  EXPECT_EQ(Read("# id\tn\n1\t2\n").layout.header, Fields({"id", "n"}));
  EXPECT_EQ(RowsOf("id,n,\n1,2,\n3,4\n").size(), 2);
}

TEST_F(TableTest, NeverTakesABadFirstRowForATitle) {
  for (const std::string first : {"1,2", "17", "1 2 5", "A;B;5", "ACC17", "1,2,3,4"}) {
    EXPECT_THAT(ErrorOf(first + "\n1,2,3\n4,5,6\n7,8,9\n"), HasSubstr("t.csv:1: ")) << first;
  }
  EXPECT_EQ(RowsOf("1,2,3\nid,b,c\n4,5,6\n").size(), 3);
}

TEST_F(TableTest, TellsCommentsFromValuesThatStartWithAHash) {
  const WholeTable commented = Read("1,2\n#3,4\n#5,6\n");
  EXPECT_EQ(commented.rows.size(), 1);
  EXPECT_THAT(commented.report.notes, ElementsAre(HasSubstr("commented out with #: 2")));
  EXPECT_EQ(RowsOf("#a,b\n1,2\n"), (Records{{2, {"1", "2"}}}));
  EXPECT_THAT(ErrorOf("1,2\n#REF!,4\n"), HasSubstr(":2: \"#REF!,4\""));
  EXPECT_EQ(RowsOf("#a,b\nb,c\nc,#a\n").size(), 3);
  EXPECT_EQ(RowsOf("id,n\n#1,5\n#2,6\n").size(), 2);
  EXPECT_EQ(RowsOf("a,b\n\"#c\",d\n").size(), 2);
  EXPECT_THAT(ErrorOf("a,b\nb,c\n#c,d\n"), HasSubstr(":3: \"#c,d\" could be a comment or data"));
}

TEST_F(TableTest, KeepsStrayQuotesAndNeverLetsThemSwallowRows) {
  EXPECT_EQ(
      RowsOf("id|name\n1|\"Odd_Al\"_Lee\n2|\"open\n3|12\"_single\n"),
      (Records{{2, {"1", "\"Odd_Al\"_Lee"}}, {3, {"2", "\"open"}}, {4, {"3", "12\"_single"}}}));
  EXPECT_THAT(ErrorOf("id,n\n1,\"a\n2,b\n3,c\"\n4,d\n"), HasSubstr("runs on over 3 lines"));
  EXPECT_EQ(RowsOf("id,n\n1,\"open\n" + Repeat("2,3456789\n", 250'000)).size(), 250'001);
}

TEST_F(TableTest, DecodesTextThatIsNotUtf8) {
  const WholeTable table = Read("id,n\nZo\xEB,\x80\nZoë,€\n");
  EXPECT_EQ(table.rows, (Records{{2, {"Zoë", "€"}}, {3, {"Zoë", "€"}}}));
  EXPECT_THAT(table.report.notes, ElementsAre(HasSubstr("Windows-1252")));
  EXPECT_THAT(ErrorOf("\xEF\xBB\xBFid,n\n1,\xEB\n"), HasSubstr(":2: \"\\xeb\" is not valid UTF-8"));
  EXPECT_THAT(ErrorOf("id,n\n1,Zoë\xFF\n"), HasSubstr("is not valid UTF-8"));
  EXPECT_THAT(ErrorOf("id,n\n1,\x8D\n"), HasSubstr("--encoding"));
  EXPECT_THAT(ErrorOf(std::string("id,n\n1,2\n3,") + '\0'), HasSubstr(":3: a zero byte"));
}

TEST_F(TableTest, RefusesEmptyFilesAndRowsPastTheLimit) {
  EXPECT_THAT(ErrorOf(" \r\n\n"), HasSubstr("t.csv: the file is empty"));
  EXPECT_THAT(ErrorOf(Repeat("1,", kMaxColumns) + "1\n"), HasSubstr("limit of 16384 columns"));
  const auto with_row_of = [](size_t bytes) {
    return "id,n\n1,2\n3," + std::string(bytes - 3, 'x') + "\n4,5\n";
  };
  EXPECT_EQ(RowsOf(with_row_of(kMaxRowBytes)).size(), 3);
  for (const size_t bytes : {kMaxRowBytes + 1, 3 * kMaxRowBytes}) {
    EXPECT_THAT(ErrorOf(with_row_of(bytes)), HasSubstr("t.csv:3: a line is longer than the limit"));
  }
  EXPECT_THAT(ErrorOf(std::string(3 * kMaxRowBytes, 'x')), HasSubstr("t.csv:1: a line is longer"));
}

TEST_F(TableTest, MentionsALastLineThatMayBeCutShort) {
  EXPECT_THAT(Read("1,2\n3,4").report.notes, ElementsAre(HasSubstr("no line end")));
  EXPECT_THAT(Read("1,2\r3,4\r").report.notes, ElementsAre());
}

TEST_F(TableTest, FailsIfTheFileIsTruncatedWhileItIsRead) {
  const std::string path = folder_.Write("t.csv", Repeat("1,2\n", 100'000));
  LoadReport report;
  const auto truncate = [&](Rows&, int) { std::filesystem::resize_file(path, 300'000); };
  EXPECT_THAT(Message(Open(path).Read(truncate, report, {.workers = 1})),
              HasSubstr("t.csv: was truncated while it was read"));
}

TEST_F(TableTest, ReadsAPipeAndStopsWaitingForOneWhenCancelled) {
  const std::string path = folder_.path() + "/pipe";
  ASSERT_EQ(mkfifo(path.c_str(), S_IRWXU), 0);
  std::thread writer([&] { std::ofstream(path) << Repeat("1,2\n", 50'000); });
  EXPECT_EQ(ReadWholeTable(path).rows.size(), 50'000);
  writer.join();

  const std::jthread canceller([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    context_.Cancel();
  });
  EXPECT_TRUE(absl::IsCancelled(OpenText(path, "", kMaxTableBytes, context_).status()));
}

}  // namespace
}  // namespace kith::io
