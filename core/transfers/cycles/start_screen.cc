// Meets in the middle as the search does, but for all lengths at once and without joining anything:
// a start passes if a path from it ends where a path back to it begins. Starts that are screened
// together share their marks, which can only let more of them pass.
#include "core/transfers/cycles/start_screen.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>

#include "core/exec/parallel.h"
#include "core/transfers/cycles/path_tree.h"

namespace kith::transfers {
namespace {

constexpr size_t kStartsPerPiece = 2048;
constexpr size_t kMostArcsPerLevel = 1 << 14;
constexpr size_t kUsualArcsPerBatch = 1 << 11;
// A piece is given up once the work on starts that passed exceeds that on the others by this much.
constexpr int64_t kMostWastedArcs = 1 << 15;

// One worker's state.
class Screen {
 public:
  Screen(const HopGraph& graph, int max_length)
      : tail_length_(max_length / 2),
        head_length_(max_length - tail_length_),
        heads_(graph, graph.forward),
        tails_(graph, graph.backward),
        marks_(graph.account_count()) {}

  // Clears `passes` for accounts in [begin, end) that start no cycle.
  void Run(Account begin, Account end, std::span<uint8_t> passes, const Context& context) {
    size_t batch = 1;
    for (int64_t wasted = 0; begin < end && wasted < kMostWastedArcs && !context.cancelled();) {
      starts_.resize(std::min<size_t>(batch, end - begin));
      std::iota(starts_.begin(), starts_.end(), begin);
      const std::span<uint8_t> verdicts = passes.subspan(begin, starts_.size());
      begin += starts_.size();

      heads_.work = tails_.work = 0;
      std::ranges::fill(verdicts, 0);
      if (!Decide(verdicts)) std::ranges::fill(verdicts, 1);
      const auto work = static_cast<int64_t>(heads_.work + tails_.work);
      const int64_t passed = std::ranges::count(verdicts, 1);
      wasted += work * (2 * passed - std::ssize(starts_)) / std::ssize(starts_);
      batch = work < int64_t{kUsualArcsPerBatch} ? batch + batch / 2 + 1 : (batch + 1) / 2;
    }
  }

 private:
  // Returns false if there are too many paths.
  bool Decide(std::span<uint8_t> verdicts) {
    if (!Grow(tails_, tail_length_) || !Grow(heads_, head_length_ - 1)) return false;
    const auto tails = std::span(tails_.levels).subspan(1, tail_length_);
    for (const PathLevel& level : tails) marks_.Insert(level, tails_.code);
    const int last = head_length_ - 1;
    const bool complete =
        heads_.ExtendInto(marks_, last, 0, kMostArcsPerLevel) == heads_.levels[last].size;
    for (int depth = 1; depth <= head_length_; ++depth) {
      for (size_t i = 0; i < heads_.levels[depth].size; ++i) {
        if (marks_.Contains(heads_.AccountAt(depth, i))) {
          verdicts[heads_.StartOf(depth, i) - starts_[0]] = 1;
        }
      }
    }
    for (const PathLevel& level : tails) marks_.Clear(level, tails_.code);
    return complete;
  }

  bool Grow(PathTree& tree, int length) {
    tree.Reset(starts_, /*only_upwards=*/true);
    for (int depth = 0; depth < length; ++depth) {
      if (tree.Extend(depth, 0, kMostArcsPerLevel) < tree.levels[depth].size) return false;
    }
    return true;
  }

  const int tail_length_;
  const int head_length_;
  PathTree heads_;
  PathTree tails_;
  AccountSet marks_;
  std::vector<Account> starts_;
};

}  // namespace

std::vector<uint8_t> ScreenStarts(const HopGraph& graph, int max_length, const Context& context) {
  std::vector<uint8_t> passes(graph.account_count(), 1);
  std::vector<std::unique_ptr<Screen>> screens(WorkerCount());
  ParallelRanges(passes.size(), kStartsPerPiece, [&](size_t begin, size_t end, int worker) {
    if (!screens[worker]) screens[worker] = std::make_unique<Screen>(graph, max_length);
    screens[worker]->Run(begin, end, passes, context);
  });
  return passes;
}

}  // namespace kith::transfers
