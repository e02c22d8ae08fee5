// Each relation is hashed as the sum of its pairs' hashes, which no order changes. Tags, places and
// forums are numbered as they were read, so their names and tags stand in for their numbers.
#include "core/social/fingerprint.h"

#include <atomic>
#include <vector>

#include "core/exec/parallel.h"

namespace kith::social {
namespace {

uint64_t Combine(uint64_t first, uint64_t second) {
  uint64_t hash = (first + 1) * 0x9E3779B97F4A7C15 + second;
  hash = (hash ^ hash >> 30) * 0xBF58476D1CE4E5B9;
  hash = (hash ^ hash >> 27) * 0x94D049BB133111EB;
  return hash ^ hash >> 31;
}

std::vector<uint64_t> HashNames(const NameIndex& names) {
  std::vector<uint64_t> hashes(names.size(), 0);
  for (uint32_t i = 0; i < names.size(); ++i) {
    for (const unsigned char byte : names[i]) hashes[i] = Combine(hashes[i], byte);
  }
  return hashes;
}

// Stands in for a table of hashes where the number itself identifies the thing.
struct ByNumber {
  uint64_t operator[](uint64_t number) const { return number; }
};

template <typename Value, typename KeyHashes, typename ValueHashes>
uint64_t HashLists(const Adjacency<Value>& lists, const KeyHashes& keys,
                   const ValueHashes& values) {
  std::atomic<uint64_t> total = 0;
  ParallelRanges(lists.size(), 4096, [&](size_t begin, size_t end, int /*worker*/) {
    uint64_t sum = 0;
    for (size_t key = begin; key < end; ++key) {
      for (const Value value : lists[key]) sum += Combine(keys[key], values[value]);
    }
    total += sum;
  });
  return total;
}

}  // namespace

uint64_t Fingerprint(const Network& network, std::span<const int32_t> birthdays) {
  const std::vector<uint64_t> tags = HashNames(network.tags);
  const std::vector<uint64_t> places = HashNames(network.places);
  std::vector<uint64_t> forums(network.forum_members.size(), 0);
  for (Tag tag = 0; tag < tags.size(); ++tag) {
    for (const Forum forum : network.tag_forums[tag]) forums[forum] += tags[tag];
  }

  uint64_t hash = 0;
  for (const uint64_t id : network.person_ids) hash = Combine(hash, id);
  for (const int32_t birthday : birthdays) hash = Combine(hash, birthday);
  for (const Tag tag : network.tags.in_order()) hash = Combine(hash, tags[tag]);
  for (const Place place : network.places.in_order()) hash = Combine(hash, places[place]);
  for (const uint64_t relation : {HashLists(network.friends, ByNumber(), ByNumber()),
                                  HashLists(network.conversations, ByNumber(), ByNumber()),
                                  HashLists(network.interests, ByNumber(), tags),
                                  HashLists(network.forum_members, forums, ByNumber()),
                                  HashLists(network.place_children, places, places),
                                  HashLists(network.place_persons, places, ByNumber())}) {
    hash = Combine(hash, relation);
  }
  return hash;
}

}  // namespace kith::social
