#include "server/handlers/social.h"

#include "core/io/dates.h"
#include "core/io/escape.h"
#include "core/social/central_people/central_people.h"
#include "core/social/communities/largest_communities.h"
#include "core/social/paths/shortest_path.h"
#include "core/social/similar_pairs/similar_pairs.h"
#include "core/status.h"
#include "server/api_limits.h"

namespace kith::server {
namespace {

absl::Status CheckSize(const google::protobuf::Message& response, std::string_view remedy) {
  const size_t bytes = response.ByteSizeLong();
  if (bytes <= kMostAnswerBytes) return absl::OkStatus();
  return ResourceExhausted("the answer would take {} bytes, and the limit is {}; {}", bytes,
                           kMostAnswerBytes, remedy);
}

constexpr std::string_view kAskForFewer = "ask for a smaller k";

}  // namespace

absl::Status Answer(const social::Network& network, const v1::FindPathRequest& request,
                    Context& context, v1::FindPathResponse& response) {
  const social::PathQuery query{.from_id = request.from_person(),
                                .to_id = request.to_person(),
                                .reply_threshold = int64_t{request.min_replies()} - 1};
  KITH_ASSIGN_OR_RETURN(const social::PathResult result, ShortestPath(network, query, context));
  response.set_hops(static_cast<int32_t>(result.hops()));
  if (request.hops_only()) return absl::OkStatus();
  response.mutable_path()->Add(result.person_ids.begin(), result.person_ids.end());
  return CheckSize(response, "ask for hops_only");
}

absl::Status Answer(const social::Network& network, const v1::RankInterestsRequest& request,
                    Context& context, v1::RankInterestsResponse& response) {
  const std::optional<int32_t> day = io::ParseDate(request.born_on_or_after());
  if (!day) {
    return InvalidArgument("{} is not a date of the form YYYY-MM-DD",
                           io::Quote(request.born_on_or_after()));
  }
  KITH_ASSIGN_OR_RETURN(const social::CommunityResult result,
                        LargestCommunities(network, {request.k(), *day}, context));
  for (const social::Community& community : result.communities) {
    auto& interest = *response.add_interests();
    interest.set_tag(community.tag);
    interest.set_range(community.range);
  }
  return CheckSize(response, kAskForFewer);
}

absl::Status Answer(const social::Network& network, const v1::FindSimilarPairsRequest& request,
                    Context& context, v1::FindSimilarPairsResponse& response) {
  const social::PairQuery query{
      .k = request.k(), .max_hops = request.max_hops(), .place = request.place()};
  KITH_ASSIGN_OR_RETURN(const social::PairResult result, MostSimilarPairs(network, query, context));
  for (const social::SimilarPair& found : result.pairs) {
    auto& pair = *response.add_pairs();
    pair.set_first_person(found.lower_id);
    pair.set_second_person(found.higher_id);
    pair.set_common_interests(found.common_interests);
  }
  return CheckSize(response, kAskForFewer);
}

absl::Status Answer(const social::Network& network, const v1::RankCentralPeopleRequest& request,
                    Context& context, v1::RankCentralPeopleResponse& response) {
  KITH_ASSIGN_OR_RETURN(const social::CentralityResult result,
                        MostCentralPeople(network, {request.k(), request.tag()}, context));
  response.set_members(result.members);
  for (const social::CentralPerson& found : result.people) {
    auto& person = *response.add_people();
    person.set_person(found.id);
    person.set_closeness(found.closeness);
    person.set_component_size(found.reached);
    person.set_distance_sum(found.distance_sum);
  }
  return CheckSize(response, kAskForFewer);
}

absl::Status Answer(const social::Network& network, const v1::Query& query, Context& context,
                    v1::Answer& answer) {
  switch (query.kind_case()) {
    case v1::Query::kFindPath:
      return Answer(network, query.find_path(), context, *answer.mutable_find_path());
    case v1::Query::kRankInterests:
      return Answer(network, query.rank_interests(), context, *answer.mutable_rank_interests());
    case v1::Query::kFindSimilarPairs:
      return Answer(network, query.find_similar_pairs(), context,
                    *answer.mutable_find_similar_pairs());
    case v1::Query::kRankCentralPeople:
      return Answer(network, query.rank_central_people(), context,
                    *answer.mutable_rank_central_people());
    case v1::Query::KIND_NOT_SET:
      break;
  }
  return InvalidArgument("the query is empty, or of a kind that this server does not know");
}

}  // namespace kith::server
