// Tarjan's algorithm in Pearce's form, which keeps one number for each vertex, and without
// recursion ("A space-efficient algorithm for finding strongly connected components", 2016).
#include "core/graph/strong_components.h"

#include <algorithm>

#include "core/exec/prefetch.h"

namespace kith {
namespace {

// A vertex's mark is kUnseen, then the earliest open visit that it reaches, and at last
// kClosed + its component, which is above every visit and so never lowers another mark.
constexpr uint32_t kUnseen = 0;
constexpr uint32_t kClosed = uint32_t{1} << 31;

struct Visit {
  uint32_t vertex;
  uint32_t number;
  uint32_t next_arc;
};

}  // namespace

absl::StatusOr<Buffer<uint32_t>> StrongComponents(const Adjacency<>& graph,
                                                  const Context& context) {
  Buffer<uint32_t> marks(graph.size(), kUnseen);
  Buffer<Visit> path;
  Buffer<uint32_t> open;
  uint32_t visits = 0;
  uint32_t components = 0;
  const auto enter = [&](uint32_t vertex) {
    marks[vertex] = ++visits;
    path.push_back({vertex, visits, graph.offsets[vertex]});
    open.push_back(vertex);
    for (const uint32_t next : graph[vertex]) {
      Prefetch(&marks[next]);
      Prefetch(&graph.offsets[next]);
    }
  };

  for (uint32_t root = 0; root < graph.size(); ++root) {
    if (marks[root] == kUnseen) enter(root);
    while (!path.empty()) {
      if (context.cancelled()) return context.status();
      Visit& visit = path.back();
      uint32_t& earliest = marks[visit.vertex];
      const uint32_t end = graph.offsets[visit.vertex + 1];
      for (; visit.next_arc < end; ++visit.next_arc) {
        const uint32_t mark = marks[graph.values[visit.next_arc]];
        if (mark == kUnseen) break;
        earliest = std::min(earliest, mark);
      }
      if (visit.next_arc < end) {
        enter(graph.values[visit.next_arc]);  // The loop above reads this arc again on return.
        continue;
      }
      if (earliest == visit.number) {
        for (; earliest < kClosed; open.pop_back()) marks[open.back()] = kClosed + components;
        ++components;
      }
      path.pop_back();
    }
  }
  for (uint32_t& mark : marks) mark -= kClosed;
  return marks;
}

}  // namespace kith
