#include "tests/reference/transfers/cycles.h"

#include <algorithm>
#include <compare>
#include <map>
#include <set>
#include <string>
#include <tuple>

namespace kith::transfers::reference {
namespace {

// The next amount divided by the previous one, against a decimal: -1, 0 or 1.
int CompareRatio(const Row& previous, const Row& next, const std::string& decimal) {
  __uint128_t digits = 0;
  __uint128_t scale = 1;
  bool after_point = false;
  for (const char c : decimal) {
    if (after_point) scale *= 10;
    after_point |= c == '.';
    if (c != '.') digits = digits * 10 + (c - '0');
  }
  return next.amount * scale < previous.amount * digits   ? -1
         : next.amount * scale > previous.amount * digits ? 1
                                                          : 0;
}

bool InRatio(const Row& previous, const Row& next, const RatioText& ratio) {
  return previous.amount > 0 && next.amount > 0 && previous.asset == next.asset &&
         CompareRatio(previous, next, ratio.low) >= 0 &&
         CompareRatio(previous, next, ratio.high) <= 0;
}

// Whether the pass-on and the time order hold when money sets out on hop `origin`.
bool FlowsFrom(const std::vector<Row>& chosen, size_t origin, const CycleQuery& query) {
  for (size_t i = 1; i < chosen.size(); ++i) {
    const Row& previous = chosen[(origin + i - 1) % chosen.size()];
    const Row& next = chosen[(origin + i) % chosen.size()];
    const auto order =
        std::tie(previous.time, previous.sequence) <=> std::tie(next.time, next.sequence);
    if (query.time_order && (query.allow_ties ? std::is_gt(order) : std::is_gteq(order))) {
      return false;
    }
    if (query.pass_on && !InRatio(previous, next, *query.pass_on)) return false;
  }
  return true;
}

}  // namespace

bool RulesHold(const std::vector<Row>& chosen, const CycleQuery& query) {
  bool flows = false;
  bool passes_through = !query.through;
  int64_t earliest = INT64_MAX;
  int64_t latest = INT64_MIN;
  for (size_t i = 0; i < chosen.size(); ++i) {
    const Row& row = chosen[i];
    if (query.ratio && !InRatio(row, chosen[(i + 1) % chosen.size()], *query.ratio)) return false;
    if ((query.time_order || query.window) && row.time == kNoTime) return false;
    earliest = std::min(earliest, row.time);
    latest = std::max(latest, row.time);
    flows = flows || FlowsFrom(chosen, i, query);
    passes_through = passes_through || query.through == std::to_string(row.source);
  }
  return flows && passes_through &&
         (!query.window || __int128_t{latest} - earliest <= std::stoull(*query.window));
}

std::vector<Cycle> Cycles(const std::vector<Row>& rows, const CycleQuery& query) {
  const size_t min_length = query.min_length;
  const size_t max_length = query.max_length;
  std::map<Account, std::vector<Row>> rows_from;
  for (const Row& row : rows) rows_from[row.source].push_back(row);

  std::map<size_t, std::set<Cycle>> by_length;
  Cycle path;
  std::vector<Row> chosen;
  const auto take = [&](const auto& self, const Row& row) -> void {
    path.push_back(row.source);
    chosen.push_back(row);
    if (row.target == path[0]) {
      if (path.size() >= min_length && RulesHold(chosen, query)) {
        by_length[path.size()].insert(path);
      }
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

std::vector<Cycle> ClosedBy(const Row& row, std::vector<Row> earlier, const CycleQuery& query) {
  // With no other transfer from its source, any cycle through that account has this one.
  std::erase_if(earlier, [&](const Row& other) { return other.source == row.source; });
  earlier.push_back(row);
  std::vector<Cycle> cycles = Cycles(earlier, query);
  std::erase_if(cycles,
                [&](const Cycle& cycle) { return std::ranges::count(cycle, row.source) == 0; });
  return cycles;
}

}  // namespace kith::transfers::reference
