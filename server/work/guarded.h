#pragma once

#include <absl/status/status.h>

#include <exception>
#include <new>

namespace kith::server {

// Returns what `work()` does, a Status or a StatusOr, with any exception turned into an error.
// Each task runs inside this, so that running out of memory fails one call and not the server.
template <typename Work>
auto Guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError("the server ran out of memory");
  } catch (const std::exception& error) {
    return absl::InternalError(error.what());
  }
}

}  // namespace kith::server
