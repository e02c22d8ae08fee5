// Betweenness: for each account, the shortest paths between other accounts that pass through it.
//
// Below, n counts the accounts and m the pairs of them with a transfer. Each result is the same at
// any thread count and on any SIMD target, and each computation reports its progress.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <span>
#include <vector>

#include "core/exec/context.h"
#include "core/transfers/ledger.h"

namespace kith::transfers {

// The length of the one arc that stands for all the positive amounts of a pair of accounts.
enum class Weight {
  kAmount,   // The smallest of them.
  kHops,     // 1.
  kInverse,  // 1000 times the largest total of any pair over their total, rounded up.
};

// One of `count` disjoint parts of the source accounts. The parts' scores add up to the whole.
struct Shard {
  uint32_t index = 0;
  uint32_t count = 1;
};

struct BetweennessQuery {
  Weight weight = Weight::kAmount;
  // Joins the transfers of both directions into one edge, and counts each unordered pair once.
  bool undirected = false;

  bool operator==(const BetweennessQuery&) const = default;
};

// Each account's exact, unnormalised betweenness.
//
// Time: O(nm) by hops and O(nm log n) otherwise; one search of the arcs for each account that pays
// two or more others. Memory: O(m) that the threads share, and for each thread O(n) by hops, or
// O(n) and 4 bytes an arc, with 30 more for each that is on the paths of one batch of sources. Uses
// fewer threads if the memory budget holds no more.
absl::StatusOr<std::vector<double>> Betweenness(const Ledger& ledger, const BetweennessQuery& query,
                                                Context& context, Shard shard = {});

// With probability `confidence` or more, all the exact scores lie within their bounds at once. No
// bound is further from its score than `error` times the number of pairs: n(n-1), or half that if
// undirected, where n counts the accounts that have a transfer.
struct Guarantee {
  double error = 0.01;       // Above 0 and below 1.
  double confidence = 0.99;  // The same.
  uint64_t seed = 0;

  bool operator==(const Guarantee&) const = default;
};

absl::Status Validate(const Guarantee& guarantee);

// By account.
struct Scores {
  std::vector<double> values;
  std::vector<double> lows;  // Both are empty if the values are exact.
  std::vector<double> highs;
};

// Estimates the scores from random shortest paths, or computes them if that looks cheaper.
//
// Time: O(m) to prepare, then up to log(n / (1 - confidence)) / (2 error^2) searches between two
// accounts. Each is O(m log n) at worst, and near the root of m where paths are short. Memory:
// O(m) that the threads share, and O(n) for each.
absl::StatusOr<Scores> EstimateBetweenness(const Ledger& ledger, const BetweennessQuery& query,
                                           const Guarantee& guarantee, Context& context);

// The score of an account that a filter left without transfers.
inline constexpr double kUnranked = -1;
void MarkUnranked(const Ledger& ledger, std::span<double> scores);

// The `top` ranked accounts by descending score and then by account. Scores that differ only by
// rounding error are ties.
std::vector<Account> TopAccounts(std::span<const double> scores, size_t top);

}  // namespace kith::transfers
