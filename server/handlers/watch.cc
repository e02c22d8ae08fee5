#include <algorithm>
#include <utility>
#include <vector>

#include "core/transfers/query_notes.h"
#include "server/api_limits.h"
#include "server/handlers/live.h"
#include "server/handlers/live_messages.h"
#include "server/handlers/messages.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

// After so long, a step sends what it has, and lets go of its thread and of the data.
constexpr double kStepSeconds = 0.002;

std::string PositionResponse(const Watcher& watcher, const std::vector<std::string>& notes = {}) {
  v1::WatchResponse response;
  response.set_next_position(watcher.next_position);
  AddNotes(notes, response);
  return response.SerializeAsString();
}

void StartHeartbeat(Stream& stream, const std::shared_ptr<Watcher>& watcher) {
  stream.SetHeartbeat([watcher] { return PositionResponse(*watcher); });
}

// Looks at the journal's rows, some at each step.
class AlertSender : public std::enable_shared_from_this<AlertSender> {
 public:
  AlertSender(Engine& engine, const v1::WatchRequest& request, std::shared_ptr<Stream> stream,
              std::shared_ptr<Watcher> watcher, uint64_t last_position)
      : appender_(*engine.store.appender()),
        watchers_(*engine.watchers),
        query_(ToClosingQuery(request.query())),
        explain_(request.explain()),
        stream_(std::move(stream)),
        watcher_(std::move(watcher)),
        last_position_(last_position) {}

  // Takes the next step once the client has read enough, and there is a row to look at.
  void Continue() {
    if (watcher_->next_position > last_position_)
      return stream_->SendLast(PositionResponse(*watcher_));
    stream_->WhenReady([self = shared_from_this()] {
      self->watchers_.WhenBehind(*self->watcher_, [self] { self->Run(); });
    });
  }

 private:
  void Run() {
    const absl::Status status = Guarded([this] { return Step(); });
    if (status.ok()) return Continue();
    // If it was the client that cancelled, it does not hear this.
    stream_->Finish(
        absl::IsCancelled(status) ? absl::UnavailableError("the server is shutting down") : status);
  }

  absl::Status Step() {
    Context& context = watcher_->context;
    KITH_RETURN_IF_ERROR(context.status());
    const SerialScope outside_any_pool;
    const std::shared_ptr<const LiveVersion> version = appender_.version();
    KITH_ASSIGN_OR_RETURN(
        const transfers::ClosingSearch search,
        transfers::ClosingSearch::Prepare(version->ledger, query_, explain_, context));
    uint64_t position = watcher_->next_position;
    if (unread_.empty()) {
      KITH_RETURN_IF_ERROR(appender_.journal().Read(
          position, std::min(version->ledger.position, last_position_), rows_));
      unread_ = rows_;
    }
    v1::WatchResponse response;
    const Stopwatch step;
    for (size_t bytes = 0;
         !unread_.empty() && bytes < kUsualMessageBytes && step.seconds() < kStepSeconds;) {
      if (position % transfers::Recent::kRowsAhead == 0) search.Expect(unread_);
      KITH_ASSIGN_OR_RETURN(const size_t added,
                            AddAlert(search, unread_.front(), position++, response));
      bytes += added;
      unread_ = unread_.subspan(1);
    }
    response.set_next_position(position);
    Report(response);
    return absl::OkStatus();
  }

  void Report(const v1::WatchResponse& response) {
    if (response.alerts().empty() && response.notes().empty()) {
      watcher_->next_position = response.next_position();
      return;
    }
    stream_->SetHeartbeat(nullptr);  // One between the next two would disagree with the alerts.
    stream_->Send(response.SerializeAsString());
    watcher_->next_position = response.next_position();
    StartHeartbeat(*stream_, watcher_);
  }

  // Returns the size of the alert, if there is one.
  absl::StatusOr<size_t> AddAlert(const transfers::ClosingSearch& search,
                                  transfers::TransferRow& row, uint64_t position,
                                  v1::WatchResponse& response) {
    v1::WatchResponse::Alert alert;
    const size_t most = kMostAnswerBytes - kUsualMessageBytes - row.id.size();
    size_t room = most;
    const auto add = [&](const transfers::ClosedCycle& cycle) {
      return AddCycle(cycle, *alert.mutable_cycles(), room);
    };
    KITH_ASSIGN_OR_RETURN(const transfers::Closings closings, search.Run(row, position, add));
    if (!closings.note.empty() && !std::exchange(noted_ties_, true))
      AddNotes({closings.note}, response);
    if (closings.cycles == 0 && !closings.truncated) return 0;
    alert.set_position(position);
    alert.set_id(row.id);
    alert.set_truncated(closings.truncated);
    *response.add_alerts() = std::move(alert);
    return most - room + row.id.size();
  }

  const Appender& appender_;
  Watchers& watchers_;
  const transfers::CycleQuery query_;
  const bool explain_;
  const std::shared_ptr<Stream> stream_;
  const std::shared_ptr<Watcher> watcher_;
  const uint64_t last_position_;
  std::vector<transfers::TransferRow> rows_;
  std::span<transfers::TransferRow> unread_;  // The end of those.
  bool noted_ties_ = false;
};

}  // namespace

absl::Status Watch(Engine& engine, const v1::WatchRequest& request,
                   const std::shared_ptr<Stream>& stream) {
  KITH_ASSIGN_OR_RETURN(const Appender* const appender, engine.PinJournal());
  const std::shared_ptr<const LiveVersion> version = appender->version();
  const transfers::LedgerVersion& ledger = version->ledger;
  const uint64_t from = request.has_from_position() ? request.from_position() : ledger.position + 1;
  if (from == 0) return InvalidArgument("positions start at 1");
  if (const uint64_t folded = appender->journal().folded(); from <= folded) {
    return absl::OutOfRangeError(fmt::format(
        "the rows up to position {} have been folded into the ledger's files; watch from {} on",
        folded, folded + 1));
  }
  const transfers::CycleQuery query = ToClosingQuery(request.query());
  KITH_RETURN_IF_ERROR(transfers::ClosingSearch::Validate(ledger, query));
  std::vector<std::string> notes = transfers::NotesOnClosing(ledger.base(), query);
  if (from > ledger.position + 1) {
    notes.push_back(
        fmt::format("position {} is still to come: the last is {}", from, ledger.position));
  }

  const std::shared_ptr<Watcher> watcher = engine.watchers->Add(from, stream);
  stream->OnEnd([&engine, watcher] { engine.watchers->Remove(*watcher); });
  stream->Send(PositionResponse(*watcher, notes));
  StartHeartbeat(*stream, watcher);
  std::make_shared<AlertSender>(engine, request, stream, watcher,
                                request.no_follow() ? ledger.position : UINT64_MAX)
      ->Continue();
  return absl::OkStatus();
}

}  // namespace kith::server
