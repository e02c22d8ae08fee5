#include "core/transfers/betweenness/region.h"

#include <hwy/contrib/sort/vqsort.h>

namespace kith::transfers {

absl::Status Region::Cover(std::span<const Account> sources, const Context& context) {
  for (const Account account : accounts_) vertices_[account] = kOutside;
  accounts_.clear();

  // Until the vertices are numbered, `vertices_` counts the arcs into each account reached.
  const auto reach = [&](Account account) -> uint32_t& {
    if (vertices_[account] == kOutside) {
      vertices_[account] = 0;
      accounts_.push_back(account);
    }
    return vertices_[account];
  };
  for (const Account source : sources) reach(source);
  for (size_t i = 0; i < size() && !context.cancelled(); ++i) {
    for (const Account to : graph_.arcs[accounts_[i]]) ++reach(to);
  }

  Buffer<uint64_t> keys(size());
  for (size_t i = 0; i < size(); ++i)
    keys[i] = uint64_t{vertices_[accounts_[i]]} << 32 | accounts_[i];
  hwy::Sorter()(keys.data(), keys.size(), hwy::SortDescending());

  // Each backward offset starts as its predecessor's, and advances while its list is filled.
  backward_.arcs.offsets.assign(size() + 1, 0);
  uint32_t arcs = 0;
  for (Vertex vertex = 0; vertex < size(); ++vertex) {
    accounts_[vertex] = static_cast<Account>(keys[vertex]);
    vertices_[accounts_[vertex]] = vertex;
    backward_.arcs.offsets[vertex + 1] = arcs;
    arcs += keys[vertex] >> 32;
  }

  forward_.arcs.offsets.assign(size() + 1, 0);
  for (WeightedGraph* direction : {&forward_, &backward_}) {
    direction->arcs.values.resize(arcs);
    direction->lengths.resize(arcs);
  }
  uint32_t next = 0;
  for (Vertex from = 0; from < size() && !context.cancelled(); ++from) {
    graph_.ForEachArc(accounts_[from], [&](Account account, uint64_t length) {
      const Vertex to = vertices_[account];
      forward_.arcs.values[next] = to;
      forward_.lengths[next++] = length;
      const uint32_t reversed = backward_.arcs.offsets[to + 1]++;
      backward_.arcs.values[reversed] = from;
      backward_.lengths[reversed] = length;
    });
    forward_.arcs.offsets[from + 1] = next;
  }
  return context.status();
}

}  // namespace kith::transfers
