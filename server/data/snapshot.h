// The graphs of one load. They never change: a call pins them, and a reload replaces them.
#pragma once

#include <absl/status/statusor.h>

#include <cstdint>
#include <memory>
#include <optional>

#include "core/social/network.h"
#include "core/transfers/betweenness/betweenness.h"
#include "core/transfers/filter.h"
#include "core/transfers/ledger.h"
#include "kith/v1/common.pb.h"
#include "server/live/appender.h"
#include "server/options.h"
#include "server/work/job_table.h"
#include "server/work/recent_values.h"
#include "server/work/shared_scores.h"

namespace kith::server {

struct LoadedNetwork {
  social::Network network;
  v1::DataVersion version;
  double load_seconds = 0;
};

// What betweenness scores depend on, besides the ledger.
struct ScoresKey {
  transfers::BetweennessQuery query;
  transfers::Filter filter;
  std::optional<transfers::Guarantee> estimate;

  bool operator==(const ScoresKey&) const = default;
};

struct LoadedLedger {
  static constexpr size_t kKeptScores = 8;  // Each takes 8 or 24 bytes for each account.
  static constexpr size_t kKeptFilters =
      2;  // Each may be as large as the ledger, with its indexes.

  transfers::Ledger ledger;
  v1::DataVersion version;
  double load_seconds = 0;
  // Kept with the ledger, so that they go when it does.
  mutable RecentValues<ScoresKey, SharedScores> scores{kKeptScores};
  mutable RecentValues<transfers::Filter, Derived> filtered{kKeptFilters};
};

// The ledger that a query with this filter sees. Callers with the same filter share it.
absl::StatusOr<std::shared_ptr<const transfers::Ledger>> FilteredLedger(
    const std::shared_ptr<const LoadedLedger>& data, const transfers::Filter& filter,
    const Context& context);

struct Snapshot {
  uint64_t generation = 0;                      // 0 before the first load.
  std::shared_ptr<const LoadedNetwork> social;  // Null if not loaded.
  std::shared_ptr<const LoadedLedger> ledger;   // Null if not loaded.
};

// Loads both graphs at once on the job's pool, and waits. Fails if either does. With an `appender`,
// the ledger has its journal's rows too, and on success the appender goes on from that ledger.
absl::StatusOr<Snapshot> LoadSnapshot(const DataOptions& options, uint64_t generation,
                                      Appender* appender, Job& job);

struct MergedLedger {
  std::shared_ptr<const LoadedLedger> loaded;
  std::shared_ptr<transfers::Recent> recent;  // Empty, and with that as its base.
};

// Merges a version whose base is `old` on the job's pool, and waits. Unless it is `urgent` it
// takes one thread, and leaves the other processors to appends and watchers.
absl::StatusOr<MergedLedger> MergeRecent(const LoadedLedger& old, bool urgent,
                                         const transfers::LedgerVersion& version, Job& job);

// It has a fingerprint only if all its rows are merged.
v1::DataVersion VersionOf(const LiveVersion& version);

}  // namespace kith::server
