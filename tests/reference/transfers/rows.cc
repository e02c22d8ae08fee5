#include "tests/reference/transfers/rows.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <tuple>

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
  }
  return ledger;
}

}  // namespace kith::transfers::reference
