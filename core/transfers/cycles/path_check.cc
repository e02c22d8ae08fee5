#include "core/transfers/cycles/path_check.h"

#include <algorithm>
#include <span>

namespace kith::transfers {

bool PathCheck::SurelyInRatio(const Path& path) const {
  bool sure = true;
  for (int i = 1; i < path.length; ++i) {
    sure &= graph_.code.SurelyInRatio(path.steps[i - 1], path.steps[i]);
  }
  return sure;
}

// Times that increase from some arc on fall back just once, going round; and so do those of any
// stretch of the cycle, if it is closed up.
bool PathCheck::PeriodsAllow(const Path& path) const {
  if (!rules_.use_time()) return true;
  const uint64_t tie_is_setback = graph_.tick_bits == 0 ? 1 : 0;
  Period previous = path.periods[path.length - 1];
  uint32_t latest_start = 0;
  uint32_t earliest_end = UINT32_MAX;
  int setbacks = 0;
  for (const Period period : std::span(path.periods).first(path.length)) {
    setbacks += period.last < previous.first + tie_is_setback ? 1 : 0;
    latest_start = std::max(latest_start, period.first);
    earliest_end = std::min(earliest_end, period.last);
    previous = period;
  }
  const uint64_t whole_ticks = latest_start > earliest_end ? latest_start - earliest_end - 1 : 0;
  return (!rules_.time_order || setbacks <= 1) &&
         whole_ticks << graph_.tick_bits <= rules_.window.value_or(UINT64_MAX);
}

bool PathCheck::Screen(const Path& path) {
  if (!PeriodsAllow(path)) return false;
  if (credit_ <= 0 || path.length < 2 || (!rules_.use_time() && SurelyInRatio(path))) return true;
  bool summarised = false;
  for (int i = 0; i < path.length; ++i) {
    const Grades grades = graph_.code.GradesOf(path.steps[i]);
    summarised |= grades.lowest < grades.highest ||
                  (rules_.use_time() && path.periods[i].first < path.periods[i].last);
  }
  if (!summarised) return true;
  const uint64_t before = work();
  const bool admitted = chooser_.AdmitsPath(std::span(path.accounts).first(path.length + 1));
  credit_ -= static_cast<int64_t>(work() - before);
  return admitted;
}

bool PathCheck::Qualifies(const Path& cycle) {
  if (!PeriodsAllow(cycle)) return false;
  const uint64_t before = work();
  if (chooser_.AdmitsCycle(std::span(cycle.accounts).first(cycle.length))) return true;
  credit_ += static_cast<int64_t>(work() - before);
  return false;
}

}  // namespace kith::transfers
