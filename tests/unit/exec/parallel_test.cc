#include "core/exec/parallel.h"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <latch>
#include <numeric>
#include <thread>
#include <vector>

#include "core/exec/buffer.h"
#include "tests/unit/configurations.h"

namespace kith {
namespace {

TEST(Parallel, NestedLoopsVisitEachIndexOnce) {
  ForEachConfiguration([] {
    std::vector<int> visits(7 * 101UL);
    ParallelFor(7, 1, [&](size_t row) {
      ParallelFor(101, 8, [&](size_t column) { ++visits[row * 101 + column]; });
    });
    ParallelFor(0, 1, [&](size_t i) { ++visits[i]; });
    EXPECT_EQ(visits, std::vector<int>(visits.size(), 1));
  });
}

TEST(WorkerPool, ABusyPoolDoesNotHoldUpAnother) {
  std::latch all_running(6);
  std::atomic<int> finished = 0;
  {
    WorkerPool first(3);
    WorkerPool second(3);
    for (WorkerPool* pool : {&first, &first, &first, &second, &second, &second}) {
      pool->Submit([&] {
        all_running.arrive_and_wait();
        EXPECT_EQ(WorkerCount(), 3);
        ++finished;
      });
    }
  }
  EXPECT_EQ(finished, 6);
}

TEST(WorkerPool, LongSerialTasksDoNotUseUpTheThreadsOfAnotherPool) {
  std::latch released(2);
  WorkerPool first(2);
  WorkerPool second(2);
  for (WorkerPool* pool : {&first, &second}) pool->Submit([&] { released.wait(); });
  std::this_thread::sleep_for(std::chrono::milliseconds(50));  // Their other threads go idle.
  WorkerPool(2).Submit([&] { ParallelFor(2, 1, [&](size_t) { released.arrive_and_wait(); }); });
  EXPECT_TRUE(released.try_wait());
}

TEST(Simd, SwitchesTargetsAndRefusesUnknownOnes) {
  for (const std::string& target : SimdTargets()) {
    ASSERT_TRUE(UseSimdTarget(target).ok());
    EXPECT_EQ(CurrentSimdTarget(), target);
  }
  EXPECT_TRUE(absl::IsInvalidArgument(UseSimdTarget("MMX")));
}

TEST(Buffer, KeepsItsValuesWhenItGrowsOntoHugePages) {
  Buffer<uint64_t> values;
  for (uint64_t i = 0; i < 1'000'000; ++i) values.push_back(i);
  EXPECT_EQ(std::accumulate(values.begin(), values.end(), uint64_t{0}), 499'999'500'000U);
}

}  // namespace
}  // namespace kith
