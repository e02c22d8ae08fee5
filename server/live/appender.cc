#include "server/live/appender.h"

#include <cstdlib>
#include <future>
#include <utility>

#include "core/status.h"
#include "server/live/replay.h"
#include "server/observe/log.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

constexpr size_t kMostWaitingBytes = size_t{64} << 20;

// The memory budget refuses nothing here, but the system may. The ledger would then lack rows that
// are durable, and only a restart can mend that.
template <typename Change>
absl::Status OrExit(const Change& change) {
  try {
    return change();
  } catch (const std::bad_alloc&) {
    Log(Level::kError, "ran out of memory for rows that are stored; the journal has them all");
    std::_Exit(EXIT_FAILURE);
  }
}

}  // namespace

absl::Status Appender::Open(const std::string& folder) {
  KITH_ASSIGN_OR_RETURN(journal_, OpenJournal(folder));
  return absl::OkStatus();
}

void Appender::RunAndWait(const std::function<void()>& task) {
  const std::shared_ptr<const LiveVersion> old = version();  // So that this thread frees it.
  const auto finished = std::make_shared<std::promise<void>>();
  thread_.Submit([&task, finished] {
    task();
    finished->set_value();
  });
  finished->get_future().wait();
}

absl::Status Appender::Install(transfers::LiveLedger ledger, uint64_t generation,
                               std::unique_ptr<KnownIds> ids) {
  absl::Status status;
  RunAndWait([&] {
    status = Caught([&] { return Replay(*journal_, ledger, nullptr, Context()); });
    if (!status.ok()) return;
    ledger_ = std::move(ledger);
    generation_ = generation;
    if (ids) ids_ = std::move(ids);
    Publish(0);
  });
  return status;
}

void Appender::Rebase(const std::shared_ptr<transfers::Recent>& next) {
  RunAndWait([&] {
    OrExit([&] {
      ledger_->Rebase(next);
      Publish(0);
      return absl::OkStatus();
    }).IgnoreError();
  });
}

absl::Status Appender::Submit(AppendBatch batch, Done done) {
  size_t bytes = sizeof(Waiting) + batch.rows.size() * sizeof(transfers::TransferRow);
  for (const transfers::TransferRow& row : batch.rows) bytes += TextBytes(row);
  std::unique_lock lock(mutex_);
  if (waiting_bytes_ > kMostWaitingBytes) {
    return ResourceExhausted("over {} MiB of appends are waiting for the disk; try again later",
                             kMostWaitingBytes >> 20);
  }
  waiting_.push_back({std::move(batch), std::move(done)});
  const bool is_first = std::exchange(waiting_bytes_, waiting_bytes_ + bytes) == 0;
  lock.unlock();
  if (is_first) thread_.Submit([this] { StoreWaiting(); });
  return absl::OkStatus();
}

void Appender::StoreWaiting() {
  std::unique_lock lock(mutex_);
  std::vector<Waiting> batches = std::exchange(waiting_, {});
  waiting_bytes_ = 0;
  lock.unlock();

  std::vector<absl::StatusOr<Receipt>> outcomes;
  const absl::Status status = OrExit([&] {
    const uint64_t before = journal_->last();
    Draft draft(*journal_, *ids_, *ledger_);
    for (Waiting& each : batches) outcomes.push_back(draft.Add(each.batch));
    KITH_RETURN_IF_ERROR(draft.Store());
    if (journal_->last() > before) Publish(journal_->last() - before);
    return absl::OkStatus();
  });
  if (!status.ok()) Log(Level::kError, Message(status));
  // Even a batch that was refused may have been so because of one that is not stored after all.
  for (size_t i = 0; i < batches.size(); ++i)
    batches[i].done(status.ok() ? std::move(outcomes[i]) : status);
}

void Appender::Publish(uint64_t new_rows) {
  const auto next =
      std::make_shared<const LiveVersion>(LiveVersion{ledger_->version(), generation_});
  const auto now = static_cast<uint64_t>(age_.seconds());
  std::unique_lock lock(mutex_);
  const std::shared_ptr<const LiveVersion> old = std::exchange(version_, next);
  Second& second = seconds_[now % seconds_.size()];
  second = {now, new_rows + (second.number == now ? second.rows : 0)};
  lock.unlock();
  on_version_(*next);
}

std::shared_ptr<const LiveVersion> Appender::version() const {
  const std::lock_guard lock(mutex_);
  return version_;
}

double Appender::RowsPerSecond() const {
  const auto now = static_cast<uint64_t>(age_.seconds());
  const std::lock_guard lock(mutex_);
  uint64_t rows = 0;
  for (const Second& second : seconds_) {
    if (second.number < now && second.number + kRateSeconds >= now) rows += second.rows;
  }
  return static_cast<double>(rows) / kRateSeconds;
}

}  // namespace kith::server
