#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <span>
#include <utility>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/exact/folding.h"
#include "core/transfers/betweenness/exact/region.h"

namespace kith::transfers {

// A root of the folding, as a search needs it.
struct Root {
  Account account;
  Vertex vertex;     // kOutside unless an arc from one of the region's roots leads back to it.
  uint32_t sources;  // How many a search from it stands for.
  uint32_t lists;    // Its key in the RootedRegion's lists.
};

// A member of a root's tree that the root reaches in turn. Only `share` of the root's sources go
// through the root to reach it: the others meet it on their way up.
struct Member {
  Vertex vertex;
  double share;
};

// Some roots, and the region that their arcs lead to. Searches only read it, so threads share one.
// Roots that nobody pays are no vertices, so any number of them leave the region as small as it is.
class RootedRegion : public Region {
 public:
  static absl::StatusOr<RootedRegion> Of(std::span<const Account> accounts,
                                         const WeightedGraph& graph, const Folding& folding,
                                         RegionMaker& maker, const Context& context);

  // Those whose searches are alike are adjacent.
  std::span<const Root> roots() const { return roots_; }
  // For each vertex, the number of targets that it stands for.
  const Buffer<uint32_t>& sizes() const { return sizes_; }
  std::span<const Member> MembersOf(const Root& root) const { return members_[root.lists]; }

  // Calls `visit(to, length)` for each arc that leaves `root`.
  template <typename Visit>
  [[gnu::always_inline]] void ForEachArc(const Root& root, const Visit& visit) const {
    const bool outside = root.vertex == kOutside;
    (outside ? entrances_ : forward).ForEachArc(outside ? root.lists : root.vertex, visit);
  }

 private:
  explicit RootedRegion(Region region) : Region(std::move(region)) {}
  void OrderByLikeness();

  Buffer<Root> roots_;
  Buffer<uint32_t> sizes_;
  Adjacency<Member> members_;
  WeightedGraph entrances_;  // The arcs of the roots that are outside.
};

// Above this, the reciprocal of a path count that is kept in a double would lose precision.
inline constexpr double kMostPaths = 1e290;

// What the searches in one region add to.
struct SearchTally {
  // By root: the total size of the accounts that it reaches, to which a search adds all but
  // its own. Threads share this.
  Buffer<uint32_t>& reach;
  Buffer<double> scores;  // By vertex.
};

}  // namespace kith::transfers
