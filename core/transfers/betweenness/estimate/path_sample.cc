#include "core/transfers/betweenness/estimate/path_sample.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/exec/parallel.h"

namespace kith::transfers {
namespace {

constexpr double kNanosecondsToStartAPath = 300;

}  // namespace

PathSample::PathSample(const WeightedGraph& graph, Landmarks landmarks, SamplerMaker maker,
                       uint64_t seed, const Context& context)
    : landmarks_(std::move(landmarks)),
      maker_(std::move(maker)),
      seed_(seed),
      context_(context),
      hits_(graph.size(), 0) {
  const Buffer<uint32_t> in_degrees = graph.InDegrees();
  for (Account account = 0; account < graph.size(); ++account) {
    const std::span<const Account> paid = graph.arcs[account];
    if (!paid.empty()) payers_.push_back(account);
    if (in_degrees[account] == 0) continue;
    payees_.push_back(account);
    const bool only_pays_back = in_degrees[account] == 1 && paid.size() == 1 &&
                                std::ranges::binary_search(graph.arcs[paid[0]], account);
    if (!paid.empty() && !only_pays_back) candidates_.push_back(account);
  }
  samplers_.resize(WorkersThatFit(0, maker_.bytes_each));
}

double PathSample::CostOf(double paths) const {
  const auto drawn = static_cast<double>(std::max<uint64_t>(blocks_, 1) * kBlock);
  return paths * (kNanosecondsToStartAPath + static_cast<double>(cost_) / drawn);
}

void PathSample::GrowTo(uint64_t size) {
  const uint64_t blocks = (size - std::min(size, size_) + kBlock - 1) / kBlock;
  context_.AddWork(blocks * kBlock);
  // In rounds, so that a cancelled loop has few blocks left to pass over.
  constexpr uint64_t kBlocksPerRound = 1 << 16;
  for (uint64_t done = 0; done < blocks && !context_.cancelled(); done += kBlocksPerRound) {
    ParallelRanges(std::min(kBlocksPerRound, blocks - done), 1, static_cast<int>(samplers_.size()),
                   [&](size_t block, size_t /*end*/, int worker) {
                     if (context_.cancelled()) return;
                     if (!samplers_[worker]) samplers_[worker] = maker_.make();
                     DrawBlock(blocks_ + done + block, *samplers_[worker]);
                     context_.Advance(kBlock);
                   });
  }
  blocks_ += blocks;
  size_ += blocks * kBlock;
}

void PathSample::Restart() {
  std::ranges::fill(hits_, 0);
  size_ = 0;
}

void PathSample::DrawBlock(uint64_t block, PathSampler& sampler) {
  std::seed_seq seeds = {seed_, seed_ >> 32, block, block >> 32};
  Random random(seeds);
  std::vector<Account> between;
  uint64_t cost = 0;
  for (uint64_t i = 0; i < kBlock; ++i) {
    const Account from = payers_[random() % payers_.size()];
    const Account to = payees_[random() % payees_.size()];
    if (from == to || !landmarks_.MayReach(from, to)) continue;
    between.clear();
    cost += sampler.Draw(from, to, random, between);
    for (const Account account : between) ++std::atomic_ref(hits_[account]);
  }
  std::atomic_ref(cost_) += cost;
}

}  // namespace kith::transfers
