#include "core/transfers/betweenness/exact/region.h"

#include <algorithm>
#include <utility>

#include "core/graph/prefetch_lists.h"
#include "core/graph/radix_sort.h"
#include "core/status.h"

namespace kith::transfers {

absl::StatusOr<Region> RegionMaker::Cover(std::span<const Account> starts, const Context& context) {
  for (const Account account : covered_) vertices_[account] = kOutside;
  covered_.clear();

  // Until the vertices are numbered, `vertices_` counts the arcs into each account reached.
  const auto reach = [&](Account account) -> uint32_t& {
    if (vertices_[account] == kOutside) {
      covered_.push_back(account);
      vertices_[account] = 0;
    }
    return vertices_[account];
  };
  for (const Account start : starts) reach(start);
  for (size_t i = 0; i < covered_.size() && !context.cancelled(); ++i) {
    PrefetchLists(graph_.arcs, covered_, i);
    for (const Account to : graph_.arcs[covered_[i]]) ++reach(to);
  }
  KITH_RETURN_IF_ERROR(context.status());

  Buffer<Account> scratch;
  RadixSort(covered_, scratch, [](Account account) { return account; });
  RadixSort(covered_, scratch, [&](Account account) { return ~graph_.arcs.degree(account); });
  RadixSort(covered_, scratch, [&](Account account) { return ~vertices_[account]; });
  Region region = {.accounts = covered_};
  auto& [accounts, forward, backward] = region;

  // Each backward offset starts as its predecessor's, and advances while its list is filled.
  backward.arcs.offsets.assign(region.size() + 1, 0);
  uint32_t arcs = 0;
  for (Vertex vertex = 0; vertex < region.size(); ++vertex) {
    backward.arcs.offsets[vertex + 1] = arcs;
    arcs += std::exchange(vertices_[accounts[vertex]], vertex);
  }

  forward.arcs.offsets.assign(region.size() + 1, 0);
  for (WeightedGraph* direction : {&forward, &backward}) {
    direction->arcs.values.resize(arcs);
    direction->lengths.resize(arcs);
    direction->wide = graph_.wide;
  }
  uint32_t next = 0;
  for (Vertex from = 0; from < region.size() && !context.cancelled(); ++from) {
    PrefetchLists(graph_.arcs, accounts, from);
    const Account soon = accounts[std::min<size_t>(from + 4, region.size() - 1)];
    Prefetch(graph_.lengths.data() + graph_.arcs.offsets[soon]);
    graph_.ForEachArc(accounts[from], [&](Account account, uint64_t length) {
      const Vertex to = vertices_[account];
      region.forward.arcs.values[next] = to;
      region.forward.lengths[next++] = length;
      const uint32_t reversed = region.backward.arcs.offsets[to + 1]++;
      region.backward.arcs.values[reversed] = from;
      region.backward.lengths[reversed] = length;
    });
    forward.arcs.offsets[from + 1] = next;
  }
  KITH_RETURN_IF_ERROR(context.status());
  return region;
}

}  // namespace kith::transfers
