#include "server/work/query_queue.h"

#include <utility>

#include "core/status.h"

namespace kith::server {

absl::Status QueryQueue::Submit(std::function<void()> query) {
  if (++waiting_ > capacity_) {
    --waiting_;
    return ResourceExhausted("the server's queue is full (--max-queue {}); try again later",
                             capacity_);
  }
  pool_.Submit([this, run = std::move(query)] {
    --waiting_;
    run();
  });
  return absl::OkStatus();
}

}  // namespace kith::server
