#include "server/signals.h"

#include <unistd.h>

namespace kith::server {

Signals::Signals() {
  std::signal(SIGPIPE, SIG_IGN);  // A closed log or socket must not end the server.
  std::signal(SIGXFSZ, SIG_IGN);  // Nor must a limit on file size, which is like a full disk.
  sigemptyset(&watched_);
  for (const int number : {SIGHUP, SIGINT, SIGTERM, SIGUSR1}) sigaddset(&watched_, number);
  pthread_sigmask(SIG_BLOCK, &watched_, nullptr);
}

void Signals::IgnoreTerminal() {
  for (const int number : {SIGHUP, SIGINT}) sigdelset(&watched_, number);
}

Signals::Event Signals::Wait(std::chrono::milliseconds timeout) const {
  const timespec limit{timeout.count() / 1000, timeout.count() % 1000 * 1'000'000};
  const int number = sigtimedwait(&watched_, nullptr, &limit);
  if (number == SIGHUP) return Event::kReload;
  return number == SIGTERM || number == SIGINT ? Event::kStop : Event::kNone;
}

void Signals::Wake() { kill(getpid(), SIGUSR1); }

}  // namespace kith::server
