#include "core/transfers/betweenness/exact/queue_search.h"

namespace kith::transfers {

template <typename Distance>
void QueueSearch<Distance>::Add(const RootedRegion& region, const Root& root, SearchTally& tally,
                                const Context& context) {
  if (labels_.size() < region.size()) labels_.resize(region.size());
  Explore(region, root, context);
  for (const Member& member : region.MembersOf(root)) labels_[member.vertex].share = member.share;

  uint32_t reach = 0;
  for (size_t i = settled_.size(); i-- > 0 && !context.cancelled();) {
    const Vertex vertex = settled_[i];
    const uint32_t size = region.sizes()[vertex];
    Label& label = labels_[vertex];
    double through = label.share * (size - 1);
    region.forward.ForEachArc(vertex, [&](Vertex to, uint64_t length) {
      const Label& next = labels_[to];
      if (next.distance == label.distance + length_of_(length)) {
        through += label.paths.ShareOf(next.paths) * next.passed;
      }
    });
    label.passed = through + label.share;
    tally.scores[vertex] += root.sources * through;
    reach += size;
  }
  tally.reach[root.account] += reach;
  for (const Vertex vertex : settled_) labels_[vertex] = {};
  if (root.vertex != kOutside) labels_[root.vertex] = {};
}

template <typename Distance>
void QueueSearch<Distance>::Explore(const RootedRegion& region, const Root& root,
                                    const Context& context) {
  settled_.clear();
  queue_.Reset();
  if (root.vertex != kOutside) labels_[root.vertex].distance = 0;
  region.ForEachArc(
      root, [&](Vertex to, uint64_t length) { Reach(to, length_of_(length), PathCount::One()); });
  while (!queue_.empty() && !context.cancelled()) {
    const auto entry = queue_.Pop();
    const Label& label = labels_[entry.value];
    if (entry.key > label.distance) continue;
    settled_.push_back(entry.value);
    region.forward.ForEachArc(entry.value, [&](Vertex to, uint64_t length) {
      Reach(to, entry.key + length_of_(length), label.paths);
    });
  }
}

template <typename Distance>
inline void QueueSearch<Distance>::Reach(Vertex to, const Distance& distance,
                                         const PathCount& paths) {
  Label& next = labels_[to];
  if (distance < next.distance) {
    next.distance = distance;
    next.paths = paths;
    queue_.Push(distance, to);
  } else if (distance == next.distance) {
    next.paths += paths;
  }
}

template class QueueSearch<uint64_t>;
template class QueueSearch<__uint128_t>;
template class QueueSearch<WideInteger>;

}  // namespace kith::transfers
