#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <random>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/betweenness/path_count.h"
#include "core/transfers/betweenness/weighted_graph.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

using Random = std::mt19937_64;

// Draws shortest paths, by searching from both ends and always on the side that has done less
// (Borassi and Natale, "KADABRA is an ADaptive Algorithm for Betweenness via Random Approximation",
// 2016). One thread's state, of a size linear in the accounts.
class PathSampler {
 public:
  virtual ~PathSampler() = default;

  // Appends the accounts between the ends of a shortest path, each such path being equally likely.
  // Appends none if there is no path. The ends must differ. Returns roughly how many nanoseconds
  // that takes, in a way that is the same on any machine.
  virtual uint64_t Draw(Account from, Account to, Random& random,
                        std::vector<Account>& between) = 0;
};

// Makes samplers, and holds the lists that they share.
struct SamplerMaker {
  std::function<std::unique_ptr<PathSampler>()> make;
  size_t bytes_each = 0;
};

// The graph and the context must outlive the results. Once cancelled, samplers draw nonsense.
// Each list of the graph must be in account order.
SamplerMaker SamplersByHops(const WeightedGraph& graph, const Context& context);
SamplerMaker SamplersByLengths(const WeightedGraph& graph, const Context& context);

// Picks one of the items offered, with a chance in proportion to its number of paths.
template <typename Item>
struct Pick {
  PathCount paths;  // Of all the items.
  Item item{};

  void Offer(const Item& other, const PathCount& other_paths, Random& random) {
    const bool first = paths.zero();
    paths += other_paths;
    if (first || static_cast<double>(random() >> 11) * 0x1p-53 < other_paths.ShareOf(paths)) {
      item = other;
    }
  }
};

}  // namespace kith::transfers
