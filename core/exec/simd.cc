#include "core/exec/simd.h"

#include <fmt/format.h>
#include <hwy/targets.h>
#include <strings.h>

#include "core/status.h"

namespace kith {
namespace {

// Read once, because Highway reports only the forced target after one has been forced.
const std::vector<int64_t>& AvailableTargets() {
  static const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

}  // namespace

std::vector<std::string> SimdTargets() {
  std::vector<std::string> names;
  for (const int64_t target : AvailableTargets()) names.emplace_back(hwy::TargetName(target));
  return names;
}

std::string CurrentSimdTarget() {
  return hwy::TargetName(hwy::SupportedAndGeneratedTargets().front());
}

absl::Status UseSimdTarget(std::string_view name) {
  for (const int64_t target : AvailableTargets()) {
    if (strcasecmp(std::string(name).c_str(), hwy::TargetName(target)) == 0) {
      hwy::SetSupportedTargetsForTest(target);
      return absl::OkStatus();
    }
  }
  return InvalidArgument("this processor has no SIMD target \"{}\"; it has {}", name,
                         fmt::join(SimdTargets(), ", "));
}

}  // namespace kith
