#include "tests/reference/transfers/rows.h"

#include <algorithm>
#include <memory>
#include <numeric>
#include <set>
#include <string>
#include <tuple>
#include <utility>

#include "core/transfers/wide_amounts.h"

namespace kith::transfers::reference {

Ledger MakeLedger(size_t accounts, const std::vector<Row>& rows) {
  std::vector<uint32_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](uint32_t a, uint32_t b) {
    return std::tie(rows[a].source, rows[a].target, a) <
           std::tie(rows[b].source, rows[b].target, b);
  });
  Ledger ledger;
  ledger.numeric_ids = true;
  for (size_t account = 0; account < accounts; ++account) {
    ledger.accounts.Add(std::to_string(account));
  }
  ledger.payees = GroupByKey(accounts, [&](const auto& add) {
    for (const uint32_t row : order) add(rows[row].source, rows[row].target);
  });
  for (const uint32_t row : order) {
    ledger.lines.push_back(row + 1);
    ledger.amounts.push_back(rows[row].amount);
    ledger.times.push_back(rows[row].time);
    ledger.assets.push_back(rows[row].asset);
    ledger.sequences.push_back(rows[row].sequence);
  }
  if (std::ranges::none_of(rows, &Row::asset)) ledger.assets.clear();
  if (std::ranges::none_of(rows, &Row::sequence)) ledger.sequences.clear();
  ledger.appended.file_lines = rows.size();
  return ledger;
}

void Widen(Ledger& ledger) {
  std::set<uint64_t> distinct(ledger.amounts.begin(), ledger.amounts.end());
  distinct.insert(0);
  const std::vector<uint64_t> narrow(distinct.begin(), distinct.end());
  const WideInteger factor("1" + std::string(60, '0'));
  std::vector<WideInteger> wide(narrow.begin(), narrow.end());
  for (WideInteger& amount : wide) amount *= factor;
  for (uint64_t& amount : ledger.amounts) {
    amount = std::ranges::lower_bound(narrow, amount) - narrow.begin();
  }
  ledger.wide_amounts = std::make_shared<WideAmounts>(std::move(wide));
}

}  // namespace kith::transfers::reference
