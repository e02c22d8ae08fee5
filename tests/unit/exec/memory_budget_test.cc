#include "core/exec/memory_budget.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <optional>

#include "core/exec/parallel.h"

namespace kith {
namespace {

constexpr size_t kMebibyte = size_t{1} << 20;

class MemoryBudgetTest : public testing::Test {
 protected:
  ~MemoryBudgetTest() override { SetMemoryBudget(std::nullopt); }

  // Far more than the test program holds. Nothing is really allocated.
  static constexpr size_t kBudget = 100'000 * kMebibyte;
};

TEST_F(MemoryBudgetTest, LimitsTheWorkersToThoseThatFit) {
  WorkerPool(8).Run([] {
    EXPECT_EQ(WorkersThatFit(kBudget, kBudget), 8);
    SetMemoryBudget(kBudget);
    EXPECT_EQ(WorkersThatFit(kBudget / 2, kBudget / 7), 3);
    EXPECT_EQ(WorkersThatFit(2 * kBudget, kMebibyte), 1);
  });
}

TEST_F(MemoryBudgetTest, RefusesOnlyWhatDoesNotFitAndOnlyInAScope) {
  SetMemoryBudget(kBudget);
  ChargeMemory(2 * kBudget);
  RefundMemory(2 * kBudget);

  const RefusalScope work(Refusal::kAllowed);
  ChargeMemory(kBudget / 2);
  EXPECT_THROW(ChargeMemory(kBudget / 2 + kMebibyte), OverBudget);
  {
    const RefusalScope bookkeeping(Refusal::kNever);
    ChargeMemory(kBudget);
    RefundMemory(kBudget);
  }
  EXPECT_THROW(ChargeMemory(kBudget / 2 + kMebibyte), OverBudget);
  RefundMemory(kBudget / 2);
  ChargeMemory(kBudget / 2 + kMebibyte);
  RefundMemory(kBudget / 2 + kMebibyte);
}

TEST_F(MemoryBudgetTest, RefusesSmallBlocksOnlyAsALastResort) {
  SetMemoryBudget(kBudget);
  ChargeMemory(kBudget);
  const RefusalScope work(Refusal::kAllowed);
  size_t charged = 0;
  const auto charge_until = [&](size_t total) {
    for (; charged < total; charged += 64) ChargeMemory(64);
  };
  charge_until(kMebibyte);
  EXPECT_THROW(ChargeMemory(kSmallestRefusedBytes), OverBudget);
  EXPECT_THROW(charge_until(20 * kMebibyte), OverBudget);
  RefundMemory(kBudget + charged);
}

TEST_F(MemoryBudgetTest, ReachesEveryWorkerOfALoop) {
  SetMemoryBudget(kBudget);
  WorkerPool(3).Run([] {
    const RefusalScope work(Refusal::kAllowed);
    std::latch together(3);
    RunWorkers(3, [&](int /*worker*/) {
      together.arrive_and_wait();
      EXPECT_THROW(ChargeMemory(2 * kBudget), OverBudget);
    });
  });
}

TEST(FailedWorkerTest, DoesNotCutShortTheInnerLoopsOfOthers) {
  constexpr size_t kSteps = 1000;
  WorkerPool(2).Run([] {
    std::latch together(2);
    std::atomic<size_t> done = 0;
    const auto work = [&](int worker) {
      together.arrive_and_wait();
      if (worker == 0) throw OverBudget();
      for (size_t step = 0; step < kSteps; ++step) ParallelFor(2, 1, [&](size_t) { ++done; });
    };
    EXPECT_THROW(RunWorkers(2, work), OverBudget);
    EXPECT_EQ(done, 2 * kSteps);
  });
}

TEST(FailedWorkerTest, EndsItsLoop) {
  WorkerPool(2).Run([] {
    const auto endless = [] {
      ParallelFor(SIZE_MAX / 2, 1, [](size_t i) {
        if (i == 0) throw OverBudget();
      });
    };
    EXPECT_THROW(endless(), OverBudget);
  });
}

}  // namespace
}  // namespace kith
