#pragma once

#include <cstdlib>
#include <string>

namespace kith {

// Where make_workload.py is expected to have written a workload.
inline std::string WorkloadFolder(const std::string& workload) {
  const char* root = std::getenv("KITH_WORKLOADS");
  return std::string(root != nullptr ? root : "/tmp/kith-workloads") + "/" + workload;
}

}  // namespace kith
