#pragma once

#include <gtest/gtest.h>

#include <string>

#include "core/exec/simd.h"
#include "core/exec/worker_pool.h"

namespace kith {

// Runs `check()` on each SIMD target, at several thread counts.
template <typename Check>
void ForEachConfiguration(const Check& check) {
  for (const int threads : {1, 2, 5}) {
    WorkerPool pool(threads);
    for (const std::string& target : SimdTargets()) {
      ASSERT_TRUE(UseSimdTarget(target).ok());
      pool.Run([&] {
        SCOPED_TRACE(target + " on " + std::to_string(threads) + " threads");
        check();
      });
    }
  }
  ASSERT_TRUE(UseSimdTarget(SimdTargets().front()).ok());
}

}  // namespace kith
