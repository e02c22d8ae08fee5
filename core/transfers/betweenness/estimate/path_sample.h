#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/exec/buffer.h"
#include "core/exec/context.h"
#include "core/transfers/betweenness/estimate/landmarks.h"
#include "core/transfers/betweenness/estimate/path_sampler.h"

namespace kith::transfers {

// A growing sample: for random pairs of a payer and a payee, one random shortest path each. An
// account is on one with a chance of its betweenness over pairs(). The paths drawn depend on the
// seed alone, however many threads draw them.
class PathSample {
 public:
  static constexpr uint64_t kBlock = 64;  // Paths are drawn so many at a time.

  // The graph must have an arc. It and the context must outlive this.
  PathSample(const WeightedGraph& graph, Landmarks landmarks, SamplerMaker maker, uint64_t seed,
             const Context& context);

  double pairs() const {
    return static_cast<double>(payers_.size()) * static_cast<double>(payees_.size());
  }
  // The accounts that a path could pass through.
  const Buffer<Account>& candidates() const { return candidates_; }

  uint64_t size() const { return size_; }
  uint64_t hits(Account account) const { return hits_[account]; }
  // Roughly, in nanoseconds of one core, as judged by all the paths that were ever drawn.
  double CostOf(double paths) const;

  // Draws until there are at least `size`, and reports each as a unit of work. If cancelled, the
  // sample is left unusable.
  void GrowTo(uint64_t size);
  // Forgets the paths. Those drawn next are independent of them.
  void Restart();

 private:
  void DrawBlock(uint64_t block, PathSampler& sampler);

  const Landmarks landmarks_;
  const SamplerMaker maker_;
  const uint64_t seed_;
  const Context& context_;
  Buffer<Account> payers_;
  Buffer<Account> payees_;
  Buffer<Account> candidates_;
  std::vector<std::unique_ptr<PathSampler>> samplers_;  // By worker.
  Buffer<uint64_t> hits_;
  uint64_t size_ = 0;
  uint64_t blocks_ = 0;  // Ever drawn.
  uint64_t cost_ = 0;    // Of those.
};

}  // namespace kith::transfers
