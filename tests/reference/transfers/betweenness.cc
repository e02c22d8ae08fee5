#include "tests/reference/transfers/betweenness.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace kith::transfers::reference {
namespace {

constexpr __uint128_t kNoPath = __uint128_t{1} << 120;

struct Shortest {
  __uint128_t distance = kNoPath;
  double paths = 0;
};
using Matrix = std::vector<std::vector<Shortest>>;

Shortest Via(const Matrix& shortest, size_t s, size_t v, size_t t) {
  if (s == v || v == t || s == t) return {};
  return {shortest[s][v].distance + shortest[v][t].distance,
          shortest[s][v].paths * shortest[v][t].paths};
}

Matrix Arcs(size_t accounts, const std::vector<Row>& rows, const BetweennessQuery& query) {
  std::map<std::pair<Account, Account>, std::vector<uint64_t>> amounts;
  for (const Row& row : rows) {
    if (row.amount == 0) continue;
    amounts[{row.source, row.target}].push_back(row.amount);
    if (query.undirected) amounts[{row.target, row.source}].push_back(row.amount);
  }
  const auto total_of = [](const std::vector<uint64_t>& list) {
    return std::accumulate(list.begin(), list.end(), __uint128_t{0});
  };
  __uint128_t largest = 0;
  for (const auto& [pair, list] : amounts) largest = std::max(largest, total_of(list));

  Matrix arcs(accounts, std::vector<Shortest>(accounts));
  for (const auto& [pair, list] : amounts) {
    __uint128_t length = 1;
    if (query.weight == Weight::kAmount) length = std::ranges::min(list);
    if (query.weight == Weight::kInverse) {
      length = 1000 * largest / total_of(list) + (1000 * largest % total_of(list) > 0 ? 1 : 0);
    }
    arcs[pair.first][pair.second] = {length, 1};
  }
  return arcs;
}

Matrix AllPairs(size_t accounts, const std::vector<Row>& rows, const BetweennessQuery& query) {
  Matrix shortest = Arcs(accounts, rows, query);
  for (size_t v = 0; v < accounts; ++v) {
    for (size_t s = 0; s < accounts; ++s) {
      for (size_t t = 0; t < accounts; ++t) {
        const Shortest via = Via(shortest, s, v, t);
        if (via.distance == shortest[s][t].distance) shortest[s][t].paths += via.paths;
        if (via.distance < shortest[s][t].distance) shortest[s][t] = via;
      }
    }
  }
  return shortest;
}

}  // namespace

std::vector<double> Betweenness(size_t accounts, const std::vector<Row>& rows,
                                const BetweennessQuery& query) {
  const Matrix shortest = AllPairs(accounts, rows, query);
  std::vector<double> scores(accounts);
  for (size_t v = 0; v < accounts; ++v) {
    for (size_t s = 0; s < accounts; ++s) {
      for (size_t t = 0; t < accounts; ++t) {
        const Shortest via = Via(shortest, s, v, t);
        if (via.paths > 0 && via.distance == shortest[s][t].distance) {
          scores[v] += via.paths / shortest[s][t].paths / (query.undirected ? 2 : 1);
        }
      }
    }
  }
  return scores;
}

}  // namespace kith::transfers::reference
