// What the RPCs of the live ledger share.
#pragma once

#include <cstddef>

#include "core/transfers/live/closing.h"
#include "kith/v1/live.pb.h"

namespace kith::server {

transfers::TransferRow ToRow(const v1::NewTransfer& transfer);

// With the default limit on the cycles of one transfer.
transfers::CycleQuery ToClosingQuery(const v1::CycleQuery& request);

// Adds the cycle to `cycles` and takes its size from `room`, unless it does not fit.
bool AddCycle(const transfers::ClosedCycle& cycle,
              google::protobuf::RepeatedPtrField<v1::Cycle>& cycles, size_t& room);

}  // namespace kith::server
