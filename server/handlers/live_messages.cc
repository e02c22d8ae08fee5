#include "server/handlers/live_messages.h"

#include <string>

#include "server/api_limits.h"
#include "server/handlers/cycle_messages.h"

namespace kith::server {

transfers::TransferRow ToRow(const v1::NewTransfer& transfer) {
  return {.id = transfer.id(),
          .source = transfer.source(),
          .target = transfer.target(),
          .amount = transfer.amount(),
          .time = transfer.time(),
          .asset = transfer.asset(),
          .symbol = transfer.symbol(),
          .sequence = transfer.has_sequence() ? std::to_string(transfer.sequence()) : ""};
}

transfers::CycleQuery ToClosingQuery(const v1::CycleQuery& request) {
  transfers::CycleQuery query = ToQuery(request);
  query.limit = query.limit.value_or(kUsualCyclesForATransfer);
  return query;
}

bool AddCycle(const transfers::ClosedCycle& cycle,
              google::protobuf::RepeatedPtrField<v1::Cycle>& cycles, size_t& room) {
  constexpr size_t kFramingBytes = 8;
  v1::Cycle& added = *cycles.Add();
  for (const transfers::Account account : cycle.accounts) {
    added.add_accounts(std::string(cycle.ledger.accounts[account]));
  }
  for (const transfers::Transfer chosen : cycle.transfers) {
    DescribeTransfer(cycle.ledger, chosen, *added.add_transfers());
  }
  const size_t bytes = added.ByteSizeLong() + kFramingBytes;
  if (bytes > room) {
    cycles.RemoveLast();
    return false;
  }
  room -= bytes;
  return true;
}

}  // namespace kith::server
