// What every loader is told about its files, and what it tells of them.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace kith::io {

// Whether reading a pipe waits for all the bytes that were asked for, or also returns when the pipe
// runs dry and there is a whole line to give.
enum class PipeReads { kFill, kPrompt };

struct ReadOptions {
  std::string encoding;        // An iconv name; empty to detect it.
  bool skip_bad_rows = false;  // Leave bad rows out instead of failing on the first.
  PipeReads pipe_reads = PipeReads::kFill;
};

inline constexpr size_t kBadRowsShown = 5;

struct LoadReport {
  uint64_t bad_rows = 0;                    // Left out under `skip_bad_rows`.
  std::vector<std::string> first_bad_rows;  // A few of those, as "FILE:LINE: cause".
  std::vector<std::string> notes;           // What was detected or chosen, a short line each.

  void AddBadRow(std::string message) {
    ++bad_rows;
    if (first_bad_rows.size() < kBadRowsShown) first_bad_rows.push_back(std::move(message));
  }
};

}  // namespace kith::io
