#pragma once

#include <absl/status/statusor.h>

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/exec/task_queue.h"
#include "core/transfers/live/live_ledger.h"
#include "server/live/draft.h"
#include "server/live/journal.h"
#include "server/live/known_ids.h"
#include "server/stopwatch.h"

namespace kith::server {

// A version of the live ledger, and the load that its files come from.
struct LiveVersion {
  transfers::LedgerVersion ledger;
  uint64_t generation = 0;
};

// The one thread that changes the journal and the live ledger. Batches that arrive while it waits
// for the disk are stored together, with one sync. Thread-safe.
class Appender {
 public:
  using Done = std::function<void(absl::StatusOr<Receipt>)>;
  using OnVersion = std::function<void(const LiveVersion&)>;

  // `on_version` is called on that thread for each new version, before anyone is answered.
  explicit Appender(OnVersion on_version) : on_version_(std::move(on_version)) {}

  // Call it once, before the others.
  absl::Status Open(const std::string& folder);
  const Journal& journal() const { return *journal_; }

  // These two wait for the thread, and must come from one caller. `Install` goes on from a newly
  // loaded ledger, once it has caught up with the journal; only the first brings `ids`.
  absl::Status Install(transfers::LiveLedger ledger, uint64_t generation,
                       std::unique_ptr<KnownIds> ids);
  void Rebase(const std::shared_ptr<transfers::Recent>& next);

  // Calls `done` on the thread, unless it returns RESOURCE_EXHAUSTED because too much is waiting.
  absl::Status Submit(AppendBatch batch, Done done);

  // Null before the first Install.
  std::shared_ptr<const LiveVersion> version() const;
  // Over the last few whole seconds.
  double RowsPerSecond() const;

 private:
  static constexpr size_t kRateSeconds = 5;

  struct Waiting {
    AppendBatch batch;
    Done done;
  };
  struct Second {
    uint64_t number = 0;  // Since the start.
    uint64_t rows = 0;
  };

  void RunAndWait(const std::function<void()>& task);
  void StoreWaiting();
  void Publish(uint64_t new_rows);

  const OnVersion on_version_;
  std::unique_ptr<Journal> journal_;
  const Stopwatch age_;

  // These belong to the thread.
  std::optional<transfers::LiveLedger> ledger_;
  std::unique_ptr<KnownIds> ids_;
  uint64_t generation_ = 0;

  mutable std::mutex mutex_;
  std::vector<Waiting> waiting_;
  size_t waiting_bytes_ = 0;
  std::shared_ptr<const LiveVersion> version_;
  std::array<Second, kRateSeconds + 1> seconds_;

  TaskQueue thread_{1};  // Last: it uses all of the above.
};

}  // namespace kith::server
