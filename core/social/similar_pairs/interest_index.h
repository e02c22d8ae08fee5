#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/exec/buffer.h"
#include "core/graph/adjacency.h"
#include "core/social/tables.h"

namespace kith::social {

struct Match {
  Person person;
  uint32_t common_interests;
};

// Finds, for each of a list of persons, the later ones who share enough interests with them.
//
// Whoever shares `needed` of a person's interests shares one that is not among any `needed - 1` of
// them. So the lists of that many of the most popular ones, which hold most of the entries, are
// never read (prefix filtering: Chaudhuri et al., "A Primitive Operator for Similarity Joins").
// Their part of the count comes from a bit mask. Thread-safe.
class InterestIndex {
 public:
  // A search from one person.
  struct Probe {
    uint32_t position = 0;
    uint32_t needed = 0;
    uint64_t skipped = 0;  // A mask of popular tags.
    uint64_t cost = 0;     // At most so many entries are read.
  };

  // `persons` is ascending. It and `interests` must outlive this.
  InterestIndex(std::span<const Person> persons, const Adjacency<Tag>& interests, size_t tags);

  // Prepares a search from the person at `position`.
  Probe Plan(uint32_t position, uint32_t needed) const;
  // Appends the later persons who share at least `probe.needed` interests, in no order.
  void FindMatches(const Probe& probe, std::vector<Match>& matches) const;

 private:
  // Calls `visit(position)` for each later person in each list that is not skipped.
  template <typename Visit>
  void ForEachEntry(const Probe& probe, const Visit& visit) const;

  std::span<const Person> persons_;
  const Adjacency<Tag>& interests_;
  Adjacency<> fans_;           // For each tag, descending positions in `persons_`.
  Buffer<uint64_t> tag_bits_;  // Bit 0 for the most popular tag, and so on; 0 past the 64th.
  Buffer<uint64_t> popular_;   // For each position, the bits of its tags.
};

}  // namespace kith::social
