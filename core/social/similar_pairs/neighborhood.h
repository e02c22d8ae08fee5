#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/exec/context.h"
#include "core/social/network.h"
#include "core/social/paths/ball.h"

namespace kith::social {

// Who is within a number of hops of one person. Explores only as much as the questions need: a few
// cost a bidirectional search each, and any number cost about one search of the whole
// neighbourhood. Borrows its thread's scratch space, so a thread may hold only one at a time.
class Neighborhood {
 public:
  Neighborhood(const Network& network, Person centre, uint32_t max_hops, const Context& context);

  // Everybody in it, unless finding them takes more than `budget` friendships.
  std::optional<std::span<const Person>> List(uint64_t budget);

  bool Contains(Person person);

 private:
  bool IsComplete() const { return near_.radius() >= max_hops_ || near_.rim().empty(); }
  void Grow();

  const Components& components_;
  const AllFriends graph_;
  const Person centre_;
  const uint32_t max_hops_;
  const Context& context_;
  Ball& near_;              // Around the centre; kept from one question to the next.
  Ball& far_;               // Around the person in question.
  uint64_t spent_far_ = 0;  // Friendships read for `far_` since `near_` last grew.
  uint64_t near_cost_;      // Of the next step of `near_`.
};

}  // namespace kith::social
