#include "server/live/watchers.h"

#include <utility>

namespace kith::server {

std::shared_ptr<Watcher> Watchers::Add(uint64_t next_position, std::weak_ptr<Stream> stream) {
  auto watcher = std::make_shared<Watcher>();
  watcher->next_position = next_position;
  watcher->stream = std::move(stream);
  const std::lock_guard lock(mutex_);
  watcher->id = ++last_id_;
  entries_[watcher->id] = {watcher};
  return watcher;
}

void Watchers::Remove(Watcher& watcher) {
  watcher.context.Cancel();
  std::unique_lock lock(mutex_);
  const auto removed =
      entries_.extract(watcher.id);  // Its step is freed after the lock is released.
  lock.unlock();
}

void Watchers::WhenBehind(const Watcher& watcher, std::function<void()> step) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(watcher.id);
  if (found == entries_.end()) return;
  found->second.step = std::move(step);
  WakeIfDue(found->second);
}

void Watchers::Notify(uint64_t last_position) {
  const std::lock_guard lock(mutex_);
  last_position_ = last_position;
  for (auto& [id, entry] : entries_) WakeIfDue(entry);
}

void Watchers::Close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  for (auto& [id, entry] : entries_) WakeIfDue(entry);
}

void Watchers::DropStalled() const {
  constexpr double kPatienceSeconds = 1;
  for (const std::shared_ptr<const Watcher>& watcher : List()) {
    if (const std::shared_ptr<Stream> stream = watcher->stream.lock())
      stream->Tick(kPatienceSeconds);
  }
}

void Watchers::Finish() {
  Close();
  std::unique_lock lock(mutex_);
  const std::unique_ptr<TaskQueue> threads = std::move(threads_);
  lock.unlock();
}

void Watchers::WakeIfDue(Entry& entry) {
  if (closed_) entry.watcher->context.Cancel();
  if (entry.step && threads_ && (closed_ || entry.watcher->next_position <= last_position_)) {
    threads_->Submit(std::exchange(entry.step, nullptr));
  }
}

std::vector<std::shared_ptr<const Watcher>> Watchers::List() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<const Watcher>> watchers;
  for (const auto& [id, entry] : entries_) watchers.push_back(entry.watcher);
  return watchers;
}

}  // namespace kith::server
