// How often an account lies on a random shortest path is a binomial count (Riondato and
// Kornaropoulos, "Fast approximation of betweenness centrality through sampling", 2014), so each
// account gets exact binomial bounds. The risk that any is wrong is at most the sum of their risks.
//
// A *pilot* sample comes first, and is then thrown away. It decides how to share out the risk: the
// central accounts, whose bounds are widest, get more. It also fixes the sizes at which the real
// sample is looked at. Each look takes its own part of the risk, so that stopping at the first one
// that is good enough keeps the guarantee.
#include "core/transfers/betweenness/estimate/sampled_scores.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/exec/parallel.h"
#include "core/status.h"
#include "core/transfers/betweenness/estimate/path_sample.h"
#include "core/transfers/betweenness/estimate/share_bounds.h"

namespace kith::transfers {
namespace {

// Each look takes this share of the risk that is left, at this many times the last one's size.
constexpr double kRiskOfALook = 0.75;
constexpr double kGrowth = 1.5;
// The pilot has this many paths for each one that an account needs to pass the tolerance.
constexpr double kPilotHits = 20;
constexpr double kLargestPilot = 1 << 17;
constexpr double kLargestSample = 0x1p50;

// Roughly, in nanoseconds of one core, where paths are short enough for lanes to pay.
double ExactCost(const WeightedGraph& graph, const Landmarks& landmarks) {
  const double per_step = graph.wide ? 15 : graph.LongestArc() == 1 ? 0.6 : 1;
  return per_step * landmarks.search_steps();
}

// Half of the risk goes evenly to the candidates, and half by their hits in the pilot.
class RiskShares {
 public:
  explicit RiskShares(const PathSample& pilot) : pilot_size_(static_cast<double>(pilot.size())) {
    for (const Account account : pilot.candidates()) {
      hits_.push_back(pilot.hits(account));
      all_hits_ += static_cast<double>(hits_.back());
    }
  }

  uint64_t pilot_hits(size_t candidate) const { return hits_[candidate]; }

  // For each of the two bounds of a candidate with so many hits in the pilot.
  double ShareOf(uint64_t hits) const {
    const double even = 1 / static_cast<double>(hits_.size());
    return (even + (all_hits_ > 0 ? static_cast<double>(hits) / all_hits_ : even)) / 4;
  }

  // A size that is likely to bring every bound within the tolerance.
  double LikelySize(double tolerance, double risk) const {
    Buffer<uint64_t> counts = hits_;
    std::ranges::sort(counts);
    counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
    double size = 1;
    for (const uint64_t count : counts) {
      const auto hits = static_cast<double>(count);
      const double doubt = 2 * std::sqrt(hits + 1);
      const double share =
          std::clamp(0.5, (hits - doubt) / pilot_size_, (hits + doubt) / pilot_size_);
      size = std::max(size, TrialsFor(share, tolerance, risk * ShareOf(count)));
    }
    return size;
  }

 private:
  double pilot_size_;
  Buffer<uint64_t> hits_;  // By candidate.
  double all_hits_ = 0;
};

// The scores, if all their bounds are within `tolerance` as a share of the sample's pairs.
std::optional<Scores> Look(const PathSample& sample, const RiskShares& shares, size_t accounts,
                           double tolerance, double risk, const Context& context) {
  // Most candidates have the same hits as many others, in the pilot and now.
  using Hits = std::pair<uint64_t, uint64_t>;
  const Buffer<Account>& candidates = sample.candidates();
  const auto hits_of = [&](size_t i) {
    return Hits(shares.pilot_hits(i), sample.hits(candidates[i]));
  };
  const auto share_of = [&](const Hits& hits) {
    return static_cast<double>(hits.second) / static_cast<double>(sample.size());
  };
  std::map<Hits, ShareBounds> bounds;
  for (size_t i = 0; i < candidates.size(); ++i) bounds.try_emplace(hits_of(i));
  for (auto& [hits, each] : bounds) {
    if (context.cancelled()) return std::nullopt;
    each = BoundShare(hits.second, sample.size(), risk * shares.ShareOf(hits.first));
    if (std::max(each.high - share_of(hits), share_of(hits) - each.low) >= tolerance) {
      return std::nullopt;
    }
  }

  const std::vector<double> zeros(accounts);
  Scores scores = {zeros, zeros, zeros};
  for (size_t i = 0; i < candidates.size(); ++i) {
    const ShareBounds& each = bounds.at(hits_of(i));
    scores.values[candidates[i]] = sample.pairs() * share_of(hits_of(i));
    scores.lows[candidates[i]] = sample.pairs() * each.low;
    scores.highs[candidates[i]] = sample.pairs() * each.high;
  }
  return scores;
}

}  // namespace

absl::StatusOr<std::optional<Scores>> SampledScores(const WeightedGraph& graph, size_t accounts,
                                                    const Guarantee& guarantee, GiveUp give_up,
                                                    const Context& context) {
  if (graph.arc_count() == 0) return std::nullopt;
  absl::StatusOr<Landmarks> landmarks;
  SamplerMaker maker;
  ParallelInvoke([&] { landmarks = Landmarks::Of(graph.arcs, context); },
                 [&] {
                   maker = (graph.LongestArc() == 1 ? SamplersByHops : SamplersByLengths)(graph,
                                                                                          context);
                 });
  KITH_RETURN_IF_ERROR(context.status());
  const double most_cost = give_up == GiveUp::kNever ? INFINITY : ExactCost(graph, *landmarks);
  // A search for all the paths from one account is never much cheaper than drawing one path.
  const double surely_cheaper = static_cast<double>(landmarks->searches()) / 2;
  PathSample sample(graph, *std::move(landmarks), std::move(maker), guarantee.seed, context);
  if (sample.candidates().empty()) return std::nullopt;

  const auto n = static_cast<double>(accounts);
  const double tolerance = guarantee.error * n * (n - 1) / sample.pairs();
  const auto affordable = [&](double size) {
    const double more = size - static_cast<double>(sample.size());
    return size < kLargestSample && (more < surely_cheaper || sample.CostOf(more) < most_cost);
  };
  // The real sample is larger than this too, and the first few paths show what the rest will cost.
  const double few = std::max<double>(kPilotHits / tolerance, 4 * PathSample::kBlock);
  for (const double size : {double{PathSample::kBlock}, std::min(few, kLargestPilot)}) {
    if (!affordable(few)) return std::nullopt;
    sample.GrowTo(static_cast<uint64_t>(size));
    KITH_RETURN_IF_ERROR(context.status());
  }
  const RiskShares shares(sample);
  sample.Restart();

  double risk = (1 - guarantee.confidence) * kRiskOfALook;
  for (double size = shares.LikelySize(tolerance, risk); affordable(size); size *= kGrowth) {
    sample.GrowTo(static_cast<uint64_t>(std::ceil(size)));
    std::optional<Scores> scores = Look(sample, shares, graph.size(), tolerance, risk, context);
    KITH_RETURN_IF_ERROR(context.status());
    if (scores) return scores;
    risk *= 1 - kRiskOfALook;
  }
  return std::nullopt;
}

}  // namespace kith::transfers
