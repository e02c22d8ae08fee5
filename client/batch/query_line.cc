#include "client/batch/query_line.h"

#include <strings.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <limits>
#include <string>

#include "core/io/escape.h"
#include "core/io/utf8.h"
#include "core/status.h"

namespace kith::client {
namespace {

using io::Trim;

constexpr size_t kNowhere = std::string_view::npos;

// Whether `text` may follow a query.
bool IsLineEnd(std::string_view text) {
  text = Trim(text);
  return HoldsNoQuery(text.starts_with(';') ? text.substr(1) : text);
}

// The ")" that ends the arguments, given the text after their "(". Both a name and a comment may
// hold parentheses, so it is the first that can end the line and leaves none open, or else the
// first that can end the line.
size_t FindClosing(std::string_view text) {
  size_t unbalanced = kNowhere;
  int open = 1;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '(') ++open;
    if (text[i] != ')') continue;
    --open;
    if (!IsLineEnd(text.substr(i + 1))) continue;
    if (open <= 0) return i;
    unbalanced = std::min(unbalanced, i);
  }
  return unbalanced;
}

// Hands out a query's arguments from left to right, and keeps the first error.
class Arguments {
 public:
  Arguments(std::string_view text, std::string_view form) : rest_(text), form_(form) {}

  // The text up to the next comma, as a number.
  template <typename Number>
  Number Next(std::string_view name) {
    const size_t comma = rest_.find(',');
    if (comma == kNowhere) {
      Fail("too few arguments");
      return 0;
    }
    const std::string_view text = Trim(rest_.substr(0, comma));
    rest_.remove_prefix(comma + 1);
    return ToNumber<Number>(name, text);
  }

  // All that is left.
  std::string_view Last(std::string_view name) {
    const std::string_view text = Trim(rest_);
    if (text.empty()) Fail(fmt::format("{} is missing", name));
    return text;
  }

  // The same, for what cannot hold a comma.
  std::string_view LastWord(std::string_view name) {
    if (rest_.find(',') != kNowhere) Fail("too many arguments");
    return Last(name);
  }

  template <typename Number>
  Number ToNumber(std::string_view name, std::string_view text) {
    Number number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error == std::errc::result_out_of_range) {
      Fail(fmt::format("{} is out of range: {}", name, io::Quote(text)));
    } else if (error != std::errc() || end != text.data() + text.size()) {
      Fail(fmt::format("{} must be a whole number{}, not {}", name,
                       std::is_signed_v<Number> ? "" : " without a sign", io::Quote(text)));
    }
    return number;
  }

  void Fail(std::string_view cause) {
    if (status_.ok()) status_ = InvalidArgument("{}: {}", form_, cause);
  }
  const absl::Status& status() const { return status_; }

 private:
  std::string_view rest_;
  std::string_view form_;
  absl::Status status_;
};

void ParseFindPath(Arguments& arguments, v1::Query& query) {
  v1::FindPathRequest& request = *query.mutable_find_path();
  request.set_from_person(arguments.Next<uint64_t>("p1"));
  request.set_to_person(arguments.Next<uint64_t>("p2"));
  const auto more_than = arguments.ToNumber<int64_t>("x", arguments.LastWord("x"));
  if (more_than < -1) arguments.Fail(fmt::format("x must be -1 or more, not {}", more_than));
  // No friendship has as many replies as the field can count.
  request.set_min_replies(std::min<int64_t>(more_than, std::numeric_limits<uint32_t>::max() - 1) +
                          1);
}

void ParseRankInterests(Arguments& arguments, v1::Query& query) {
  v1::RankInterestsRequest& request = *query.mutable_rank_interests();
  request.set_k(arguments.Next<int32_t>("k"));
  request.set_born_on_or_after(std::string(arguments.LastWord("the date")));
}

void ParseFindSimilarPairs(Arguments& arguments, v1::Query& query) {
  v1::FindSimilarPairsRequest& request = *query.mutable_find_similar_pairs();
  request.set_k(arguments.Next<int32_t>("k"));
  request.set_max_hops(arguments.Next<int32_t>("h"));
  request.set_place(std::string(arguments.Last("the place")));
}

void ParseRankCentralPeople(Arguments& arguments, v1::Query& query) {
  v1::RankCentralPeopleRequest& request = *query.mutable_rank_central_people();
  request.set_k(arguments.Next<int32_t>("k"));
  request.set_tag(std::string(arguments.Last("the tag")));
}

struct QueryKind {
  std::string_view form;
  void (*parse)(Arguments&, v1::Query&);
};

constexpr std::array<QueryKind, 4> kKinds = {{{"query1(p1, p2, x)", ParseFindPath},
                                              {"query2(k, YYYY-MM-DD)", ParseRankInterests},
                                              {"query3(k, h, place)", ParseFindSimilarPairs},
                                              {"query4(k, tag)", ParseRankCentralPeople}}};

// The kind that `word` names, or null.
const QueryKind* FindKind(std::string_view word) {
  constexpr std::string_view kQuery = "query";
  if (word.size() <= kQuery.size() || strncasecmp(word.data(), kQuery.data(), kQuery.size()) != 0) {
    return nullptr;
  }
  const std::string_view digit = Trim(word.substr(kQuery.size()));
  return digit.size() == 1 && digit[0] >= '1' && digit[0] <= '4' ? &kKinds[digit[0] - '1']
                                                                 : nullptr;
}

}  // namespace

bool HoldsNoQuery(std::string_view line) {
  line = Trim(line);
  return line.empty() || line.starts_with('#') || line.starts_with("//");
}

absl::StatusOr<v1::Query> ParseQueryLine(std::string_view line) {
  if (line.size() > kLongestQueryLine) {
    return InvalidArgument("the line is longer than the limit of {} bytes", kLongestQueryLine);
  }
  line = Trim(line);
  const size_t opening = line.find('(');
  const QueryKind* kind = FindKind(Trim(line.substr(0, opening)));
  if (kind == nullptr || opening == kNowhere) {
    return InvalidArgument("expected query1(...) to query4(...), not {}", io::Quote(line));
  }
  const std::string_view rest = line.substr(opening + 1);
  const size_t closing = FindClosing(rest);
  if (closing == kNowhere) return InvalidArgument("{}: the query must end with \")\"", kind->form);

  Arguments arguments(rest.substr(0, closing), kind->form);
  v1::Query query;
  kind->parse(arguments, query);
  KITH_RETURN_IF_ERROR(arguments.status());
  return query;
}

}  // namespace kith::client
