// kithd's life: listen, load, serve, drain, exit.
#include <absl/synchronization/mutex.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "core/exec/memory_budget.h"
#include "core/exec/niceness.h"
#include "core/exec/simd.h"
#include "core/exec/worker_pool.h"
#include "core/status.h"
#include "server/engine.h"
#include "server/flags.h"
#include "server/memory/allocator.h"
#include "server/memory/sizes.h"
#include "server/observe/call_log.h"
#include "server/observe/log.h"
#include "server/owner.h"
#include "server/rpc/listener.h"
#include "server/security.h"
#include "server/signals.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

using std::chrono::milliseconds;
using Event = Signals::Event;

constexpr milliseconds kTick{250};
constexpr milliseconds kDrainPoll{2};
constexpr milliseconds kLongestExit{3000};

std::string WithPort(const std::string& address, int port) {
  return address.substr(0, address.rfind(':') + 1) + std::to_string(port);
}

// Ends the process soon after `exit_status` is known, even if a thread is stuck, as a load from a
// dead file system would be. It starts early, because by then there may be no memory for a thread.
void EnforceExit(std::future<int> exit_status) {
  std::thread([known = std::move(exit_status)]() mutable {
    const int status = known.get();
    std::this_thread::sleep_for(kLongestExit);
    Log(Level::kWarning, "exiting without waiting for a thread that does not stop");
    std::_Exit(status);
  }).detach();
}

class Daemon {
 public:
  Daemon(const Options& options, const Signals& signals)
      : options_(options), signals_(signals), engine_(options.data, options.work) {}

  // Returns once the server has drained, or has failed to start.
  absl::Status Run() {
    StartHelperThreads();
    KITH_RETURN_IF_ERROR(Listen());
    engine_.store.Start([this](const absl::Status& status) {
      first_load_.set_value(status);
      Signals::Wake();
    });
    std::future<absl::Status> loading = first_load_.get_future();
    for (Event event = Event::kNone; event != Event::kStop; event = WaitForEvent(kTick)) {
      if (event == Event::kReload) engine_.store.Reload();
      if (loading.valid() && loading.wait_for(milliseconds(0)) == std::future_status::ready) {
        KITH_RETURN_IF_ERROR(loading.get());
        Announce();
      }
    }
    Drain();
    return absl::OkStatus();
  }

 private:
  absl::Status Listen() {
    KITH_ASSIGN_OR_RETURN(const Credentials credentials,
                          ReadCredentials(options_.security, options_.listen));
    if (const std::string& address = options_.metrics_listen; !address.empty()) {
      KITH_ASSIGN_OR_RETURN(metrics_, Metrics::Serve(address, engine_));
      Log(Level::kInfo, "serving metrics", {{"address", WithPort(address, metrics_->port())}});
    }
    calls_ = std::make_unique<CallLog>(metrics_.get(), options_.log.slow_query_ms);
    if (options_.is_private) {
      KITH_ASSIGN_OR_RETURN(owner_, Owner::Attach());
    }
    address_ = owner_ ? owner_->address() : options_.listen;
    KITH_ASSIGN_OR_RETURN(listener_, Listener::Open(address_, credentials, engine_, *calls_));
    if (!owner_) address_ = WithPort(address_, listener_->port());
    LimitMemory(options_.max_memory);
    Log(Level::kInfo, "listening",
        {{"address", address_},
         {"version", KITH_VERSION},
         {"threads", static_cast<uint64_t>(engine_.threads)},
         {"max_memory", MemoryBudget() ? SizeText(*MemoryBudget()) : "none"},
         {"simd", CurrentSimdTarget()}});
    if (IsUnprotected(options_.listen, options_.security)) {
      Log(Level::kWarning,
          "listening beyond loopback with neither TLS nor a token: anyone who can reach the port "
          "can query the data; see --tls-cert, --tls-client-ca and --token-file");
    }
    if (!options_.data.journal.empty() && !credentials.access.takes_appends()) {
      Log(Level::kWarning, Message(credentials.access.MayAppend("")));
    }
    return absl::OkStatus();
  }

  void Announce() {
    engine_.phase = Phase::kServing;
    listener_->SetServing(true);
    std::printf("ready %s\n", address_.c_str());
    std::fflush(stdout);
  }

  // Also does the periodic work, when that is due.
  Event WaitForEvent(milliseconds timeout) {
    const Event event = signals_.Wait(timeout);
    if (std::chrono::duration<double>(since_tick_.seconds()) < kTick) return event;
    since_tick_ = {};
    listener_->KeepAwake();
    if (owner_ && engine_.phase == Phase::kLoading) {
      for (const auto& load : engine_.jobs.Running())
        Owner::ReportLoading(load->context.work_done(), load->context.work_total());
    }
    if (const uint64_t stalled = engine_.streams.Tick(); stalled > 0) {
      Log(Level::kWarning, "cancelled calls whose clients read nothing for --stall-seconds",
          {{"calls", stalled}});
    }
    return event;
  }

  // Refuses new queries, and waits for those in flight. A second signal cuts the wait short.
  void Drain() {
    engine_.phase = Phase::kDraining;
    listener_->SetServing(false);
    engine_.store.Stop();
    if (engine_.watchers) engine_.watchers->Close();
    Log(Level::kInfo, "draining", {{"calls", static_cast<uint64_t>(calls_->in_flight())}});
    const Stopwatch draining;
    while (calls_->in_flight() > 0 && draining.seconds() < options_.drain_seconds) {
      if (WaitForEvent(kDrainPoll) == Event::kStop) break;
      if (engine_.watchers) engine_.watchers->DropStalled();
    }
    if (const uint64_t left = calls_->in_flight(); left > 0) {
      Log(Level::kWarning, "cancelling calls that did not finish in time", {{"calls", left}});
    }
  }

  const Options& options_;
  const Signals& signals_;
  std::promise<absl::Status> first_load_;
  Stopwatch since_tick_;
  std::string address_;

  // Each uses those before it.
  std::unique_ptr<Owner> owner_;
  Engine engine_;
  std::unique_ptr<Metrics> metrics_;
  std::unique_ptr<CallLog> calls_;
  std::unique_ptr<Listener> listener_;
};

int Main(int argc, char** argv) {
  Signals signals;
  Options options;
  if (const std::optional<int> exit_status = ParseFlags(argc, argv, options)) return *exit_status;
  ConfigureLog(options.log);
  if (options.is_private) signals.IgnoreTerminal();
  // Debian's Abseil looks for deadlocks even in release builds, which slows every call.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  SetWorkerNiceness(options.work.worker_nice);

  std::optional<Daemon> daemon;
  std::promise<int> ended;
  const absl::Status status = Caught([&] {
    EnforceExit(ended.get_future());
    return daemon.emplace(options, signals).Run();
  });
  if (!status.ok()) Log(Level::kError, Message(status));
  if (!status.ok() && options.is_private) Owner::ReportFailure(status);
  const int exit_status = status.ok() ? EXIT_SUCCESS : EXIT_FAILURE;
  ended.set_value(exit_status);
  return exit_status;
}

}  // namespace
}  // namespace kith::server

int main(int argc, char** argv) { return kith::server::Main(argc, argv); }
