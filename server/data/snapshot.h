// The graphs of one load. They never change: a call pins them, and a reload replaces them.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>

#include "core/social/network.h"
#include "core/transfers/ledger.h"
#include "kith/v1/common.pb.h"
#include "server/options.h"
#include "server/work/job_table.h"
#include "server/work/shared_scores.h"

namespace kith::server {

struct LoadedNetwork {
  social::Network network;
  v1::DataVersion version;
  double load_seconds = 0;
};

struct LoadedLedger {
  transfers::Ledger ledger;
  v1::DataVersion version;
  double load_seconds = 0;
  // Kept with the ledger, so that they go when it does.
  mutable SharedScores betweenness_by_amount;
  mutable SharedScores betweenness_by_hops;
};

struct Snapshot {
  uint64_t generation = 0;                      // 0 before the first load.
  std::shared_ptr<const LoadedNetwork> social;  // Null if not loaded.
  std::shared_ptr<const LoadedLedger> ledger;   // Null if not loaded.
};

// Loads both graphs at once on the job's pool, and waits. Fails if either does.
absl::StatusOr<Snapshot> LoadSnapshot(const DataOptions& options, uint64_t generation, Job& job);

}  // namespace kith::server
