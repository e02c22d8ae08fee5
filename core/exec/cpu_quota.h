#pragma once

#include <filesystem>
#include <optional>

namespace kith {

// The tightest CPU quota among this process's control group and its ancestors, in processors,
// rounded up. Reads cgroup v2 and v1 files under `root`. Empty if there is no quota.
std::optional<int> CpuQuota(const std::filesystem::path& root = "/");

// How many threads can run at once: the processors this process may use, or its quota if less.
int UsableProcessors();

}  // namespace kith
