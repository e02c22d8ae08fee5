// Admission, shared jobs and the flow control of streams.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <latch>
#include <stdexcept>

#include "core/exec/parallel.h"
#include "server/api_limits.h"
#include "server/work/guarded.h"
#include "server/work/job_table.h"
#include "server/work/open_streams.h"
#include "server/work/query_queue.h"
#include "server/work/shared_scores.h"
#include "server/work/stream.h"

namespace kith::server {
namespace {

using testing::ElementsAre;

TEST(GuardedTest, TurnsExceptionsOnAnyThreadIntoErrors) {
  WorkerPool(2).Run([] {
    EXPECT_TRUE(absl::IsResourceExhausted(Guarded([] {
      ParallelFor(100, 1, [](size_t) { throw std::bad_alloc(); });
      return absl::OkStatus();
    })));
    EXPECT_TRUE(absl::IsInternal(Guarded([]() -> absl::Status { throw std::length_error("x"); })));
  });
}

TEST(QueryQueueTest, RefusesOnlyWhileItIsFull) {
  std::latch started(1);
  std::latch released(1);
  std::latch finished(2);
  QueryQueue<WorkerPool> queue(/*threads=*/1, /*capacity=*/2);
  EXPECT_TRUE(queue.Submit([&] { started.count_down(), released.wait(); }).ok());
  started.wait();
  for (int i = 0; i < 2; ++i) EXPECT_TRUE(queue.Submit([&] { finished.count_down(); }).ok());
  EXPECT_TRUE(absl::IsResourceExhausted(queue.Submit([] { FAIL(); })));
  EXPECT_EQ(queue.waiting(), 2);

  released.count_down();
  finished.wait();
  EXPECT_TRUE(queue.Submit([] {}).ok());
}

TEST(JobTableTest, CapsHeavyJobsOnly) {
  WorkerPool other(1);
  JobTable jobs(/*threads=*/1, /*most_heavy_jobs=*/2);
  const auto batch = jobs.Start(JobKind::kBatch, other);
  const auto first = *jobs.StartHeavy(JobKind::kCycles);
  const auto second = *jobs.StartHeavy(JobKind::kCycles);
  EXPECT_NE(first->pool, second->pool);
  EXPECT_TRUE(absl::IsResourceExhausted(jobs.StartHeavy(JobKind::kCycles).status()));

  jobs.End(*first);
  EXPECT_TRUE(first->context.cancelled());
  const auto third = *jobs.StartHeavy(JobKind::kCycles);
  jobs.End(*first);
  EXPECT_THAT(jobs.Running(), ElementsAre(batch, second, third));
}

TEST(JobTableTest, GivesAHeavyJobAllThreads) {
  JobTable jobs(/*threads=*/3, /*most_heavy_jobs=*/4);
  std::latch together(3);
  (*jobs.StartHeavy(JobKind::kCycles))->pool->Run([&] {
    EXPECT_EQ(WorkerCount(), 3);
    ParallelFor(3, 1, [&](size_t) { together.arrive_and_wait(); });
  });
}

class SharedScoresTest : public testing::Test {
 protected:
  using Result = absl::StatusOr<SharedScores::Scores>;

  struct Caller {
    SharedScores::Ticket ticket;
    std::future<Result> result;
  };

  // The computation lasts until `Release`, and fails if it was cancelled by then.
  Caller Join(const absl::Status& outcome = absl::OkStatus()) {
    auto result = std::make_shared<std::promise<Result>>();
    const auto compute = [this, outcome](Context& context) -> absl::StatusOr<transfers::Scores> {
      ++computations_;
      released_.wait();
      if (context.cancelled()) return context.status();
      if (!outcome.ok()) return outcome;
      return transfers::Scores{{1.5}};
    };
    return {shared_.Join(jobs_, compute, [result](const Result& got) { result->set_value(got); }),
            result->get_future()};
  }
  void Leave(const Caller& caller) { shared_.Leave(jobs_, caller.ticket); }
  void Release() { released_.count_down(); }
  int computations() const { return computations_; }
  JobTable& jobs() { return jobs_; }

