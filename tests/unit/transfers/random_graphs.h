#pragma once

#include <array>
#include <cstdint>
#include <random>
#include <vector>

#include "core/transfers/betweenness/betweenness.h"
#include "tests/reference/transfers/rows.h"

namespace kith::transfers {

struct GraphShape {
  const char* name;
  Account accounts;
  int transfers;
  uint64_t unit;      // Amounts are one of the first `multiples` of this, plus 0 or 1.
  Account block = 0;  // If set, transfers stay within blocks of this many accounts.
  unsigned seeds = 6;
  Account hubs = 0;  // If set, one party of most transfers is among so many accounts.
  unsigned multiples = 6;
};

inline std::vector<reference::Row> RandomGraph(const GraphShape& shape, unsigned seed) {
  std::mt19937 random(seed);
  const Account block = shape.block > 0 ? shape.block : shape.accounts;
  std::vector<reference::Row> rows;
  for (int i = 0; i < shape.transfers; ++i) {
    Account source = random() % shape.accounts;
    Account target = source / block * block + random() % block;
    if (shape.hubs > 0 && i % 3 > 0) (i % 3 == 1 ? source : target) %= shape.hubs;
    const uint64_t multiple = random() % shape.multiples;
    if (source != target) rows.push_back({source, target, multiple * shape.unit + random() % 2});
  }
  return rows;
}

// Any six seeds in a row give each weight in each direction.
inline BetweennessQuery QueryFor(unsigned seed) {
  constexpr std::array kWeights = {Weight::kAmount, Weight::kHops, Weight::kInverse};
  return {kWeights[seed % 3], seed % 6 >= 3};
}

// A chain of diamonds has 2^diamonds shortest paths. Its joints are on all the paths across them,
// and the sides of a diamond on half.
struct Diamonds {
  std::vector<reference::Row> rows;
  std::vector<double> scores;

  // The two steps along each side are 1 and `second` long.
  Diamonds(Account count, uint64_t second) : scores(3 * count + 1) {
    const Account last = 3 * count;
    for (Account joint = 0; joint < last; joint += 3) {
      for (const Account side : {joint + 1, joint + 2}) {
        rows.insert(rows.end(), {{joint, side, 1}, {side, joint + 3, second}});
        scores[side] = (joint + 1) * (last - joint - 2) / 2.0;
      }
      scores[joint] = joint * (last - joint);
    }
  }
};

}  // namespace kith::transfers
