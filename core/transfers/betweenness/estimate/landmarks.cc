#include "core/transfers/betweenness/estimate/landmarks.h"

#include <algorithm>
#include <bit>

#include "core/graph/strong_components.h"
#include "core/status.h"

namespace kith::transfers {

absl::StatusOr<Landmarks> Landmarks::Of(const Adjacency<>& arcs, const Context& context) {
  Landmarks marks;
  KITH_ASSIGN_OR_RETURN(marks.components_, StrongComponents(arcs, context));
  const Buffer<uint32_t>& components = marks.components_;
  const size_t count = components.empty() ? 0 : std::ranges::max(components) + 1;
  Buffer<uint64_t> sizes(count, 0);
  Buffer<Account> roots;
  for (Account account = 0; account < arcs.size(); ++account) {
    sizes[components[account]] += 1 + arcs.degree(account);
    if (arcs.degree(account) > 1) roots.push_back(account);
  }
  const Adjacency<> next = GroupByKey(count, [&](const auto& add) {
    for (Account from = 0; from < arcs.size() && !context.cancelled(); ++from) {
      for (const Account to : arcs[from]) {
        if (components[to] != components[from]) add(components[from], components[to]);
      }
    }
  });
  KITH_RETURN_IF_ERROR(context.status());

  const size_t chosen = std::min<size_t>(roots.size(), 64);
  marks.reaching_.assign(count, 0);
  for (size_t i = 0; i < chosen; ++i) {
    marks.reaching_[components[roots[i * roots.size() / chosen]]] |= uint64_t{1} << i;
  }
  marks.reached_by_ = marks.reaching_;
  // Arcs lead to lower components only.
  for (size_t from = 0; from < count; ++from) {
    for (const uint32_t to : next[from]) marks.reaching_[from] |= marks.reaching_[to];
  }
  uint64_t steps = 0;
  for (size_t from = count; from-- > 0;) {
    for (const uint32_t to : next[from]) marks.reached_by_[to] |= marks.reached_by_[from];
    steps += std::popcount(marks.reached_by_[from]) * sizes[from];
  }
  marks.searches_ = roots.size();
  marks.search_steps_ = static_cast<double>(steps) * static_cast<double>(roots.size()) /
                        static_cast<double>(std::max<size_t>(chosen, 1));
  return marks;
}

}  // namespace kith::transfers
