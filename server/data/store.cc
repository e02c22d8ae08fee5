#include "server/data/store.h"

#include <algorithm>
#include <utility>

#include "core/status.h"
#include "server/observe/log.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

// By default a merge is due when the recent rows are this many, and one part in this many of all.
constexpr uint64_t kFewestRowsToMerge = 1 << 16;
constexpr uint64_t kPartsForOneRecent = 16;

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

void Count(const absl::Status& status, Store::Outcomes& outcomes) {
  ++(status.ok() ? outcomes.succeeded : outcomes.failed);
  outcomes.error = Message(status);
}

absl::Status ShuttingDown() { return absl::UnavailableError("the server is shutting down"); }

}  // namespace

Store::Store(DataOptions options, int threads, JobTable& jobs,
             std::function<void(uint64_t)> on_position)
    : options_(std::move(options)), jobs_(jobs), pool_(threads) {
  if (options_.journal.empty()) return;
  appender_ = std::make_unique<Appender>(
      [this, notify = std::move(on_position)](const LiveVersion& version) {
        notify(version.ledger.position);
        NoteVersion(version.ledger);
      });
}

void Store::Start(OnOutcome on_loaded) {
  loader_ = std::jthread([this, report = std::move(on_loaded)](const std::stop_token& stop) {
    absl::Status status =
        appender_ ? Caught([&] { return appender_->Open(options_.journal); }) : absl::OkStatus();
    if (status.ok()) status = Load(stop);
    if (stop.stop_requested()) return;
    report(status);
    if (status.ok()) Serve(stop);
  });
}

void Store::Reload() {
  const std::lock_guard lock(mutex_);
  reload_pending_ = true;
  work_requested_.notify_one();
}

void Store::WhenMerged(OnOutcome resume) {
  const std::shared_ptr<const LiveVersion> version = appender_ ? appender_->version() : nullptr;
  std::unique_lock lock(mutex_);
  if (version && snapshot_.ledger && !stopped_ &&
      snapshot_.ledger->version.position() < version->ledger.position) {
    waiters_.push_back({version->ledger.position, std::move(resume)});
    work_requested_.notify_one();
    return;
  }
  const bool stopped = stopped_;
  lock.unlock();
  resume(stopped ? ShuttingDown() : absl::OkStatus());
}

Snapshot Store::snapshot() const {
  const std::lock_guard lock(mutex_);
  return snapshot_;
}

Store::Outcomes Store::reloads() const {
  const std::lock_guard lock(mutex_);
  return reloads_;
}

Store::Outcomes Store::merges() const {
  const std::lock_guard lock(mutex_);
  return merges_;
}

absl::StatusOr<std::shared_ptr<const LiveVersion>> Store::LiveVersionOf(
    const std::shared_ptr<const LoadedLedger>& data, const Context& context) const {
  if (appender_) return appender_->version();
  const auto index = [&] {
    // Not an owner, since the ledger will own the result.
    const std::shared_ptr<const transfers::Ledger> base(std::shared_ptr<void>(), &data->ledger);
    return LiveVersion{transfers::LiveLedger(base, options_.ledger, /*linked=*/false).version(),
                       data->version.generation()};
  };
  KITH_ASSIGN_OR_RETURN(const LiveVersion* version,
                        data->ledger.derived.Get<LiveVersion>(context, index));
  return std::shared_ptr<const LiveVersion>(data, version);
}

absl::Status Store::Load(const std::stop_token& stop) {
  const std::shared_ptr<Job> job = jobs_.Start(JobKind::kLoad, pool_);
  const std::stop_callback cancel(stop, [&] { job->context.Cancel(); });
  const uint64_t generation = snapshot().generation + 1;
  absl::StatusOr<Snapshot> loaded = LoadSnapshot(options_, generation, appender_.get(), *job);
  jobs_.End(*job);
  if (loaded.ok()) LogLoaded(*loaded);

  // The old snapshot leaves in `loaded`, and so is freed after the lock is released.
  const std::lock_guard lock(mutex_);
  if (loaded.ok()) std::swap(snapshot_, *loaded);
  if (generation > 1) Count(loaded.status(), reloads_);
  return loaded.status();
}

void Store::Merge(bool urgent, const std::stop_token& stop) {
  const std::shared_ptr<Job> job = jobs_.Start(JobKind::kMerge, pool_);
  const std::stop_callback cancel(stop, [&] { job->context.Cancel(); });
  const std::shared_ptr<const LoadedLedger> old = snapshot().ledger;
  const std::shared_ptr<const LiveVersion> version = appender_->version();
  const absl::StatusOr<MergedLedger> merged = MergeRecent(*old, urgent, version->ledger, *job);
  if (merged.ok()) appender_->Rebase(merged->recent);
  jobs_.End(*job);
  if (stop.stop_requested()) return;
  if (merged.ok()) {
    Log(Level::kDebug, "merged",
        {{"position", version->ledger.position}, {"seconds", job->age.seconds()}});
  } else {
    Log(Level::kError,
        fmt::format("the appended rows could not be merged: {}", Message(merged.status())));
  }

  std::unique_lock lock(mutex_);
  if (merged.ok()) snapshot_.ledger = merged->loaded;
  Count(merged.status(), merges_);
  last_merge_position_ = version->ledger.position;
  merge_due_ = false;
  lock.unlock();
  NoteVersion(appender_->version()->ledger);
  ResumeWaiters(merged.status());
}

void Store::NoteVersion(const transfers::LedgerVersion& version) {
  const transfers::Ledger& base = version.base();
  const uint64_t enough =
      options_.merge_rows > 0
          ? options_.merge_rows
          : std::max(kFewestRowsToMerge, base.transfer_count() / kPartsForOneRecent);
  const std::lock_guard lock(mutex_);
  merge_due_ = version.position >= std::max(base.appended.position, last_merge_position_) + enough;
  if (merge_due_) work_requested_.notify_one();
}

void Store::ResumeWaiters(const absl::Status& status) {
  std::unique_lock lock(mutex_);
  std::vector<Waiter> ready;
  for (Waiter& waiter : std::exchange(waiters_, {})) {
    const bool served = !status.ok() || waiter.position <= snapshot_.ledger->version.position();
    (served ? ready : waiters_).push_back(std::move(waiter));
  }
  lock.unlock();
  for (const Waiter& waiter : ready) waiter.resume(status);
}

void Store::Serve(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  const auto has_work = [this] { return reload_pending_ || merge_due_ || !waiters_.empty(); };
  for (; work_requested_.wait(lock, stop, has_work) && !stop.stop_requested(); lock.lock()) {
    const bool reload = std::exchange(reload_pending_, false);
    const bool awaited = !waiters_.empty();
    lock.unlock();
    if (!reload) {
      Merge(awaited, stop);
      continue;
    }
    Log(Level::kInfo, "reloading");
    if (const absl::Status status = Load(stop); !status.ok() && !stop.stop_requested()) {
      Log(Level::kError,
          fmt::format("the reload failed, so the earlier data stays: {}", Message(status)));
    }
    ResumeWaiters(absl::OkStatus());
  }
  stopped_ = true;
  lock.unlock();
  ResumeWaiters(ShuttingDown());
}

}  // namespace kith::server
