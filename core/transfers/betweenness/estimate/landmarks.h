#pragma once

#include <absl/status/statusor.h>

#include <cstdint>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/graph/adjacency.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// What 64 accounts, spread over those that pay several others, reach and are reached by. That
// stands in for the reach of all accounts. Takes linear time.
class Landmarks {
 public:
  static absl::StatusOr<Landmarks> Of(const Adjacency<>& arcs, const Context& context);

  // False only if there is no path, which it sees for most pairs in unconnected parts.
  bool MayReach(Account from, Account to) const {
    const uint32_t start = components_[from];
    const uint32_t end = components_[to];
    return start >= end && (reached_by_[start] & ~reached_by_[end]) == 0 &&
           (reaching_[end] & ~reaching_[start]) == 0;
  }

  // How many accounts pay several, and about how many accounts and arcs a search from each meets.
  size_t searches() const { return searches_; }
  double search_steps() const { return search_steps_; }

 private:
  Buffer<uint32_t> components_;  // Strongly connected.
  Buffer<uint64_t> reached_by_;  // For each of those, a bit for each landmark.
  Buffer<uint64_t> reaching_;
  size_t searches_ = 0;
  double search_steps_ = 0;
};

}  // namespace kith::transfers
