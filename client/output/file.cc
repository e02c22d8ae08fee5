#include "client/output/file.h"

#include <poll.h>

#include <cerrno>
#include <cstring>

#include "core/status.h"

namespace kith::client {
namespace {

// After a failed read or write: waits where that helps, and says whether to try again. An
// inherited pipe or terminal may be in non-blocking mode.
bool WaitToRetry(pollfd until) {
  return errno == EINTR || (errno == EAGAIN && (poll(&until, 1, -1) >= 0 || errno == EINTR));
}

}  // namespace

absl::StatusOr<size_t> File::ReadSome(std::span<char> bytes) {
  do {
    const ssize_t count = read(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) return count;
  } while (WaitToRetry({descriptor_, POLLIN}));
  return Error("read");
}

absl::Status File::Write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (!WaitToRetry({descriptor_, POLLOUT})) {
      return Error("write");
    }
  }
  return absl::OkStatus();
}

absl::Status File::Close() {
  if (is_open() && close(std::exchange(descriptor_, -1)) != 0) return Error("write");
  return absl::OkStatus();
}

absl::Status File::Error(std::string_view verb) const {
  return FailedPrecondition("cannot {} {}: {}", verb, name_, std::strerror(errno));
}

}  // namespace kith::client
