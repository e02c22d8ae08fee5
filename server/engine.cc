#include "server/engine.h"

#include <string_view>
#include <utility>

#include "core/status.h"

namespace kith::server {
namespace {

template <typename Graph>
absl::StatusOr<std::shared_ptr<const Graph>> Pin(const Engine& engine,
                                                 std::shared_ptr<const Graph> Snapshot::*graph,
                                                 std::string_view name, std::string_view flag) {
  const Phase phase = engine.phase;
  if (phase == Phase::kLoading) return absl::UnavailableError("the server is still loading");
  if (phase == Phase::kDraining) return absl::UnavailableError("the server is shutting down");
  Snapshot snapshot = engine.store.snapshot();
  if (snapshot.*graph) return std::move(snapshot.*graph);
  return FailedPrecondition("the server has no {}; start kithd with {}", name, flag);
}

}  // namespace

Engine::Engine(const DataOptions& data, const WorkOptions& work)
    : threads(work.threads),
      streams(work.max_streams, work.stall_seconds),
      lookups(threads, work.max_queue),
      searches(threads, work.max_queue),
      jobs(threads, work.max_jobs),
      store(data, threads, jobs) {}

absl::StatusOr<std::shared_ptr<const LoadedNetwork>> Engine::PinNetwork() const {
  return Pin(*this, &Snapshot::social, "social network", "--social DIR");
}

absl::StatusOr<std::shared_ptr<const LoadedLedger>> Engine::PinLedger() const {
  return Pin(*this, &Snapshot::ledger, "ledger", "--transfers FILE");
}

}  // namespace kith::server
