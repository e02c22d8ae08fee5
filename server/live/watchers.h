#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "core/exec/context.h"
#include "core/exec/task_queue.h"
#include "server/stopwatch.h"
#include "server/work/stream.h"

namespace kith::server {

// One Watch call, as others see it.
struct Watcher {
  uint64_t id = 0;
  std::atomic<uint64_t> next_position = 0;  // The first that it has not looked at.
  Stopwatch age;
  Context context;
  std::weak_ptr<Stream> stream;
};

// The Watch calls of a server, and their threads. A watcher keeps only a position, and reads the
// rows from the journal when it gets to them, so an append does no more for it than wake it.
// Thread-safe.
class Watchers {
 public:
  explicit Watchers(int threads) : threads_(std::make_unique<TaskQueue>(threads)) {}

  std::shared_ptr<Watcher> Add(uint64_t next_position, std::weak_ptr<Stream> stream);
  // Cancels its context.
  void Remove(Watcher& watcher);

  // Runs `step` on one of the threads, once the watcher's next position is stored or the watchers
  // are closed.
  void WhenBehind(const Watcher& watcher, std::function<void()> step);

  void Notify(uint64_t last_position);
  // Cancels and wakes them all, for good.
  void Close();
  // Aborts those whose clients are not reading, and so would never hear of that.
  void DropStalled() const;
  // Closes them, and waits for their steps. No other will run.
  void Finish();

  // Oldest first.
  std::vector<std::shared_ptr<const Watcher>> List() const;

 private:
  struct Entry {
    std::shared_ptr<Watcher> watcher;
    std::function<void()> step;  // Set while it waits.
  };

  void WakeIfDue(Entry& entry);

  mutable std::mutex mutex_;
  std::map<uint64_t, Entry> entries_;
  uint64_t last_id_ = 0;
  uint64_t last_position_ = 0;
  bool closed_ = false;
  std::unique_ptr<TaskQueue> threads_;  // Last: its tasks use the above.
};

}  // namespace kith::server
