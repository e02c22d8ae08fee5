// Bidirectional breadth-first search: a ball grows around each of the two persons, always the one
// whose next step reads fewer friendships. The balls stay disjoint, so the first friendship found
// between them joins their rims and lies on a shortest path.
#include "core/social/paths/shortest_path.h"

#include <algorithm>

#include "core/social/paths/ball.h"
#include "core/status.h"

namespace kith::social {
namespace {

absl::StatusOr<Person> FindPerson(const Network& network, uint64_t id) {
  std::span<const uint64_t> ids = network.person_ids;
  if (id < ids.size() && ids[id] == id) return id;
  // Halving without a branch: the processor could predict none of them.
  while (ids.size() > 1) {
    const size_t half = ids.size() / 2;
    ids = ids.subspan(ids[half] <= id ? half : 0, ids.size() - half);
  }
  if (ids.empty() || ids[0] != id) return NotFound("there is no person with id {}", id);
  return ids.data() - network.person_ids.data();
}

template <typename Graph>
bool IsCheaper(const Graph& graph, const Ball& ball, const Ball& other) {
  // The shorter rim is added up in full, and the longer only until it has lost.
  if (ball.rim().size() > other.rim().size()) return !IsCheaper(graph, other, ball);
  const uint64_t cost = ball.StepCost(graph);
  return cost < other.StepCost(graph, cost);
}

template <typename Graph>
std::vector<Person> Search(const Graph& graph, Person from, Person to, const Context& context) {
  thread_local Ball forward;
  thread_local Ball backward;
  forward.Start(from, graph.lists.size());
  backward.Start(to, graph.lists.size());

  std::vector<Person> path;
  while (!forward.rim().empty() && !backward.rim().empty() && !context.cancelled()) {
    const bool forwards = IsCheaper(graph, forward, backward);
    Ball& near = forwards ? forward : backward;
    if (const auto bridge = near.FindBridge(graph, forwards ? backward : forward, context)) {
      path.reserve(forward.radius() + backward.radius() + 2);
      forward.AppendPathToCentre(forwards ? bridge->inside : bridge->outside, path);
      std::reverse(path.begin(), path.end());
      backward.AppendPathToCentre(forwards ? bridge->outside : bridge->inside, path);
      break;
    }
    near.Grow(graph, context);
  }
  return path;
}

std::vector<Person> FindPath(const Network& network, Person from, Person to,
                             int64_t reply_threshold, const Context& context) {
  if (from == to) return {from};
  if (network.components.labels[from] != network.components.labels[to]) return {};
  if (reply_threshold < 0) return Search(AllFriends{network.friends}, from, to, context);
  return Search(FriendsWhoReply{network.conversations, reply_threshold}, from, to, context);
}

}  // namespace

absl::StatusOr<PathResult> ShortestPath(const Network& network, const PathQuery& query,
                                        Context& context) {
  if (query.reply_threshold < -1) {
    return InvalidArgument("the reply threshold must be -1 or more, not {}", query.reply_threshold);
  }
  KITH_RETURN_IF_ERROR(query.reply_threshold < 0 ? network.availability.paths
                                                 : network.availability.paths_by_reply);
  KITH_ASSIGN_OR_RETURN(const Person from, FindPerson(network, query.from_id));
  KITH_ASSIGN_OR_RETURN(const Person to, FindPerson(network, query.to_id));
  const std::vector<Person> path = FindPath(network, from, to, query.reply_threshold, context);
  KITH_RETURN_IF_ERROR(context.status());

  PathResult result;
  result.person_ids.reserve(path.size());
  for (const Person person : path) result.person_ids.push_back(network.person_ids[person]);
  return result;
}

}  // namespace kith::social
