#include "server/work/open_streams.h"

#include <utility>
#include <vector>

#include "core/status.h"

namespace kith::server {

absl::Status OpenStreams::Add(std::shared_ptr<Stream> stream) {
  const std::lock_guard lock(mutex_);
  if (streams_.size() >= capacity_) {
    return ResourceExhausted(
        "the server has as many streaming calls as it may (--max-streams {}); try again later",
        capacity_);
  }
  streams_.insert(std::move(stream));
  return absl::OkStatus();
}

void OpenStreams::Remove(const Stream& stream) {
  const std::lock_guard lock(mutex_);
  streams_.erase(&stream);
}

int OpenStreams::Tick() {
  std::unique_lock lock(mutex_);
  const std::vector<std::shared_ptr<Stream>> streams(streams_.begin(), streams_.end());
  lock.unlock();
  int stalled = 0;
  for (const auto& stream : streams) stalled += stream->Tick(stall_seconds_) ? 0 : 1;
  return stalled;
}

}  // namespace kith::server
