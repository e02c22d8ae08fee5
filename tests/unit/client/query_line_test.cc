#include "client/batch/query_line.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "core/status.h"

namespace kith::client {
namespace {

using ::testing::HasSubstr;

// The query in protobuf's text format, or the error's message.
std::string Parse(std::string_view line) {
  const absl::StatusOr<v1::Query> query = ParseQueryLine(line);
  if (query.ok()) return query->ShortDebugString();
  EXPECT_EQ(query.status().code(), absl::StatusCode::kInvalidArgument);
  return std::string(Message(query.status()));
}

std::string TagOf(std::string_view line) {
  const absl::StatusOr<v1::Query> query = ParseQueryLine(line);
  return query.ok() ? query->rank_central_people().tag() : query.status().ToString();
}

TEST(QueryLine, ReadsEachKind) {
  EXPECT_EQ(Parse("query1(18446744073709551615, 7, 2)"),
            "find_path { from_person: 18446744073709551615 to_person: 7 min_replies: 3 }");
  EXPECT_EQ(Parse("query2(3, 1990-02-01)"),
            R"(rank_interests { k: 3 born_on_or_after: "1990-02-01" })");
  EXPECT_EQ(Parse("query3(5, 2, Asia)"),
            R"(find_similar_pairs { k: 5 max_hops: 2 place: "Asia" })");
  EXPECT_EQ(Parse("query4(4, Chess)"), R"(rank_central_people { k: 4 tag: "Chess" })");
}

TEST(QueryLine, TurnsMoreThanIntoAtLeast) {
  EXPECT_EQ(ParseQueryLine("query1(1, 2, -1)")->find_path().min_replies(), 0);
  EXPECT_EQ(ParseQueryLine("query1(1, 2, 0)")->find_path().min_replies(), 1);
  EXPECT_EQ(ParseQueryLine("query1(1, 2, 4294967295)")->find_path().min_replies(), 4294967295);
  EXPECT_EQ(ParseQueryLine("query1(1, 2, 9223372036854775807)")->find_path().min_replies(),
            4294967295);
}

TEST(QueryLine, ToleratesSpacingCaseAndComments) {
  for (const char* line :
       {"query1(1,2,3)", "  QUERY1 ( 1 ,\t2 , 3 )  ", "Query 1(1, 2, 3);", "query1(01, 002, 3)",
        "\uFEFFquery1(1,\u00A02, 3)", "query1(1, 2, 3) # Ada (1)", "query1(1, 2, 3); // note"}) {
    EXPECT_EQ(Parse(line), Parse("query1(1, 2, 3)")) << line;
  }
}

TEST(QueryLine, KeepsNamesWhole) {
  for (const std::string name : {"Washington,_D.C.", "Help!_(song)", "(I_Can't)_Stop", "C#",
                                 "Chloé", "Take (2) #1", ":-)", ":-(", "\"Heroes\"", "Two Words"}) {
    EXPECT_EQ(TagOf("query4(3, " + name + ")"), name);
    EXPECT_EQ(TagOf("query4(3, " + name + ")  # a comment"), name);
  }
  EXPECT_EQ(TagOf("query4(3, Help!_(song)) # see (this)"), "Help!_(song)");
}

TEST(QueryLine, KnowsLinesWithoutAQuery) {
  for (const char* line : {"", " \t", "# query1(1, 2, 3)", "  // note"}) {
    EXPECT_TRUE(HoldsNoQuery(line)) << line;
  }
  EXPECT_FALSE(HoldsNoQuery("query1(1, 2, 3) # note"));
}

TEST(QueryLine, NamesTheCauseOfAnError) {
  EXPECT_THAT(Parse("query9(1)"), HasSubstr(R"x(query4(...), not "query9(1)")x"));
  EXPECT_THAT(Parse("query1"), HasSubstr("expected query1(...)"));
  EXPECT_THAT(Parse("query4(3, Ches"), HasSubstr("must end with \")\""));
  EXPECT_THAT(Parse("query1(1, 2, 3) extra"), HasSubstr("must end with \")\""));
  EXPECT_EQ(Parse("query1(1, 2)"), "query1(p1, p2, x): too few arguments");
  EXPECT_EQ(Parse("query1(1, 2, 3, 4)"), "query1(p1, p2, x): too many arguments");
  EXPECT_THAT(Parse("query1(-1, 2, 3)"), HasSubstr("p1 must be a whole number without a sign"));
  EXPECT_THAT(Parse("query1(1, 2, -2)"), HasSubstr("x must be -1 or more"));
  EXPECT_THAT(Parse("query1(1, 18446744073709551616, 0)"), HasSubstr("p2 is out of range"));
  EXPECT_THAT(Parse("query2(2.5, 1990-01-01)"), HasSubstr("k must be a whole number, not \"2.5\""));
  EXPECT_THAT(Parse("query3(4294967297, 1, Asia)"), HasSubstr("k is out of range"));
  EXPECT_THAT(Parse("query3(1, , Asia)"), HasSubstr("h must be a whole number"));
  EXPECT_THAT(Parse("query4(3, )"), HasSubstr("the tag is missing"));
  EXPECT_THAT(Parse("query4(3, " + std::string(kLongestQueryLine, 'a') + ")"),
              HasSubstr("longer than the limit"));
}

}  // namespace
}  // namespace kith::client
