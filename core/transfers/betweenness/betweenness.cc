#include "core/transfers/betweenness/betweenness.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/status.h"
#include "core/transfers/assets.h"
#include "core/transfers/betweenness/arcs.h"
#include "core/transfers/betweenness/estimate/sampled_scores.h"
#include "core/transfers/betweenness/exact/exact_scores.h"
#include "core/transfers/filter.h"

namespace kith::transfers {
namespace {

absl::StatusOr<WeightedGraph> CheckedArcs(const Ledger& ledger, const BetweennessQuery& query,
                                          const Context& context) {
  if (query.weight != Weight::kHops && !ledger.amounts_status.ok()) {
    return FailedPrecondition("{}; --weight hops needs no amounts", Message(ledger.amounts_status));
  }
  if (query.weight != Weight::kHops && !ledger.assets.empty()) {
    return FailedPrecondition(
        "a weight by amount cannot compare {}; {}; --weight hops needs neither",
        DescribeAssets(ledger), kAssetAdvice);
  }
  return ArcsOf(ledger, query, context);
}

// An undirected graph has each edge both ways, so its searches meet each pair twice.
void CountPairsOnce(const BetweennessQuery& query, std::vector<double>& scores) {
  if (!query.undirected) return;
  for (double& score : scores) score /= 2;
}

}  // namespace

absl::StatusOr<std::vector<double>> Betweenness(const Ledger& ledger, const BetweennessQuery& query,
                                                Context& context, Shard shard) {
  if (shard.index >= shard.count) {
    return InvalidArgument("the shard index {} is not below the shard count {}", shard.index,
                           shard.count);
  }
  KITH_ASSIGN_OR_RETURN(WeightedGraph graph, CheckedArcs(ledger, query, context));
  KITH_ASSIGN_OR_RETURN(std::vector<double> scores, ExactScores(std::move(graph), shard, context));
  CountPairsOnce(query, scores);
  return scores;
}

absl::Status Validate(const Guarantee& guarantee) {
  for (const auto& [name, value] :
       {std::pair("error", guarantee.error), std::pair("confidence", guarantee.confidence)}) {
    if (value > 0 && value < 1) continue;
    return InvalidArgument("the {} must be above 0 and below 1, not {}", name, value);
  }
  return absl::OkStatus();
}

absl::StatusOr<Scores> EstimateBetweenness(const Ledger& ledger, const BetweennessQuery& query,
                                           const Guarantee& guarantee, Context& context) {
  KITH_RETURN_IF_ERROR(Validate(guarantee));
  KITH_ASSIGN_OR_RETURN(WeightedGraph graph, CheckedArcs(ledger, query, context));
  const std::vector<bool> active = ActiveAccounts(ledger);
  const size_t accounts = std::count(active.begin(), active.end(), true);
  KITH_ASSIGN_OR_RETURN(
      std::optional<Scores> scores,
      SampledScores(graph, accounts, guarantee, GiveUp::kIfExactIsCheaper, context));
  if (!scores) {
    KITH_ASSIGN_OR_RETURN(scores.emplace().values, ExactScores(std::move(graph), {}, context));
  }
  for (std::vector<double>* part : {&scores->values, &scores->lows, &scores->highs}) {
    CountPairsOnce(query, *part);
  }
  return *std::move(scores);
}

}  // namespace kith::transfers
