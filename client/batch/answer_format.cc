#include "client/batch/answer_format.h"

#include <absl/status/status.h>
#include <fmt/format.h>

#include "client/output/json.h"
#include "client/output/quoting.h"

namespace kith::client {
namespace {

using Interest = v1::RankInterestsResponse::Interest;
using Pair = v1::FindSimilarPairsResponse::Pair;
using CentralPerson = v1::RankCentralPeopleResponse::CentralPerson;

std::string ResultText(const Interest& interest) { return PlainText(interest.tag()); }
std::string ResultText(const Pair& pair) {
  return fmt::format("{}|{}", pair.first_person(), pair.second_person());
}
std::string ResultText(const CentralPerson& central) { return fmt::to_string(central.person()); }

// "A B C", or "A B C % CAPTION 1 2 3" with each result's `evidence`.
template <typename Result, typename Number>
std::string RankingText(const google::protobuf::RepeatedPtrField<Result>& results, bool explain,
                        std::string_view caption, Number (Result::*evidence)() const) {
  std::string text;
  for (const Result& result : results) {
    if (&result != &results[0]) text += ' ';
    text += ResultText(result);
  }
  if (explain && !results.empty()) {
    text.append(" % ").append(caption);
    for (const Result& result : results) text += fmt::format(" {}", (result.*evidence)());
  }
  return text += '\n';
}

std::string PathText(const v1::FindPathResponse& path, bool explain) {
  if (!explain) return fmt::to_string(path.hops()) + '\n';
  if (path.hops() < 0) return fmt::format("{} % no path\n", path.hops());
  return fmt::format("{} % path {}\n", path.hops(), fmt::join(path.path(), "-"));
}

JsonObject InterestJson(const Interest& interest) {
  return JsonObject().Add("tag", interest.tag()).Add("range", interest.range());
}

JsonObject PairJson(const Pair& pair) {
  return JsonObject()
      .Add("first_person", JsonId(pair.first_person()))
      .Add("second_person", JsonId(pair.second_person()))
      .Add("common_interests", pair.common_interests());
}

JsonObject CentralPersonJson(const CentralPerson& central) {
  return JsonObject()
      .Add("person", JsonId(central.person()))
      .Add("closeness", central.closeness())
      .Add("component_size", central.component_size())
      .Add("distance_sum", central.distance_sum());
}

JsonObject ErrorJson(const v1::Answer::Error& error) {
  return JsonObject()
      .Add("code", absl::StatusCodeToString(static_cast<absl::StatusCode>(error.code())))
      .Add("message", error.message());
}

}  // namespace

std::string AnswerText(const v1::Answer& answer, bool explain) {
  switch (answer.kind_case()) {
    case v1::Answer::kFindPath:
      return PathText(answer.find_path(), explain);
    case v1::Answer::kRankInterests:
      return RankingText(answer.rank_interests().interests(), explain, "component sizes",
                         &Interest::range);
    case v1::Answer::kFindSimilarPairs:
      return RankingText(answer.find_similar_pairs().pairs(), explain, "common interest counts",
                         &Pair::common_interests);
    case v1::Answer::kRankCentralPeople:
      return RankingText(answer.rank_central_people().people(), explain, "centrality values",
                         &CentralPerson::closeness);
    default:
      return "\n";
  }
}

std::string AnswerJson(const v1::Answer& answer, uint64_t line, std::string_view query) {
  JsonObject json;
  json.Add("line", line).Add("query", query);
  switch (answer.kind_case()) {
    case v1::Answer::kFindPath:
      json.Add("hops", answer.find_path().hops());
      return json.AddArray("path", answer.find_path().path(), JsonId).Line();
    case v1::Answer::kRankInterests:
      return json.AddArray("interests", answer.rank_interests().interests(), InterestJson).Line();
    case v1::Answer::kFindSimilarPairs:
      return json.AddArray("pairs", answer.find_similar_pairs().pairs(), PairJson).Line();
    case v1::Answer::kRankCentralPeople:
      json.Add("members", answer.rank_central_people().members());
      return json.AddArray("people", answer.rank_central_people().people(), CentralPersonJson)
          .Line();
    default:
      return json.Add("error", ErrorJson(answer.error())).Line();
  }
}

}  // namespace kith::client
