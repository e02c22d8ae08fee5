#include "server/data/snapshot.h"

#include <future>
#include <utility>

#include "core/social/load/load_tables.h"
#include "core/status.h"
#include "core/transfers/cycles/cycles.h"
#include "core/transfers/load/load_ledger.h"
#include "server/live/replay.h"
#include "server/observe/log.h"
#include "server/stopwatch.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

v1::DataVersion Version(uint64_t generation, uint64_t fingerprint) {
  v1::DataVersion version;
  version.set_generation(generation);
  version.set_fingerprint(fmt::format("{:016x}", fingerprint));
  return version;
}

absl::Status AddNetwork(const DataOptions& options, Context& context, Snapshot& snapshot) {
  if (options.social.empty()) return absl::OkStatus();
  const Stopwatch stopwatch;
  auto loaded = std::make_shared<LoadedNetwork>();
  KITH_ASSIGN_OR_RETURN(social::Tables tables,
                        social::LoadTables(options.social, options.ledger.read, context));
  KITH_ASSIGN_OR_RETURN(loaded->network, social::BuildNetwork(std::move(tables), context));
  loaded->version = Version(snapshot.generation, loaded->network.fingerprint);
  loaded->load_seconds = stopwatch.seconds();
  snapshot.social = std::move(loaded);
  return absl::OkStatus();
}

// A ledger that is loaded, and what an appender needs to go on from it.
struct LedgerParts {
  std::shared_ptr<LoadedLedger> loaded = std::make_shared<LoadedLedger>();
  std::optional<transfers::LiveLedger> live;
  std::unique_ptr<KnownIds> ids;
};

std::shared_ptr<const transfers::Ledger> LedgerOf(
    const std::shared_ptr<const LoadedLedger>& loaded) {
  return {loaded, &loaded->ledger};
}

absl::Status Index(uint64_t generation, Context& context, LoadedLedger& loaded) {
  loaded.version = Version(generation, loaded.ledger.fingerprint);
  loaded.version.set_position(loaded.ledger.appended.position);
  return transfers::PrepareCycles(loaded.ledger, context);
}

absl::Status AddJournal(const Journal& journal, const DataOptions& options, Context& context,
                        LedgerParts& parts) {
  transfers::Appended& appended = parts.loaded->ledger.appended;
  appended.position = appended.folded = journal.folded();
  transfers::LiveLedger& live =
      parts.live.emplace(LedgerOf(parts.loaded), options.ledger, /*linked=*/false);
  KITH_RETURN_IF_ERROR(Replay(journal, live, parts.ids.get(), context));
  if (live.version().position > journal.folded()) {
    parts.loaded = std::make_shared<LoadedLedger>();
    KITH_ASSIGN_OR_RETURN(parts.loaded->ledger, Merge(live.version(), context));
  }
  live.Rebase(std::make_shared<transfers::Recent>(LedgerOf(parts.loaded), /*linked=*/true));
  return absl::OkStatus();
}

absl::Status AddLedger(const DataOptions& options, uint64_t generation, const Appender* appender,
                       Context& context, LedgerParts& parts) {
  const Stopwatch stopwatch;
  if (options.transfers.empty()) {
    parts.loaded->ledger = transfers::EmptyLedger(options.ledger);
  } else {
    KITH_ASSIGN_OR_RETURN(parts.loaded->ledger,
                          transfers::LoadLedger(options.transfers, options.ledger, context));
  }
  if (appender != nullptr) {
    if (generation == 1) parts.ids = std::make_unique<KnownIds>(appender->journal().first());
    KITH_RETURN_IF_ERROR(AddJournal(appender->journal(), options, context, parts));
  }
  KITH_RETURN_IF_ERROR(Index(generation, context, *parts.loaded));
  for (const transfers::Note& note : parts.loaded->ledger.notes) Log(Level::kWarning, note.text);
  parts.loaded->load_seconds = stopwatch.seconds();
  return absl::OkStatus();
}

// Starts one part of a job, as a task of its own so that a thread which is done with it can help
// with the other. Its failure cancels the whole job.
template <typename Part>
std::future<absl::Status> StartPart(Job& job, Part part) {
  auto result = std::make_shared<std::promise<absl::Status>>();
  job.pool->Submit([&job, part, result] {
    absl::Status status = Guarded(part);
    if (!status.ok()) job.context.Cancel();
    result->set_value(std::move(status));
  });
  return result->get_future();
}

}  // namespace

absl::StatusOr<std::shared_ptr<const transfers::Ledger>> FilteredLedger(
    const std::shared_ptr<const LoadedLedger>& data, const transfers::Filter& filter,
    const Context& context) {
  using Pin = std::shared_ptr<const transfers::Ledger>;
  using Outcome = absl::StatusOr<transfers::Ledger>;
  if (filter == transfers::Filter()) return LedgerOf(data);
  const std::shared_ptr<const Derived> kept = data->filtered[filter];
  const auto apply = [&] { return ApplyFilter(data->ledger, filter, context); };
  KITH_ASSIGN_OR_RETURN(const Outcome* const outcome, kept->Get<Outcome>(context, apply));
  KITH_RETURN_IF_ERROR(outcome->status());
  return Pin(kept, &**outcome);
}

absl::StatusOr<Snapshot> LoadSnapshot(const DataOptions& options, uint64_t generation,
                                      Appender* appender, Job& job) {
  const bool has_ledger = !options.transfers.empty() || appender != nullptr;
  LedgerParts parts;
  Snapshot snapshot{.generation = generation};
  auto network = StartPart(job, [&] { return AddNetwork(options, job.context, snapshot); });
  auto ledger = StartPart(job, [&] {
    return has_ledger ? AddLedger(options, generation, appender, job.context, parts)
                      : absl::OkStatus();
  });
  absl::Status first = network.get();
  absl::Status second = ledger.get();
  if (absl::IsCancelled(first)) std::swap(first, second);  // Report the cause, not its effect.
  KITH_RETURN_IF_ERROR(first);
  KITH_RETURN_IF_ERROR(second);
  if (has_ledger) snapshot.ledger = parts.loaded;
  if (appender != nullptr) {
    KITH_RETURN_IF_ERROR(
        appender->Install(*std::move(parts.live), generation, std::move(parts.ids)));
  }
  return snapshot;
}

absl::StatusOr<MergedLedger> MergeRecent(const LoadedLedger& old, bool urgent,
                                         const transfers::LedgerVersion& version, Job& job) {
  MergedLedger merged;
  const auto merge = [&]() -> absl::Status {
    std::optional<SerialScope> alone;
    if (!urgent) alone.emplace();
    const auto loaded = std::make_shared<LoadedLedger>();
    KITH_ASSIGN_OR_RETURN(loaded->ledger, Merge(version, job.context));
    KITH_RETURN_IF_ERROR(Index(old.version.generation(), job.context, *loaded));
    loaded->load_seconds = old.load_seconds;
    merged = {loaded, std::make_shared<transfers::Recent>(LedgerOf(loaded), /*linked=*/true)};
    return absl::OkStatus();
  };
  KITH_RETURN_IF_ERROR(StartPart(job, merge).get());
  return merged;
}

v1::DataVersion VersionOf(const LiveVersion& version) {
  const transfers::Ledger& base = version.ledger.base();
  v1::DataVersion data = Version(version.generation, base.fingerprint);
  data.set_position(version.ledger.position);
  if (version.ledger.position > base.appended.position) data.clear_fingerprint();
  return data;
}

}  // namespace kith::server
