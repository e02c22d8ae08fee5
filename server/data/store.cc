#include "server/data/store.h"

#include <utility>

#include "core/status.h"
#include "server/observe/log.h"

namespace kith::server {
namespace {

void LogReport(const io::LoadReport& report) {
  for (const std::string& note : report.notes) Log(Level::kInfo, note);
  if (report.bad_rows == 0) return;
  Log(Level::kWarning, "left out bad rows", {{"count", report.bad_rows}});
  for (const std::string& row : report.first_bad_rows) Log(Level::kWarning, row);
}

void LogLoaded(const Snapshot& snapshot) {
  if (const auto& loaded = snapshot.social) {
    LogReport(loaded->network.report);
    Log(Level::kInfo, "loaded the social network",
        {{"persons", loaded->network.counts.persons},
         {"friendships", loaded->network.counts.friendships},
         {"seconds", loaded->load_seconds},
         {"generation", snapshot.generation},
         {"fingerprint", loaded->version.fingerprint()}});
  }
  if (const auto& loaded = snapshot.ledger) {
    LogReport(loaded->ledger.report);
    Log(Level::kInfo, "loaded the ledger",
        {{"accounts", loaded->ledger.account_count()},
         {"transfers", loaded->ledger.transfer_count()},
         {"self_transfers", loaded->ledger.self_transfers},
         {"seconds", loaded->load_seconds},
         {"generation", snapshot.generation},
         {"fingerprint", loaded->version.fingerprint()}});
  }
}

}  // namespace

Store::Store(DataOptions options, int threads, JobTable& jobs)
    : options_(std::move(options)), jobs_(jobs), pool_(threads) {}

void Store::Start(std::function<void(const absl::Status&)> on_loaded) {
  loader_ = std::jthread([this, report = std::move(on_loaded)](const std::stop_token& stop) {
    const absl::Status status = Load(stop);
    if (stop.stop_requested()) return;
    report(status);
    if (status.ok()) ServeReloads(stop);
  });
}

void Store::Reload() {
  const std::lock_guard lock(mutex_);
  reload_pending_ = true;
  reload_requested_.notify_one();
}

Snapshot Store::snapshot() const {
  const std::lock_guard lock(mutex_);
  return snapshot_;
}

Store::Reloads Store::reloads() const {
  const std::lock_guard lock(mutex_);
  return reloads_;
}

absl::Status Store::Load(const std::stop_token& stop) {
  const std::shared_ptr<Job> job = jobs_.Start(JobKind::kLoad, pool_);
  const std::stop_callback cancel(stop, [&] { job->context.Cancel(); });
  const uint64_t generation = snapshot().generation + 1;
  absl::StatusOr<Snapshot> loaded = LoadSnapshot(options_, generation, *job);
  jobs_.End(*job);
  if (loaded.ok()) LogLoaded(*loaded);

  // The old snapshot leaves in `loaded`, and so is freed after the lock is released.
  const std::lock_guard lock(mutex_);
  if (loaded.ok()) std::swap(snapshot_, *loaded);
  if (generation > 1) {
    ++(loaded.ok() ? reloads_.succeeded : reloads_.failed);
    reloads_.error = Message(loaded.status());
  }
  return loaded.status();
}

void Store::ServeReloads(const std::stop_token& stop) {
  while (true) {
    std::unique_lock lock(mutex_);
    reload_requested_.wait(lock, stop, [this] { return std::exchange(reload_pending_, false); });
    lock.unlock();
    if (stop.stop_requested()) return;

    Log(Level::kInfo, "reloading");
    if (const absl::Status status = Load(stop); !status.ok() && !stop.stop_requested()) {
      Log(Level::kError,
          fmt::format("the reload failed, so the earlier data stays: {}", Message(status)));
    }
  }
}

}  // namespace kith::server
