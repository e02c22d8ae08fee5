#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "core/exec/buffer.h"
#include "core/graph/adjacency.h"
#include "core/transfers/wide_amounts.h"

namespace kith::transfers {

// The distinct lengths of a graph in which some pass 64 bits, ascending. One of the lists is empty.
struct WideLengths {
  std::vector<__uint128_t> moderate;  // If distances fit too.
  std::vector<WideInteger> huge;
};

// A directed graph with a positive length on each arc, and at most one arc for each pair.
struct WeightedGraph {
  Adjacency<> arcs;
  Buffer<uint64_t> lengths;                 // Parallel to `arcs.values`.
  std::shared_ptr<const WideLengths> wide;  // If set, `lengths` are positions in it.

  size_t size() const { return arcs.size(); }
  size_t arc_count() const { return arcs.values.size(); }

  // No sum that a search forms is more than this many times the longest arc.
  uint64_t distance_factor() const { return 2 * (size() + 2); }

  // Calls `visit(to, length)` for each arc that leaves `from`. Always inlined, so that `visit` can
  // be too where it is compiled for another instruction set.
  template <typename Visit>
  [[gnu::always_inline]] void ForEachArc(uint32_t from, const Visit& visit) const {
    const uint32_t end = arcs.offsets[from + 1];
    for (uint32_t arc = arcs.offsets[from]; arc < end; ++arc) visit(arcs.values[arc], lengths[arc]);
  }

  // Keeps the arcs for which `keep(from, to, length)` holds.
  template <typename Keep>
  void RetainArcs(const Keep& keep) {
    uint32_t kept = 0;
    for (uint32_t from = 0, arc = 0; from < size(); ++from) {
      for (; arc < arcs.offsets[from + 1]; ++arc) {
        const bool stays = keep(from, arcs.values[arc], lengths[arc]);
        arcs.values[kept] = arcs.values[arc];
        lengths[kept] = lengths[arc];
        kept += stays ? 1 : 0;
      }
      arcs.offsets[from + 1] = kept;
    }
    arcs.values.resize(kept);
    lengths.resize(kept);
  }

  Buffer<uint32_t> InDegrees() const;
  uint64_t LongestArc() const;  // 0 if there is none, and UINT64_MAX if lengths are `wide`.
};

// Turns what a graph stores for an arc into its length as a `Distance`.
template <typename D>
struct ArcLengths {
  using Distance = D;
  std::span<const Distance> wide;

  Distance operator()(uint64_t stored) const {
    if constexpr (std::is_same_v<Distance, uint64_t>) return stored;
    return wide.empty() ? Distance{stored} : wide[stored];
  }
};

// Returns `call(lengths)`, for the narrowest type that holds the graph's distances.
template <typename Call>
auto WithLengths(const WeightedGraph& graph, const Call& call) {
  if (graph.wide && !graph.wide->huge.empty())
    return call(ArcLengths<WideInteger>{graph.wide->huge});
  if (graph.wide) return call(ArcLengths<__uint128_t>{graph.wide->moderate});
  if (graph.LongestArc() >= UINT64_MAX / graph.distance_factor()) {
    return call(ArcLengths<__uint128_t>{});
  }
  return call(ArcLengths<uint64_t>{});
}

}  // namespace kith::transfers
