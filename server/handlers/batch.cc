// A batch runs in turns. In each, one task for each thread takes queries in order until the turn's
// time or bytes are used up, and the last task to stop sends the answers. The tasks of the next
// turn join the back of the pool's queue, so other calls get their share, and they start only once
// the client has read enough, so memory stays bounded.
#include "server/handlers/batch.h"

#include <algorithm>
#include <atomic>
#include <utility>
#include <vector>

#include "core/status.h"
#include "server/api_limits.h"
#include "server/handlers/messages.h"
#include "server/handlers/social.h"
#include "server/work/guarded.h"

namespace kith::server {
namespace {

constexpr double kTurnSeconds = 0.02;
constexpr size_t kTurnBytes = size_t{1} << 20;

class Batch : public std::enable_shared_from_this<Batch> {
 public:
  Batch(std::shared_ptr<const LoadedNetwork> data, std::shared_ptr<Job> job,
        std::shared_ptr<Stream> stream, int threads)
      : data_(std::move(data)),
        job_(std::move(job)),
        stream_(std::move(stream)),
        threads_(threads) {}

  void ReadRequest() {
    stream_->Read([self = shared_from_this()](std::optional<std::string> bytes) {
      if (!bytes) return self->stream_->Finish(absl::OkStatus());
      self->job_->pool->Submit([self, request = *std::move(bytes)] {
        self->Try([&] { return self->Accept(request); });
      });
    });
  }

 private:
  template <typename Work>
  void Try(const Work& work) {
    if (const absl::Status status = Guarded(work); !status.ok()) stream_->Finish(status);
  }

  absl::Status Accept(const std::string& bytes) {
    request_ = {};
    KITH_RETURN_IF_ERROR(ParseRequest(bytes, request_));
    if (request_.queries_size() > kMostQueriesInRequest) {
      return InvalidArgument("a request has {} queries, and the limit is {}; send more requests",
                             request_.queries_size(), kMostQueriesInRequest);
    }
    answers_.assign(request_.queries_size(), {});
    sent_ = 0;
    job_->context.AddWork(answers_.size());
    Continue();
    return absl::OkStatus();
  }

  void Continue() {
    if (sent_ == answers_.size()) return ReadRequest();
    stream_->WhenReady([self = shared_from_this()] { self->StartTurn(); });
  }

  void StartTurn() {
    const size_t tasks = std::min<size_t>(threads_, answers_.size() - sent_);
    next_ = sent_;
    turn_bytes_ = 0;
    tasks_left_ = tasks;
    for (size_t task = 0; task < tasks; ++task) {
      job_->pool->Submit([self = shared_from_this()] { self->TakeQueries(); });
    }
  }

  void TakeQueries() {
    const Stopwatch turn;
    while (!job_->context.cancelled() && turn_bytes_ < kTurnBytes) {
      const size_t index = next_++;
      if (index >= answers_.size()) break;
      AnswerOne(request_.queries(static_cast<int>(index)), answers_[index]);
      turn_bytes_ += answers_[index].ByteSizeLong();
      if (turn.seconds() >= kTurnSeconds) break;
    }
    if (--tasks_left_ == 0) Try([this] { return EndTurn(); });
  }

  void AnswerOne(const v1::Query& query, v1::Answer& answer) {
    const absl::Status status =
        Guarded([&] { return Answer(data_->network, query, job_->context, answer); });
    if (status.ok()) return;
    answer.mutable_error()->set_code(status.raw_code());
    answer.mutable_error()->set_message(Brief(Message(status)));
  }

  absl::Status EndTurn() {
    KITH_RETURN_IF_ERROR(job_->context.status());
    const size_t answered = std::min<size_t>(next_, answers_.size());
    job_->context.Advance(answered - sent_);
    while (sent_ < answered) SendResponse(answered);
    Continue();
    return absl::OkStatus();
  }

  // Sends at least one of the unsent answers before `end`, and as many as fit.
  void SendResponse(size_t end) {
    v1::RunBatchResponse response;
    *response.mutable_data() = data_->version;
    size_t bytes = 0;
    do {
      bytes += answers_[sent_].GetCachedSize();
      *response.add_answers() = std::move(answers_[sent_++]);
    } while (sent_ < end && bytes + answers_[sent_].GetCachedSize() <= kUsualMessageBytes);
    stream_->Send(response.SerializeAsString());
  }

  const std::shared_ptr<const LoadedNetwork> data_;
  const std::shared_ptr<Job> job_;
  const std::shared_ptr<Stream> stream_;
  const int threads_;

  v1::RunBatchRequest request_;
  std::vector<v1::Answer> answers_;  // One for each query of the request.
  size_t sent_ = 0;

  // Shared by the tasks of a turn.
  std::atomic<size_t> next_ = 0;
  std::atomic<size_t> turn_bytes_ = 0;
  std::atomic<size_t> tasks_left_ = 0;
};

}  // namespace

absl::Status RunBatch(Engine& engine, const std::shared_ptr<Stream>& stream) {
  KITH_ASSIGN_OR_RETURN(auto data, engine.PinNetwork());
  const std::shared_ptr<Job> job = engine.jobs.Start(JobKind::kBatch, engine.searches.pool());
  stream->OnEnd([&engine, job] { engine.jobs.End(*job); });
  std::make_shared<Batch>(std::move(data), job, stream, engine.threads)->ReadRequest();
  return absl::OkStatus();
}

}  // namespace kith::server
