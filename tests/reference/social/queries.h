// The four social queries, straight from their definitions. The arguments must be valid.
#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "core/social/central_people/central_people.h"
#include "core/social/communities/largest_communities.h"
#include "core/social/paths/shortest_path.h"
#include "core/social/similar_pairs/similar_pairs.h"
#include "core/social/tables.h"

namespace kith::social::reference {

using Graph = std::vector<std::set<Person>>;

// The friendships in which each wrote more than `reply_threshold` replies to the other.
Graph Friends(const Tables& tables, int64_t reply_threshold = -1);

// The hops from `source` to each person, or -1.
std::vector<int64_t> Distances(const Graph& graph, Person source);

CommunityResult LargestCommunities(const Tables& tables, const CommunityQuery& query);
PairResult MostSimilarPairs(const Tables& tables, const PairQuery& query);
CentralityResult MostCentralPeople(const Tables& tables, const CentralityQuery& query);

}  // namespace kith::social::reference
