#include "core/exec/cpu_quota.h"

#include <sched.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <limits>
#include <string>
#include <thread>

namespace kith {
namespace {

namespace fs = std::filesystem;

constexpr int kUnlimited = std::numeric_limits<int>::max();

// A group without a quota says "max" (v2) or -1 (v1), or has no such file.
int QuotaOfGroup(const fs::path& group) {
  int64_t quota = 0;
  int64_t period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return kUnlimited;
  return static_cast<int>(std::min<int64_t>((quota - 1) / period + 1, kUnlimited));
}

// A container often sees its own group at the mount point, whatever path it is told.
int TightestQuota(fs::path folder, const fs::path& group) {
  int tightest = QuotaOfGroup(folder);
  for (const fs::path& step : group.relative_path()) {
    folder /= step;
    tightest = std::min(tightest, QuotaOfGroup(folder));
  }
  return tightest;
}

int AllowedProcessors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace

std::optional<int> CpuQuota(const fs::path& root) {
  int tightest = kUnlimited;
  // Each line is "ID:CONTROLLERS:GROUP", with no controllers for v2.
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(lines, id, ':') &&
                                           std::getline(lines, controllers, ':') &&
                                           std::getline(lines, group);) {
    if (controllers.empty() || ("," + controllers + ",").find(",cpu,") != std::string::npos) {
      tightest = std::min(tightest, TightestQuota(root / "sys/fs/cgroup" / controllers, group));
    }
  }
  if (tightest == kUnlimited) return std::nullopt;
  return tightest;
}

int UsableProcessors() { return std::min(AllowedProcessors(), CpuQuota().value_or(kUnlimited)); }

}  // namespace kith
