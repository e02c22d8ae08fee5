// Stands in for the two functions that the reader of `kith append` needs from Highway's library.
// That library calibrates a timer as it is loaded, which would double the start-up time of every
// command. The client reads with the baseline target alone, and still outruns the server's disk.
#include <hwy/targets.h>

namespace hwy {

int64_t SupportedTargets() { return HWY_STATIC_TARGET; }

ChosenTarget& GetChosenTarget() {
  static ChosenTarget chosen;
  return chosen;
}

}  // namespace hwy
