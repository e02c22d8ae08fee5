#include "server/observe/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include <exception>
#include <vector>

#include "core/exec/memory_budget.h"
#include "core/status.h"
#include "kith/v1/live.pb.h"
#include "kith/v1/social.pb.h"
#include "kith/v1/transfers.pb.h"
#include "server/handlers/status.h"
#include "server/ports.h"

namespace kith::server {
namespace {

using prometheus::Registry;

auto& Gauges(Registry& registry, const char* name, const char* help) {
  return prometheus::BuildGauge().Name(name).Help(help).Register(registry);
}

auto& Counters(Registry& registry, const char* name, const char* help) {
  return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
}

template <typename Family, typename Number>
void Report(Family& family, const prometheus::Labels& labels, Number value) {
  family.Add(labels).Increment(static_cast<double>(value));
}

void ReportWork(const Engine& engine, const v1::GetStatusResponse& status, Registry& registry) {
  auto& queued = Gauges(registry, "kith_queued_queries", "Unary queries that wait for a thread.");
  Report(queued, {{"queue", "lookups"}}, engine.lookups.waiting());
  Report(queued, {{"queue", "searches"}}, engine.searches.waiting());

  auto& jobs =
      Gauges(registry, "kith_running_jobs", "Heavy jobs, batches, loads and merges in progress.");
  for (const char* kind : kJobKindNames) Report(jobs, {{"kind", kind}}, 0);
  for (const v1::Job& job : status.jobs()) Report(jobs, {{"kind", job.kind()}}, 1);
}

void ReportData(const Engine& engine, const v1::GetStatusResponse& status, Registry& registry) {
  auto& sizes = Gauges(registry, "kith_graph_size", "What the loaded graphs hold.");
  Report(sizes, {{"of", "persons"}}, status.social().persons());
  Report(sizes, {{"of", "friendships"}}, status.social().friendships());
  Report(sizes, {{"of", "accounts"}}, status.ledger().accounts());
  Report(sizes, {{"of", "transfers"}}, status.ledger().transfers());
  Report(Gauges(registry, "kith_data_generation", "Successful loads, the first included."), {},
         engine.store.snapshot().generation);

  const Store::Outcomes done = engine.store.reloads();
  auto& reloads = Counters(registry, "kith_reloads_total", "Finished reloads.");
  Report(reloads, {{"outcome", "success"}}, done.succeeded);
  Report(reloads, {{"outcome", "failure"}}, done.failed);
}

void ReportJournal(const Engine& engine, const v1::JournalStatus& journal, Registry& registry) {
  Report(Counters(registry, "kith_journal_position", "The position of the last stored row."), {},
         journal.position());
  Report(Gauges(registry, "kith_journal_rows_per_second", "Over the last five seconds."), {},
         journal.rows_per_second());
  Report(Gauges(registry, "kith_unmerged_rows", "Stored rows that are not merged yet."), {},
         journal.position() - journal.merged_position());
  auto& merges = Counters(registry, "kith_merges_total", "Finished merges.");
  Report(merges, {{"outcome", "success"}}, journal.merges());
  Report(merges, {{"outcome", "failure"}}, engine.store.merges().failed);
  Report(Gauges(registry, "kith_watchers", "Open Watch calls."), {}, journal.watchers_size());
  auto& lags =
      Gauges(registry, "kith_watcher_lag_rows", "Stored rows that a watcher has not looked at.");
  for (const v1::JournalStatus::Watcher& watcher : journal.watchers()) {
    Report(lags, {{"watcher", std::to_string(watcher.id())}}, watcher.lag());
  }
}

// Prometheus sees no increase in a counter's first value, so each must be there from the start.
// INTERNAL is left out, because monitors may take the mere presence of that one for a fault.
void StartAtZero(prometheus::Family<prometheus::Counter>& calls) {
  for (const auto* message :
       {v1::FindPathRequest::descriptor(), v1::FindCyclesRequest::descriptor(),
        v1::CheckRequest::descriptor(), v1::GetStatusRequest::descriptor()}) {
    const google::protobuf::ServiceDescriptor& service = *message->file()->service(0);
    for (int rpc = 0; rpc < service.method_count(); ++rpc) {
      for (int code = 0; code <= static_cast<int>(absl::StatusCode::kUnauthenticated); ++code) {
        if (code == static_cast<int>(absl::StatusCode::kInternal)) continue;
        calls.Add({{"rpc", service.method(rpc)->name()},
                   {"code", absl::StatusCodeToString(static_cast<absl::StatusCode>(code))}});
      }
    }
  }
}

// Reads the engine's state at each scrape, so that nothing has to keep gauges up to date.
class EngineState : public prometheus::Collectable {
 public:
  explicit EngineState(const Engine& engine) : engine_(engine) {}

  std::vector<prometheus::MetricFamily> Collect() const override {
    const v1::GetStatusResponse status = GetStatus(engine_);
    Registry registry;
    Report(Gauges(registry, "kith_build_info", "Always 1."),
           {{"version", status.version()}, {"simd", status.simd_target()}}, 1);
    Report(Gauges(registry, "kith_serving", "1 while queries are answered."), {},
           status.state() == v1::GetStatusResponse::STATE_SERVING);
    Report(Gauges(registry, "kith_resident_memory_bytes", "The server's resident memory."), {},
           status.memory_bytes());
    Report(Gauges(registry, "kith_memory_budget_bytes", "The memory budget; 0 if there is none."),
           {}, MemoryBudget().value_or(0));
    ReportWork(engine_, status, registry);
    ReportData(engine_, status, registry);
    if (status.has_journal()) ReportJournal(engine_, status.journal(), registry);
    return registry.Collect();
  }

 private:
  const Engine& engine_;
};

class PrometheusMetrics : public Metrics {
 public:
  PrometheusMetrics(const std::string& address, const Engine& engine)
      : state_(std::make_shared<EngineState>(engine)), exposer_(address) {
    StartAtZero(calls_);
    exposer_.RegisterCollectable(registry_);
    exposer_.RegisterCollectable(state_);
  }

  int port() const override { return exposer_.GetListeningPorts().front(); }

  void CountCall(const std::string& rpc, const std::string& code, double seconds) override {
    const prometheus::Labels labels = {{"rpc", rpc}, {"code", code}};
    calls_.Add(labels).Increment();
    latencies_.Add(labels, buckets_).Observe(seconds);
  }

 private:
  const prometheus::Histogram::BucketBoundaries buckets_ = {
      0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 5, 30, 300};
  std::shared_ptr<Registry> registry_ = std::make_shared<Registry>();
  prometheus::Family<prometheus::Counter>& calls_ =
      Counters(*registry_, "kith_calls_total", "Finished calls.");
  prometheus::Family<prometheus::Histogram>& latencies_ =
      prometheus::BuildHistogram()
          .Name("kith_call_seconds")
          .Help("Time from the arrival of a call to its end.")
          .Register(*registry_);
  std::shared_ptr<EngineState> state_;
  prometheus::Exposer exposer_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Metrics>> Metrics::Serve(const std::string& address,
                                                        const Engine& engine) {
  try {
    return std::make_unique<PrometheusMetrics>(address, engine);
  } catch (const std::exception&) {  // It does not tell the cause.
    const absl::Status probed = ProbePort(address);
    return FailedPrecondition(
        "cannot serve metrics on {}: {}; choose another with --metrics-listen", address,
        probed.ok() ? "this system's HTTP library (CivetWeb) takes only IPv4" : Message(probed));
  }
}

}  // namespace kith::server
