#include "tests/reference/social/queries.h"

#include <algorithm>
#include <map>
#include <utility>

namespace kith::social::reference {
namespace {

using Ids = std::set<uint32_t>;

std::vector<Link> Rows(const Links& links) {
  std::vector<Link> rows;
  for (const Buffer<Link>& piece : links) rows.insert(rows.end(), piece.begin(), piece.end());
  return rows;
}

Ids Named(const NameTable& names, std::string_view name) {
  Ids ids;
  for (uint32_t i = 0; i < names.size(); ++i) {
    if (names[i] == name) ids.insert(i);
  }
  return ids;
}

// Whatever links to one of `targets`.
Ids LinkingTo(const Links& links, const Ids& targets) {
  Ids ids;
  for (const Link row : Rows(links)) {
    if (targets.contains(row.to)) ids.insert(row.from);
  }
  return ids;
}

Graph Induced(Graph graph, const Ids& persons) {
  for (std::set<Person>& friends : graph) {
    std::erase_if(friends, [&](Person person) { return !persons.contains(person); });
  }
  return graph;
}

// Ties keep their order.
template <typename Entry, typename Before>
void KeepFirst(std::vector<Entry>& entries, size_t k, const Before& before) {
  std::stable_sort(entries.begin(), entries.end(), before);
  entries.resize(std::min(k, entries.size()));
}

CentralPerson Measure(const Graph& graph, Person person, size_t members) {
  CentralPerson result;
  for (const int64_t distance : Distances(graph, person)) {
    if (distance < 0) continue;
    ++result.reached;
    result.distance_sum += distance;
  }
  const double others = result.reached - 1;
  const double divisor = (members - 1) * result.distance_sum;
  result.closeness = divisor == 0 ? 0 : others * others / divisor;
  return result;
}

}  // namespace

Graph Friends(const Tables& tables, int64_t reply_threshold) {
  std::map<std::pair<Person, Person>, int64_t> replies;
  for (const Link row : Rows(tables.replies)) ++replies[{row.from, row.to}];
  Graph graph(tables.person_ids.size());
  for (const auto [a, b] : Rows(tables.knows)) {
    if (a != b && replies[{a, b}] > reply_threshold && replies[{b, a}] > reply_threshold) {
      graph[a].insert(b);
      graph[b].insert(a);
    }
  }
  return graph;
}

std::vector<int64_t> Distances(const Graph& graph, Person source) {
  std::vector<int64_t> distances(graph.size(), -1);
  distances[source] = 0;
  std::vector<Person> queue = {source};
  for (size_t i = 0; i < queue.size(); ++i) {
    for (const Person next : graph[queue[i]]) {
      if (distances[next] >= 0) continue;
      distances[next] = distances[queue[i]] + 1;
      queue.push_back(next);
    }
  }
  return distances;
}

CommunityResult LargestCommunities(const Tables& tables, const CommunityQuery& query) {
  const Graph friends = Friends(tables);
  CommunityResult result;
  for (Tag tag = 0; tag < tables.tag_names.size(); ++tag) {
    Ids fans = LinkingTo(tables.interests, {tag});
    std::erase_if(fans, [&](Person fan) { return tables.birthdays[fan] < query.born_on_or_after; });
    const Graph graph = Induced(friends, fans);
    uint32_t range = 0;
    for (const Person fan : fans) range = std::max(range, Measure(graph, fan, 1).reached);
    result.communities.push_back({std::string(tables.tag_names[tag]), range});
  }
  KeepFirst(result.communities, query.k, [](const Community& a, const Community& b) {
    return a.range != b.range ? a.range > b.range : a.tag < b.tag;
  });
  return result;
}

PairResult MostSimilarPairs(const Tables& tables, const PairQuery& query) {
  Ids places = Named(tables.place_names, query.place);
  for (size_t before = 0; before != places.size();) {
    before = places.size();
    places.merge(LinkingTo(tables.place_parents, places));
  }
  const Ids residents = LinkingTo(tables.person_places, places);
  std::vector<Ids> interests(tables.person_ids.size());
  for (const Link row : Rows(tables.interests)) interests[row.from].insert(row.to);

  const Graph friends = Friends(tables);
  PairResult result;
  for (const Person a : residents) {
    const std::vector<int64_t> distances = Distances(friends, a);
    for (const Person b : residents) {
      if (b <= a || distances[b] < 0 || distances[b] > query.max_hops) continue;
      uint32_t common = 0;
      for (const Tag tag : interests[a]) common += interests[b].count(tag);
      result.pairs.push_back({tables.person_ids[a], tables.person_ids[b], common});
    }
  }
  KeepFirst(result.pairs, query.k, [](const SimilarPair& a, const SimilarPair& b) {
    return a.common_interests > b.common_interests;
  });
  return result;
}

CentralityResult MostCentralPeople(const Tables& tables, const CentralityQuery& query) {
  const Ids forums = LinkingTo(tables.forum_tags, Named(tables.tag_names, query.tag));
  Ids members;
  for (const Link row : Rows(tables.forum_members)) {
    if (forums.contains(row.from)) members.insert(row.to);
  }
  const Graph graph = Induced(Friends(tables), members);
  CentralityResult result;
  result.members = members.size();
  for (const Person member : members) {
    result.people.push_back(Measure(graph, member, members.size()));
    result.people.back().id = tables.person_ids[member];
  }
  // On networks of this size, equal fractions round alike and unequal ones stay apart.
  KeepFirst(result.people, query.k, [](const CentralPerson& a, const CentralPerson& b) {
    return a.closeness > b.closeness;
  });
  return result;
}

}  // namespace kith::social::reference
