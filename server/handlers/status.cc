#include "server/handlers/status.h"

#include <absl/strings/str_join.h>
#include <algorithm>
#include <span>

#include "core/exec/memory_budget.h"
#include "core/exec/simd.h"
#include "server/handlers/messages.h"

namespace kith::server {
namespace {

v1::GetStatusResponse::State StateOf(Phase phase) {
  if (phase == Phase::kLoading) return v1::GetStatusResponse::STATE_LOADING;
  if (phase == Phase::kServing) return v1::GetStatusResponse::STATE_SERVING;
  return v1::GetStatusResponse::STATE_DRAINING;
}

// A ledger of thousands of files must not take the status past the limit on a message.
template <typename Line>
std::span<const Line> FirstLines(const std::vector<Line>& lines) {
  constexpr size_t kMostLines = 200;
  return std::span(lines).first(std::min(lines.size(), kMostLines));
}

v1::LoadSummary Summarize(const std::string& path, const v1::DataVersion& version, double seconds,
                          const io::LoadReport& report) {
  v1::LoadSummary summary;
  *summary.mutable_data() = version;
  summary.set_path(Brief(path));
  summary.set_load_seconds(seconds);
  summary.set_bad_rows(report.bad_rows);
  for (const std::string& row : report.first_bad_rows) summary.add_first_bad_rows(Brief(row));
  for (const std::string& note : FirstLines(report.notes)) summary.add_notes(Brief(note));
  return summary;
}

v1::SocialStatus Describe(const std::string& path, const LoadedNetwork& loaded) {
  v1::SocialStatus status;
  *status.mutable_load() =
      Summarize(path, loaded.version, loaded.load_seconds, loaded.network.report);
  const social::Counts& counts = loaded.network.counts;
  status.set_persons(counts.persons);
  status.set_friendships(counts.friendships);
  status.set_tags(counts.tags);
  status.set_places(counts.places);
  status.set_forums(counts.forums);
  return status;
}

v1::LedgerStatus Describe(const std::vector<std::string>& paths, const LoadedLedger& loaded) {
  const std::string path = absl::StrJoin(paths, ", ");
  v1::LedgerStatus status;
  *status.mutable_load() =
      Summarize(path, loaded.version, loaded.load_seconds, loaded.ledger.report);
  status.set_accounts(loaded.ledger.account_count());
  status.set_transfers(loaded.ledger.transfer_count());
  status.set_self_transfers(loaded.ledger.self_transfers);
  status.set_missing_parties(loaded.ledger.missing_parties);
  status.set_unwanted_rows(loaded.ledger.unwanted_rows);
  for (const transfers::Note& note : FirstLines(loaded.ledger.notes))
    status.add_assumptions(Brief(note.text));
  return status;
}

void AddJournal(const Engine& engine, const LiveVersion& version, v1::GetStatusResponse& status) {
  const transfers::LedgerVersion& ledger = version.ledger;
  status.mutable_ledger()->set_accounts(ledger.accounts);
  status.mutable_ledger()->set_transfers(ledger.transfers());
  status.mutable_ledger()->set_self_transfers(ledger.self_transfers);

  v1::JournalStatus& journal = *status.mutable_journal();
  journal.set_path(Brief(engine.store.options().journal));
  journal.set_position(ledger.position);
  journal.set_folded_position(ledger.base().appended.folded);
  journal.set_merged_position(status.ledger().load().data().position());
  journal.set_rows_per_second(engine.store.appender()->RowsPerSecond());
  const Store::Outcomes merges = engine.store.merges();
  journal.set_merges(merges.succeeded);
  journal.set_merge_error(Brief(merges.error));
  for (const auto& watcher : engine.watchers->List()) {
    v1::JournalStatus::Watcher& listed = *journal.add_watchers();
    listed.set_id(watcher->id);
    listed.set_running_seconds(watcher->age.seconds());
    listed.set_next_position(watcher->next_position);
    listed.set_lag(ledger.position + 1 - std::min(ledger.position + 1, listed.next_position()));
  }
}

v1::Job Describe(const Job& job) {
  v1::Job status;
  status.set_id(job.id);
  status.set_kind(kJobKindNames[static_cast<size_t>(job.kind)]);
  status.set_running_seconds(job.age.seconds());
  *status.mutable_progress() = ProgressOf(job.context);
  return status;
}

}  // namespace

v1::GetStatusResponse GetStatus(const Engine& engine) {
  v1::GetStatusResponse status;
  status.set_version(KITH_VERSION);
  status.set_simd_target(CurrentSimdTarget());
  status.set_threads(engine.threads);
  status.set_state(StateOf(engine.phase));
  status.set_uptime_seconds(engine.uptime.seconds());
  status.set_memory_bytes(ResidentBytes());

  const Snapshot snapshot = engine.store.snapshot();
  const DataOptions& paths = engine.store.options();
  if (snapshot.social) *status.mutable_social() = Describe(paths.social, *snapshot.social);
  if (snapshot.ledger) *status.mutable_ledger() = Describe(paths.transfers, *snapshot.ledger);
  if (snapshot.ledger && engine.watchers)
    AddJournal(engine, *engine.store.appender()->version(), status);
  status.set_reload_error(Brief(engine.store.reloads().error));

  for (const auto& job : engine.jobs.Running()) *status.add_jobs() = Describe(*job);
  status.set_queued_queries(engine.lookups.waiting() + engine.searches.waiting());
  return status;
}

}  // namespace kith::server