 private:
  std::atomic<int> computations_ = 0;
  std::latch released_{1};
  SharedScores shared_;
  JobTable jobs_{/*threads=*/2, /*most_heavy_jobs=*/1};
};

TEST_F(SharedScoresTest, ComputesOnceForOverlappingAndLaterCallers) {
  Caller first = Join();
  Caller second = Join();
  Release();
  const SharedScores::Scores scores = first.result.get().value();
  EXPECT_THAT(scores->values, ElementsAre(1.5));
  EXPECT_EQ(second.result.get().value(), scores);
  Leave(first);
  EXPECT_EQ(Join().result.get().value(), scores);
  EXPECT_EQ(computations(), 1);
  EXPECT_TRUE(jobs().Running().empty());
}

TEST_F(SharedScoresTest, OutlivesTheCallerWhoStartedIt) {
  const Caller first = Join();
  Caller second = Join();
  Leave(first);
  Release();
  EXPECT_TRUE(second.result.get().ok());
  EXPECT_EQ(computations(), 1);
}

TEST_F(SharedScoresTest, StopsWhenTheLastCallerLeavesAndStartsAgainForTheNext) {
  const Caller first = Join();
  Leave(first);
  EXPECT_TRUE(first.ticket.job->context.cancelled());
  Caller second = Join();
  Release();
  EXPECT_TRUE(second.result.get().ok());
}

TEST_F(SharedScoresTest, KeepsNoRefusalAndNoFailure) {
  Release();
  const auto blocker = *jobs().StartHeavy(JobKind::kCycles);
  EXPECT_TRUE(absl::IsResourceExhausted(Join().result.get().status()));
  jobs().End(*blocker);
  EXPECT_TRUE(absl::IsInternal(Join(absl::InternalError("")).result.get().status()));
  EXPECT_TRUE(Join().result.get().ok());
}

// A transport that writes down what it is told to do, and sends only when the test says so.
class RecordingStream : public Stream {
 public:
  using Stream::Cancelled;
  using Stream::Sent;

  std::vector<std::string> events;

 private:
  void StartSending(std::string response) override { events.push_back(response.substr(0, 4)); }
  void StartReceiving() override { events.emplace_back("receive"); }
  void Abort() override { events.emplace_back("abort"); }
  void End(const absl::Status& status) override {
    events.push_back(absl::StatusCodeToString(status.code()));
  }
};

constexpr double kNever = 1e9;

TEST(StreamTest, SendsInOrderAndReleasesBeforeItEnds) {
  RecordingStream stream;
  stream.OnEnd([&] { stream.events.emplace_back("release"); });
  stream.Send("a");
  stream.SendLast("b");
  stream.Send("late");
  EXPECT_THAT(stream.events, ElementsAre("a"));
  stream.Sent(true);
  stream.Sent(true);
  EXPECT_THAT(stream.events, ElementsAre("a", "b", "release", "OK"));
}

TEST(StreamTest, HoldsTheProducerBackUntilTheBacklogShrinks) {
  RecordingStream stream;
  for (int i = 0; i < 3; ++i) stream.Send(std::string(Stream::kBacklogBytes / 2, 'x'));
  int resumed = 0;
  stream.WhenReady([&] { ++resumed; });
  EXPECT_EQ(resumed, 0);
  stream.Sent(true);
  stream.Sent(true);
  EXPECT_EQ(resumed, 1);
}

TEST(StreamTest, CancellingDropsTheBacklogAndTheProducer) {
  RecordingStream stream;
  for (int i = 0; i < 2; ++i) stream.Send(std::string(Stream::kBacklogBytes, 'x'));
  const auto producer = std::make_shared<int>();
  stream.WhenReady([producer] { FAIL(); });
  stream.Cancelled();
  stream.Sent(false);
  stream.Read([](const std::optional<std::string>&) {});
  stream.OnEnd([&] { stream.events.emplace_back("release"); });
  EXPECT_THAT(stream.events, ElementsAre("xxxx", "CANCELLED", "release"));
  EXPECT_EQ(producer.use_count(), 1);
}

TEST(StreamTest, RefusesAResponseThatNoClientWouldAccept) {
  RecordingStream stream;
  stream.SendLast(std::string(kMostMessageBytes + 1, 'x'));
  EXPECT_THAT(stream.events, ElementsAre("RESOURCE_EXHAUSTED"));
}

TEST(StreamTest, BeatsOnlyWhenIdleAndAbortsWhenStalled) {
  RecordingStream stream;
  stream.SetHeartbeat([] { return "beat"; });
  EXPECT_TRUE(stream.Tick(/*stall_seconds=*/0));
  EXPECT_TRUE(stream.Tick(kNever));
  EXPECT_FALSE(stream.Tick(/*stall_seconds=*/0));
  EXPECT_THAT(stream.events, ElementsAre("beat", "abort"));
}

TEST(OpenStreamsTest, AdmitsUpToItsCapacity) {
  OpenStreams streams(/*capacity=*/1, kNever);
  const auto first = std::make_shared<RecordingStream>();
  const auto second = std::make_shared<RecordingStream>();
  EXPECT_TRUE(streams.Add(first).ok());
  EXPECT_TRUE(absl::IsResourceExhausted(streams.Add(second)));
  streams.Remove(*first);
  EXPECT_TRUE(streams.Add(second).ok());
}

}  // namespace
}  // namespace kith::server
