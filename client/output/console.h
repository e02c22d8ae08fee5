// Standard error: messages and the progress bar.
#pragma once

#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace kith::client {

// Prints "kith: MESSAGE" as one line, in place of the progress bar if that is showing.
void PrintMessage(std::string_view message);

// Takes the progress bar off the screen until its next update.
void HideProgressBar();

// Such as "cycles [#####---------------] 25%, 1m30s left". A `total` of 0 means unknown.
std::string ProgressLine(std::string_view label, uint64_t done, uint64_t total,
                         std::chrono::duration<double> elapsed);

// Shows only if standard error is a terminal, and only once the work has lasted a moment.
class ProgressBar {
 public:
  explicit ProgressBar(std::string_view label) : label_(label) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { HideProgressBar(); }

  void Update(uint64_t done, uint64_t total);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point drawn_;
};

}  // namespace kith::client
