#pragma once

#include <absl/status/status.h>

#include <cstddef>
#include <span>
#include <string_view>

#include "client/output/file.h"
#include "core/exec/buffer.h"

namespace kith::client {

// Holds bytes until they can be written: the first in memory, and the rest in a nameless file
// under $TMPDIR or /tmp. All appending comes before all reading.
class Spool {
 public:
  explicit Spool(size_t memory_limit = size_t{48} << 20) : memory_(memory_limit) {}

  absl::Status Append(std::string_view bytes);

  size_t unread() const { return size_ - read_; }
  // Fills `bytes`, which is no longer than `unread()`.
  absl::Status Read(std::span<char> bytes);

 private:
  Buffer<char> memory_;
  File overflow_;
  size_t size_ = 0;
  size_t read_ = 0;
};

}  // namespace kith::client
