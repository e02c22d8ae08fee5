// `kith status`: what each server holds and is doing.
#include <absl/strings/ascii.h>

#include <cmath>
#include <string>

#include "client/commands.h"
#include "client/output/console.h"
#include "client/output/json.h"
#include "client/rpc/connection.h"
#include "core/io/escape.h"
#include "core/status.h"
#include "kith/v1/status.pb.h"

namespace kith::client {
namespace {

using ServerStatus = v1::GetStatusResponse;

// "loading", "serving" or "draining".
std::string StateName(const ServerStatus& status) {
  const std::string& name = ServerStatus::State_Name(status.state());
  return absl::AsciiStrToLower(name.substr(name.find('_') + 1));
}

template <typename... Args>
std::string Row(std::string_view heading, fmt::format_string<Args...> format, Args&&... args) {
  return fmt::format("{:<11}{}\n", heading,
                     io::Escape(fmt::format(format, std::forward<Args>(args)...)));
}

std::string GraphText(std::string_view heading, const v1::LoadSummary& load,
                      std::string_view counts) {
  std::string text = Row(heading, "{}", load.path()) + Row("", "{}", counts);
  text += Row("", "loaded in {:.3f} s, generation {}, fingerprint {}", load.load_seconds(),
              load.data().generation(), load.data().fingerprint());
  for (const std::string& note : load.notes()) text += Row("", "{}", note);
  if (load.bad_rows() > 0) text += Row("", "bad rows left out: {}", load.bad_rows());
  for (const std::string& row : load.first_bad_rows()) text += Row("", "  {}", row);
  return text;
}

std::string LedgerText(const v1::LedgerStatus& ledger) {
  std::string text =
      GraphText("transfers", ledger.load(),
                fmt::format("{} accounts, {} transfers, {} self-transfers left out",
                            ledger.accounts(), ledger.transfers(), ledger.self_transfers()));
  if (ledger.missing_parties() > 0)
    text += Row("", "rows with a missing party left out: {}", ledger.missing_parties());
  if (ledger.unwanted_rows() > 0)
    text += Row("", "rows left out by --where or --negative: {}", ledger.unwanted_rows());
  for (const std::string& note : ledger.assumptions()) text += Row("note", "{}", note);
  return text;
}

std::string JournalText(const v1::JournalStatus& journal) {
  std::string text = Row("journal", "{}", journal.path());
  text +=
      Row("", "position {}, {:.0f} rows a second", journal.position(), journal.rows_per_second());
  text += Row("", "merged up to {} in {} merges, folded up to {}", journal.merged_position(),
              journal.merges(), journal.folded_position());
  if (!journal.merge_error().empty()) text += Row("merge", "failed: {}", journal.merge_error());
  for (const v1::JournalStatus::Watcher& watcher : journal.watchers()) {
    text += Row("watcher", "#{}, running for {:.1f} s, at position {}, {} rows behind",
                watcher.id(), watcher.running_seconds(), watcher.next_position(), watcher.lag());
  }
  return text;
}

std::string JobText(const v1::Job& job) {
  const v1::Progress& progress = job.progress();
  const std::string share =
      progress.total() == 0
          ? ""
          : fmt::format(", {:.0f}% done", 100.0 * progress.done() / progress.total());
  return Row("job", "{} (#{}), running for {:.1f} s{}", job.kind(), job.id(), job.running_seconds(),
             share);
}

std::string StatusText(std::string_view address, const ServerStatus& status) {
  std::string text = Row("server", "{}, {}", address, StateName(status));
  text += Row("", "kithd {}, {} threads, SIMD target {}", status.version(), status.threads(),
              status.simd_target());
  text += Row("", "up {}, {} MiB in memory, {} queries queued",
              absl::FormatDuration(absl::Seconds(std::ceil(status.uptime_seconds()))),
              status.memory_bytes() >> 20, status.queued_queries());
  if (const v1::SocialStatus& social = status.social(); status.has_social()) {
    text += GraphText(
        "social", social.load(),
        fmt::format("{} persons, {} friendships, {} tags, {} places, {} forums", social.persons(),
                    social.friendships(), social.tags(), social.places(), social.forums()));
  }
  if (status.has_ledger()) text += LedgerText(status.ledger());
  if (status.has_journal()) text += JournalText(status.journal());
  if (!status.reload_error().empty()) text += Row("reload", "failed: {}", status.reload_error());
  for (const v1::Job& job : status.jobs()) text += JobText(job);
  return text;
}

JsonObject GraphJson(const v1::LoadSummary& load) {
  return JsonObject()
      .Add("path", load.path())
      .Add("generation", load.data().generation())
      .Add("fingerprint", load.data().fingerprint())
      .Add("load_seconds", load.load_seconds())
      .Add("bad_rows", load.bad_rows())
      .AddArray("first_bad_rows", load.first_bad_rows())
      .AddArray("notes", load.notes());
}

JsonObject JournalJson(const v1::JournalStatus& journal) {
  JsonObject json;
  json.Add("path", journal.path())
      .Add("position", journal.position())
      .Add("folded_position", journal.folded_position())
      .Add("merged_position", journal.merged_position())
      .Add("rows_per_second", journal.rows_per_second())
      .Add("merges", journal.merges());
  if (!journal.merge_error().empty()) json.Add("merge_error", journal.merge_error());
  return json.AddArray("watchers", journal.watchers(),
                       [](const v1::JournalStatus::Watcher& watcher) {
                         return JsonObject()
                             .Add("id", watcher.id())
                             .Add("running_seconds", watcher.running_seconds())
                             .Add("next_position", watcher.next_position())
                             .Add("lag", watcher.lag());
                       });
}

JsonObject JobJson(const v1::Job& job) {
  return JsonObject()
      .Add("id", job.id())
      .Add("kind", job.kind())
      .Add("running_seconds", job.running_seconds())
      .Add("done", job.progress().done())
      .Add("total", job.progress().total());
}

std::string StatusJson(std::string_view address, const ServerStatus& status) {
  JsonObject json;
  json.Add("server", address)
      .Add("state", StateName(status))
      .Add("version", status.version())
      .Add("threads", status.threads())
      .Add("simd_target", status.simd_target())
      .Add("uptime_seconds", status.uptime_seconds())
      .Add("memory_bytes", status.memory_bytes())
      .Add("queued_queries", status.queued_queries());
  if (const v1::SocialStatus& social = status.social(); status.has_social()) {
    json.Add("social", GraphJson(social.load())
                           .Add("persons", social.persons())
                           .Add("friendships", social.friendships())
                           .Add("tags", social.tags())
                           .Add("places", social.places())
                           .Add("forums", social.forums()));
  }
  if (const v1::LedgerStatus& ledger = status.ledger(); status.has_ledger()) {
    json.Add("ledger", GraphJson(ledger.load())
                           .Add("accounts", ledger.accounts())
                           .Add("transfers", ledger.transfers())
                           .Add("self_transfers", ledger.self_transfers())
                           .Add("missing_parties", ledger.missing_parties())
                           .Add("unwanted_rows", ledger.unwanted_rows())
                           .AddArray("assumptions", ledger.assumptions()));
  }
  if (status.has_journal()) json.Add("journal", JournalJson(status.journal()));
  if (!status.reload_error().empty()) json.Add("reload_error", status.reload_error());
  return json.AddArray("jobs", status.jobs(), JobJson).Line();
}

}  // namespace

absl::Status RunStatus(const Options& options, Connection& server, Output& output) {
  absl::Status last_failure;
  const auto fail = [&](const absl::Status& failure) {
    if (!last_failure.ok()) PrintMessage(Message(last_failure));
    last_failure = failure;
  };
  for (size_t replica = 0; replica < server.replicas().size(); ++replica) {
    const std::string& address = server.replicas()[replica];
    ServerStatus status;
    if (const absl::Status failure = server.GetStatus(replica, status); !failure.ok()) {
      fail(failure);
      continue;
    }
    const bool json = options.format == Format::kJson;
    if (!json && replica > 0) KITH_RETURN_IF_ERROR(output.Write("\n"));
    KITH_RETURN_IF_ERROR(output.Write((json ? StatusJson : StatusText)(address, status)));
    if (options.require_ready && status.state() != ServerStatus::STATE_SERVING) {
      fail(FailedPrecondition("the server at {} is {}", address, StateName(status)));
    }
  }
  return last_failure.ok() ? output.Commit() : last_failure;
}

}  // namespace kith::client
