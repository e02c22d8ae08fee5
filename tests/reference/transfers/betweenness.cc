#include "tests/reference/transfers/betweenness.h"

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

Matrix AllPairs(size_t accounts, const std::vector<Row>& rows, Weight weight) {
  Matrix shortest(accounts, std::vector<Shortest>(accounts));
  for (const Row& row : rows) {
    const uint64_t length = weight == Weight::kHops ? 1 : row.amount;
    Shortest& arc = shortest[row.source][row.target];
    if (row.amount > 0 && length < arc.distance) arc = {length, 1};
  }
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

std::vector<double> Betweenness(size_t accounts, const std::vector<Row>& rows, Weight weight) {
  const Matrix shortest = AllPairs(accounts, rows, weight);
  std::vector<double> scores(accounts);
  for (size_t v = 0; v < accounts; ++v) {
    for (size_t s = 0; s < accounts; ++s) {
      for (size_t t = 0; t < accounts; ++t) {
        const Shortest via = Via(shortest, s, v, t);
        if (via.paths > 0 && via.distance == shortest[s][t].distance) {
          scores[v] += via.paths / shortest[s][t].paths;
        }
      }
    }
  }
  return scores;
}

}  // namespace kith::transfers::reference
