#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/exact/rooted_region.h"

namespace kith::transfers {

// Arcs as two parallel arrays.
struct ArcArrays {
  // Each array has room for a whole vector past its last arc.
  static constexpr size_t kSpare = 16;

  Buffer<Vertex> tails;
  Buffer<Vertex> heads;
};

// Where lengths vary, few shortest paths tie, so most of a root's shortest paths form a tree. A
// vertex with one tight arc in, and only such vertices below it, is a *twig*. All paths to it and
// to those below pass along that arc, so its score is a plain count:
//
//     root → a → b → c      b and c are twigs, and so is e. If d is as near through a as through
//       ↘    ↓              the root, it is none, and then neither is a.
//         →  d → e
//
// This counts twigs for a whole batch of roots at once, in lanes, and leaves the few arcs that need
// path counts. It takes a few passes over the arcs that are tight in any lane.
class Twigs {
 public:
  static constexpr size_t kMostLanes = 32;

  // Must come first for each region, and each width of the lanes.
  void Use(const RootedRegion& region, size_t lanes);

  // `masks` has the lanes in which each of `arcs` is tight; those are by falling head. The roots'
  // payees and members are never twigs. Returns the number of twigs in all lanes together.
  size_t Cut(std::span<const Root> batch, const ArcArrays& arcs, Buffer<uint32_t>& masks,
             const Context& context);

  // The arcs that are left, in the same order. `masks` now goes with them, and then has zeros.
  const ArcArrays& left() const { return left_; }
  size_t left_count() const { return left_count_; }
  // The vertices that are left in a lane and have twigs, with the total size of those.
  struct Bough {
    Vertex vertex;
    uint32_t below;
  };
  std::span<const Bough> BoughsIn(size_t lane) const { return boughs_[lane]; }

  // Adds the twigs' scores for the batch's first few `roots`, and makes ready for another batch.
  void Finish(std::span<const Root> roots, std::span<double> scores);

  // What the vectorised code works on.
  // A vertex's sets of lanes.
  struct State {
    uint32_t cuttable;  // It has just one tight arc in.
    uint32_t blocked;   // An arc out of it is known to be left.
    uint32_t cut;
    uint32_t has_twigs;
  };
  // A twig's arc, and the lanes in which it is cut.
  struct Twig {
    Vertex tail;
    Vertex head;
    uint32_t lanes;
  };

 private:
  size_t Gather(const ArcArrays& arcs, Buffer<uint32_t>& masks);
  size_t Sweep(uint32_t* masks);
  void ListBoughs();

  const RootedRegion* region_ = nullptr;
  size_t lanes_ = 0;
  Buffer<State> states_;    // By vertex.
  Buffer<uint32_t> below_;  // For each vertex and lane, the total size of its twigs.
  ArcArrays left_;
  size_t left_count_ = 0;
  std::array<Buffer<Bough>, kMostLanes> boughs_;
};

}  // namespace kith::transfers
