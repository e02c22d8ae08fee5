#include "client/output/console.h"

#include <absl/time/time.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <utility>

#include "core/io/escape.h"

namespace kith::client {
namespace {

constexpr std::chrono::milliseconds kQuietStart{500};
constexpr std::chrono::milliseconds kRedrawEvery{100};
constexpr size_t kBarWidth = 20;
constexpr std::string_view kEraseLine = "\r\x1b[K";

bool bar_showing = false;

void Print(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

std::string SecondsText(double seconds) {
  return absl::FormatDuration(absl::Seconds(std::max(1.0, std::round(seconds))));
}

}  // namespace

void PrintMessage(std::string_view message) {
  HideProgressBar();
  Print(fmt::format("kith: {}\n", io::Escape(message)));
}

void HideProgressBar() {
  if (std::exchange(bar_showing, false)) Print(kEraseLine);
}

std::string ProgressLine(std::string_view label, uint64_t done, uint64_t total,
                         std::chrono::duration<double> elapsed) {
  if (done == 0 || total == 0) {
    return fmt::format("{}: working for {}", label, SecondsText(elapsed.count()));
  }
  const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
  const std::string filled(static_cast<size_t>(share * kBarWidth), '#');
  return fmt::format("{} [{:-<{}}] {}%, {} left", label, filled, kBarWidth,
                     static_cast<int>(share * 100),
                     SecondsText(elapsed.count() * (1 - share) / share));
}

void ProgressBar::Update(uint64_t done, uint64_t total) {
  if (!on_terminal_) return;
  const Clock::time_point now = Clock::now();
  if (now - start_ < kQuietStart || (bar_showing && now - drawn_ < kRedrawEvery)) return;
  Print(fmt::format("{}{}", kEraseLine, ProgressLine(label_, done, total, now - start_)));
  drawn_ = now;
  bar_showing = true;
}

}  // namespace kith::client
