// Whichever allocation of a load or query is refused, it fails alone and spoils nothing.
#include <fmt/core.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <future>
#include <random>
#include <thread>

#ifdef KITH_SANITIZED
#include <sanitizer/lsan_interface.h>
#endif

#include "core/exec/memory_budget.h"
#include "server/engine.h"
#include "server/handlers/social.h"
#include "server/handlers/transfers.h"
#include "server/observe/log.h"
#include "server/work/guarded.h"
#include "tests/unit/scratch_folder.h"

namespace {

// Among those that may be refused. The one that finds 0 here is.
std::atomic<int64_t> allocations_until_refusal = -1;

void* AllocateOrRefuse(size_t bytes, std::align_val_t alignment) {
  if (bytes >= kith::kSmallestRefusedBytes && kith::CurrentRefusal() == kith::Refusal::kAllowed &&
      allocations_until_refusal-- == 0) {
    throw kith::OverBudget();
  }
  void* block = nullptr;
  if (posix_memalign(&block, static_cast<size_t>(alignment), bytes) != 0) throw std::bad_alloc();
#ifdef KITH_SANITIZED
  // Protobuf loses the new element of a repeated field that it is refused room for.
  if (bytes < kith::kSmallestRefusedBytes && allocations_until_refusal >= 0) {
    __lsan_ignore_object(block);
  }
#endif
  return block;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
void* operator new(size_t bytes) { return AllocateOrRefuse(bytes, std::align_val_t{16}); }
void* operator new(size_t bytes, std::align_val_t to) { return AllocateOrRefuse(bytes, to); }
void* operator new(size_t bytes, const std::nothrow_t&) noexcept { return std::malloc(bytes); }
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, size_t) noexcept { operator delete(block); }
void operator delete(void* block, std::align_val_t) noexcept { operator delete(block); }
void operator delete(void* block, size_t, std::align_val_t) noexcept { operator delete(block); }
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace kith::server {
namespace {

using Outcome = absl::StatusOr<std::string>;

// Refuses the first allocation of `work`, then the second, and so on in slowly growing steps. Each
// attempt starts on a new thread, which has no scratch space yet, after `reset`.
void RefuseEachAllocation(
    const std::function<Outcome()>& work, const std::function<void()>& reset = [] {}) {
  const Outcome expected = work();
  ASSERT_TRUE(expected.ok()) << expected.status();
  int refusals = 0;
  bool reached = true;
  for (int64_t allocation = 0; reached; allocation += 1 + allocation / 20) {
    reset();
    std::jthread([&] {
      allocations_until_refusal = allocation;
      const Outcome outcome = work();
      reached = allocations_until_refusal.exchange(-1) < 0;
      refusals += outcome.ok() ? 0 : 1;
      EXPECT_TRUE(outcome == expected || absl::IsResourceExhausted(outcome.status()))
          << "allocation " << allocation << ": " << outcome.status();
      EXPECT_TRUE(work() == expected) << "after allocation " << allocation;
    });
  }
  EXPECT_GT(refusals, 0);
}

// Keeps the results of a call, without its progress.
template <typename Response>
class RecordedCall : public Stream {
 public:
  Outcome Wait() {
    std::unique_lock lock(mutex_);
    while (true) {
      changed_.wait(lock, [this] { return sending_ || status_; });
      if (!std::exchange(sending_, false)) break;
      lock.unlock();
      Sent(true);
      lock.lock();
    }
    KITH_RETURN_IF_ERROR(*status_);
    return results_;
  }

 private:
  void StartSending(std::string bytes) override {
    Response response;
    EXPECT_TRUE(response.ParseFromString(bytes));
    response.clear_data();
    response.clear_progress();
    const std::lock_guard lock(mutex_);
    results_ += Results(response);
    sending_ = true;
    changed_.notify_one();
  }
  void End(const absl::Status& status) override {
    const std::lock_guard lock(mutex_);
    status_ = status;
    changed_.notify_one();
  }
  void StartReceiving() override {}
  void Abort() override {}

  static std::string Results(const auto& response) { return response.SerializeAsString(); }
  // Cycles may be split into responses anywhere.
  static std::string Results(const v1::FindCyclesResponse& response) {
    std::string text = response.total().SerializeAsString();
    for (const uint32_t account : response.accounts()) text += fmt::format("{} ", account);
    return text;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  bool sending_ = false;
  std::optional<absl::Status> status_;
  std::string results_;
};

template <typename Message>
Message FromText(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message)) << text;
  return message;
}

class RefusalTest : public testing::Test {
 protected:
  static constexpr int kPersons = 1200;

  RefusalTest() { ConfigureLog({.level = "error"}); }

  // `row(i)` gives a line, and the file has no header.
  std::string Write(const std::string& name, int rows, const std::function<std::string(int)>& row) {
    std::string text;
    for (int i = 0; i < rows; ++i) text += row(i) + '\n';
    return folder_.Write(name + ".csv", text);
  }

  DataOptions WriteNetwork() {
    const auto links = [&](const std::string& table, int rows, int firsts, int seconds) {
      Write(table, rows, [&](int i) { return fmt::format("{}|{}", i % firsts, Below(seconds)); });
    };
    Write("person", kPersons, [](int i) { return fmt::format("{}|a|b|c|1990-01-01", i); });
    Write("tag", 200, [](int i) { return fmt::format("{0}|Tag_{0}", i); });
    folder_.Write("place.csv", "id|name\n0|Norway\n1|Bergen\n");
    folder_.Write("place_isPartOf_place.csv", "1|0\n");
    links("person_knows_person", 3 * kPersons, kPersons, kPersons);
    links("person_hasInterest_tag", 2 * kPersons, kPersons, 4);
    links("comment_hasCreator_person", 100, 100, kPersons);
    links("comment_replyOf_comment", 100, 100, 100);
    links("forum_hasMember_person", 3 * kPersons, 1, kPersons);
    links("forum_hasTag_tag", 1, 1, 1);
    links("person_isLocatedIn_place", kPersons, kPersons, 2);
    links("organisation_isLocatedIn_place", 2, 2, 2);
    links("person_studyAt_organisation", 10, kPersons, 2);
    links("person_workAt_organisation", 10, kPersons, 2);
    return {.social = folder_.path()};
  }

  DataOptions WriteLedger(const std::string& id_prefix) {
    DataOptions data;
    data.transfers = {Write("ledger", 1000, [&](int time) {
      return fmt::format("{0}{1},{0}{2},{3}.50,{4}", id_prefix, Below(400), Below(400),
                         10 + Below(20), time);
    })};
    return data;
  }

  void CheckLoad(const DataOptions& data) {
    RefuseEachAllocation([&]() -> Outcome {
      Job job{.pool = &pool_};
      KITH_ASSIGN_OR_RETURN(const Snapshot loaded, LoadSnapshot(data, 1, nullptr, job));
      return (loaded.social ? loaded.social->version : loaded.ledger->version).fingerprint();
    });
  }

  void Serve(const DataOptions& data) {
    engine_.emplace(data, WorkOptions{.threads = 2});
    engine_->store.Start([this](const absl::Status& status) { loaded_.set_value(status); });
    ASSERT_EQ(loaded_.get_future().get(), absl::OkStatus());
    engine_->phase = Phase::kServing;
  }

  void CheckSocialQuery(const std::string& text) {
    SCOPED_TRACE(text);
    const auto query = FromText<v1::Query>(text);
    const auto data = *engine_->PinNetwork();
    RefuseEachAllocation([&] {
      Context context;
      v1::Answer answer;
      absl::Status status;
      pool_.Run(
          [&] { status = Guarded([&] { return Answer(data->network, query, context, answer); }); });
      return status.ok() ? Outcome(answer.SerializeAsString()) : status;
    });
  }

  // Reloads before each attempt, which drops whatever earlier ones built and kept.
  template <typename Response, typename Request>
  void CheckJob(absl::Status (*handler)(Engine&, const Request&, const std::shared_ptr<Stream>&),
                const std::string& text) {
    SCOPED_TRACE(text);
    const auto request = FromText<Request>(text);
    const auto call = [&]() -> Outcome {
      const auto stream = std::make_shared<RecordedCall<Response>>();
      KITH_RETURN_IF_ERROR(handler(*engine_, request, stream));
      return stream->Wait();
    };
    RefuseEachAllocation(call, [&] {
      const uint64_t before = engine_->store.reloads().succeeded;
      engine_->store.Reload();
      while (engine_->store.reloads().succeeded == before) std::this_thread::yield();
    });
  }

 private:
  int Below(int limit) { return static_cast<int>(random_() % limit); }

  ScratchFolder folder_;
  std::mt19937 random_;
  WorkerPool pool_{2};
  std::promise<absl::Status> loaded_;
  std::optional<Engine> engine_;
};

TEST_F(RefusalTest, LoadingANetwork) { CheckLoad(WriteNetwork()); }

TEST_F(RefusalTest, LoadingALedger) {
  CheckLoad(WriteLedger(""));
  CheckLoad(WriteLedger("an-account-with-a-long-name-"));
}

TEST_F(RefusalTest, SocialQueries) {
  Serve(WriteNetwork());
  CheckSocialQuery("find_path { from_person: 1 to_person: 1000 }");
  CheckSocialQuery("rank_interests { k: 200 born_on_or_after: '1980-01-01' }");
  CheckSocialQuery("find_similar_pairs { k: 20 max_hops: 5 place: 'Norway' }");
  CheckSocialQuery("rank_central_people { k: 3 tag: 'Tag_0' }");
}

TEST_F(RefusalTest, Cycles) {
  Serve(WriteLedger(""));
  CheckJob<v1::FindCyclesResponse>(FindCycles, "query { max_length: 5 }");
  CheckJob<v1::FindCyclesResponse>(FindCycles,
                                   "query { time_order: true window: '900' } explain: true");
  CheckJob<v1::CountCyclesResponse>(CountCycles, "query { ratio { low: '0.5' high: '2' } }");
}

TEST_F(RefusalTest, Betweenness) {
  Serve(WriteLedger(""));
  CheckJob<v1::RankAccountsResponse>(RankAccounts, "top: 5");
  CheckJob<v1::ScoreShardResponse>(ScoreShard, "shard_count: 1 weight: WEIGHT_HOPS");
}

}  // namespace
}  // namespace kith::server
