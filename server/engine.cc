#include "server/engine.h"

#include <algorithm>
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
      store(data, threads, jobs, [this](uint64_t position) { watchers->Notify(position); }) {
  // One that has a hard transfer to look at must not hold up the others.
  if (!data.journal.empty()) watchers.emplace(std::max(threads, 4));
}

// The watchers' steps use the store, and the store's threads wake the watchers.
Engine::~Engine() {
  if (watchers) watchers->Finish();
}

absl::StatusOr<std::shared_ptr<const LoadedNetwork>> Engine::PinNetwork() const {
  return Pin(*this, &Snapshot::social, "social network", "--social DIR");
}

absl::StatusOr<std::shared_ptr<const LoadedLedger>> Engine::PinLedger() const {
  return Pin(*this, &Snapshot::ledger, "ledger", "--transfers FILE");
}

absl::StatusOr<Appender*> Engine::PinJournal() const {
  if (store.appender() == nullptr) {
    return FailedPrecondition("the server keeps no journal; start kithd with --journal DIR");
  }
  KITH_RETURN_IF_ERROR(PinLedger().status());
  return store.appender();
}

}  // namespace kith::server
