#include "core/social/central_people/subgraph.h"

#include "core/social/common/parallel_lists.h"
#include "core/social/common/person_positions.h"
#include "core/social/common/person_set.h"
#include "core/social/common/prefetch.h"

namespace kith::social {
namespace {

Buffer<Person> FindMembers(const Network& network, std::span<const Tag> tags, Context& context) {
  PersonSet members(network.person_ids.size());
  for (const Tag tag : tags) {
    const std::span<const Forum> forums = network.tag_forums[tag];
    for (size_t i = 0; i < forums.size() && !context.cancelled(); ++i) {
      PrefetchLists(network.forum_members, forums, i);
      for (const Person person : network.forum_members[forums[i]]) members.Insert(person);
    }
  }
  return members.Ascending();
}

}  // namespace

Subgraph ForumSubgraph(const Network& network, std::span<const Tag> tags, Context& context) {
  Subgraph subgraph;
  subgraph.persons = FindMembers(network, tags, context);
  const PersonPositions members(subgraph.persons, network.person_ids.size());
  const auto append_friends = [&](Member member, Buffer<Member>& kept) {
    PrefetchLists(network.friends, subgraph.persons, member);
    const std::span<const Person> friends = network.friends[subgraph.persons[member]];
    size_t size = kept.size();
    kept.resize(size + friends.size());
    for (const Person person : friends) {
      const Member position = members[person];
      kept[size] = position;
      size += position != PersonPositions::kAbsent ? 1 : 0;
    }
    kept.resize(size);
  };
  subgraph.friends = CollectLists<Member>(subgraph.persons.size(), 1024, context, append_friends);
  return subgraph;
}

}  // namespace kith::social
