// Friendships and replies are both grouped by the lower of their two persons. One visit to that
// person then drops repeated friendships and counts the replies in both directions, with no hash
// table and no search.
#include "core/social/friendships.h"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "core/exec/parallel.h"
#include "core/social/common/parallel_lists.h"

namespace kith::social {
namespace {

constexpr size_t kPersonsPerPiece = 1024;

struct ConversationRow {
  Person from;
  Conversation to;
};

// Counts the replies between one person and each of their higher friends.
class ReplyTally {
 public:
  // Appends each friendship of `person` in both directions. `higher_friends` is ascending, and may
  // have repeats. Each of `replies` is twice the other person, plus 1 if they wrote it.
  void Add(Person person, std::span<const Person> higher_friends, std::span<const uint32_t> replies,
           Buffer<Link>& friends, Buffer<ConversationRow>& conversations) {
    distinct_.clear();
    for (const Person other : higher_friends) {
      if (other == person || slots_[other] != kStranger) continue;
      distinct_.push_back(other);
      slots_[other] = distinct_.size();
    }
    counts_.assign(2 * (distinct_.size() + 1), 0);
    for (const uint32_t reply : replies) ++counts_[2 * slots_[reply / 2] + reply % 2];

    size_t friend_rows = friends.size();
    size_t conversation_rows = conversations.size();
    friends.resize(friend_rows + 2 * distinct_.size());
    conversations.resize(conversation_rows + 2 * distinct_.size());
    for (const Person other : distinct_) {
      const size_t slot = std::exchange(slots_[other], kStranger);
      const uint32_t reply_count = std::min(counts_[2 * slot], counts_[2 * slot + 1]);
      friends[friend_rows++] = {person, other};
      friends[friend_rows++] = {other, person};
      conversations[conversation_rows] = {person, MakeConversation(other, reply_count)};
      conversations[conversation_rows + 1] = {other, MakeConversation(person, reply_count)};
      conversation_rows += reply_count > 0 ? 2 : 0;
    }
    conversations.resize(conversation_rows);
  }

  void Prepare(size_t persons) { slots_.resize(persons, kStranger); }

 private:
  static constexpr uint32_t kStranger = 0;

  Buffer<uint32_t> slots_;  // For each person, their place in `distinct_` counted from 1.
  std::vector<Person> distinct_;
  std::vector<uint32_t> counts_;  // Two for each slot.
};

template <typename Value, typename Order>
void SortLists(Adjacency<Value>& lists, Order order, Context& context) {
  ParallelRanges(lists.size(), kPersonsPerPiece, [&](size_t begin, size_t end, int /*worker*/) {
    const hwy::Sorter sort;
    for (size_t key = begin; key < end && !context.cancelled(); ++key) {
      if (lists.degree(key) > 1) sort(lists[key].data(), lists.degree(key), order);
    }
  });
}

}  // namespace

Friendships BuildFriendships(size_t persons, Links knows, Links replies, Context& context) {
  Adjacency<> replies_with_higher = GroupRows(std::move(replies), persons, context, [](Link row) {
    return Link{std::min(row.from, row.to),
                2 * std::max(row.from, row.to) + (row.from > row.to ? 1 : 0)};
  });
  Adjacency<Person> higher_friends = GroupRows(std::move(knows), persons, context, [](Link row) {
    return Link{std::min(row.from, row.to), std::max(row.from, row.to)};
  });
  SortLists(higher_friends, hwy::SortAscending(), context);

  // The rows come out by lower and then higher person, so grouping leaves the friends ascending.
  Links friend_rows((persons + kPersonsPerPiece - 1) / kPersonsPerPiece);
  std::vector<Buffer<ConversationRow>> conversation_rows(friend_rows.size());
  std::vector<ReplyTally> tallies(WorkerCount());
  ParallelRanges(persons, kPersonsPerPiece, [&](size_t begin, size_t end, int worker) {
    tallies[worker].Prepare(persons);
    for (Person person = begin; person < end && !context.cancelled(); ++person) {
      tallies[worker].Add(person, higher_friends[person], replies_with_higher[person],
                          friend_rows[begin / kPersonsPerPiece],
                          conversation_rows[begin / kPersonsPerPiece]);
    }
  });
  replies_with_higher = {};
  higher_friends = {};

  Friendships friendships;
  friendships.friends = GroupRows(std::move(friend_rows), persons, context);
  friendships.conversations = GroupRows(std::move(conversation_rows), persons, context);
  SortLists(friendships.conversations, hwy::SortDescending(), context);
  return friendships;
}

}  // namespace kith::social
