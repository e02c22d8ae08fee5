// A tag's range falls in steps as the date moves forward and older persons drop out. All the steps
// of all tags are found once, at load.
#pragma once

#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/social/tables.h"

namespace kith::social {

struct DateSpan {
  int32_t first;
  int32_t last;

  bool Contains(int32_t date) const { return first <= date && date <= last; }
};

struct RangeStep {
  DateSpan dates;
  Tag tag;
  uint32_t range;
};

struct RangeSteps {
  static constexpr size_t kBlockSize = 32;

  // By descending range and then by name. Each date lies in exactly one step of each tag.
  Buffer<RangeStep> steps;
  // For each block of steps, the least span that covers them all.
  Buffer<DateSpan> blocks;
};

// Reads each person's friends once for each of their interests.
RangeSteps BuildRangeSteps(const Adjacency<Person>& friends, const Adjacency<Tag>& interests,
                           std::span<const int32_t> birthdays, std::span<const Tag> tags_by_name,
                           Context& context);

}  // namespace kith::social
