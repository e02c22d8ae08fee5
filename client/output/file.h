#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <unistd.h>

#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace kith::client {

// Owns a file descriptor. Its errors give the file's name and the system's reason.
class File {
 public:
  File() = default;
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    std::swap(name_, other.name_);
    return *this;
  }
  ~File() { Close().IgnoreError(); }

  int descriptor() const { return descriptor_; }
  bool is_open() const { return descriptor_ >= 0; }
  const std::string& name() const { return name_; }

  // Waits for at least one byte, and returns how many it read: 0 at the end of the file.
  absl::StatusOr<size_t> ReadSome(std::span<char> bytes);
  absl::Status Write(std::string_view bytes);
  absl::Status Close();

  // "cannot VERB NAME: REASON", from errno.
  absl::Status Error(std::string_view verb) const;

 private:
  int descriptor_ = -1;
  std::string name_;
};

}  // namespace kith::client
