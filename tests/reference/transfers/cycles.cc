#include "tests/reference/transfers/cycles.h"

#include <algorithm>
#include <map>
#include <set>

namespace kith::transfers::reference {
namespace {

bool InRatio(__uint128_t x, __uint128_t y, const RatioRule& ratio) {
  return x > 0 && y > 0 && ratio.low.numerator * x <= y * ratio.low.denominator &&
         y * ratio.high.denominator <= ratio.high.numerator * x;
}

bool IncreasesFromSomeHop(std::vector<Row> chosen) {
  for (size_t turn = 0; turn < chosen.size(); ++turn) {
    const auto not_later = [](const Row& a, const Row& b) { return b.time <= a.time; };
    if (std::adjacent_find(chosen.begin(), chosen.end(), not_later) == chosen.end()) return true;
    std::rotate(chosen.begin(), chosen.begin() + 1, chosen.end());
  }
  return false;
}

}  // namespace

bool RulesHold(const std::vector<Row>& chosen, const Rules& rules) {
  for (size_t i = 0; i < chosen.size(); ++i) {
    const Row& next = chosen[(i + 1) % chosen.size()];
    if (rules.ratio && !InRatio(chosen[i].amount, next.amount, *rules.ratio)) return false;
    for (const Row& other : chosen) {
      if (rules.window && __int128_t{other.time} - chosen[i].time > *rules.window) return false;
    }
  }
  const auto passes = [&](const Row& row) { return row.source == rules.through; };
  return (!rules.through || std::any_of(chosen.begin(), chosen.end(), passes)) &&
         (!rules.time_order || IncreasesFromSomeHop(chosen));
}

std::vector<Cycle> Cycles(const std::vector<Row>& rows, const Rules& rules, size_t min_length,
                          size_t max_length) {
  std::map<Account, std::vector<Row>> rows_from;
  for (const Row& row : rows) rows_from[row.source].push_back(row);

  std::map<size_t, std::set<Cycle>> by_length;
  Cycle path;
  std::vector<Row> chosen;
  const auto take = [&](const auto& self, const Row& row) -> void {
    path.push_back(row.source);
    chosen.push_back(row);
    if (row.target == path[0]) {
      if (path.size() >= min_length && RulesHold(chosen, rules))
        by_length[path.size()].insert(path);
    } else if (row.target > path[0] && path.size() < max_length &&
               std::count(path.begin(), path.end(), row.target) == 0) {
      for (const Row& next : rows_from[row.target]) self(self, next);
    }
    path.pop_back();
    chosen.pop_back();
  };
  for (const Row& row : rows) take(take, row);

  std::vector<Cycle> cycles;
  for (const auto& group : by_length) {
    cycles.insert(cycles.end(), group.second.begin(), group.second.end());
  }
  return cycles;
}

}  // namespace kith::transfers::reference
