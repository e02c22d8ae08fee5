#include "core/social/similar_pairs/neighborhood.h"

namespace kith::social {
namespace {

thread_local Ball near_ball;
thread_local Ball far_ball;

}  // namespace

Neighborhood::Neighborhood(const Network& network, Person centre, uint32_t max_hops,
                           const Context& context)
    : components_(network.components),
      graph_{network.friends},
      centre_(centre),
      max_hops_(max_hops),
      context_(context),
      near_(near_ball),
      far_(far_ball),
      near_cost_(network.friends.degree(centre)) {
  near_.Start(centre, network.friends.size());
}

std::optional<std::span<const Person>> Neighborhood::List(uint64_t budget) {
  while (!IsComplete()) {
    if (near_cost_ > budget) return std::nullopt;
    budget -= near_cost_;
    Grow();
  }
  return near_.contents();
}

bool Neighborhood::Contains(Person person) {
  const uint32_t component = components_.labels[centre_];
  if (components_.labels[person] != component) return false;
  if (components_.vertices.degree(component) - 1 <= max_hops_) return true;
  if (near_.Contains(person)) return true;
  if (IsComplete()) return false;

  // The two balls are disjoint, so the distance is more than the sum of their radii.
  far_.Start(person, graph_.lists.size());
  while (!context_.cancelled()) {
    const bool is_last_step = near_.radius() + far_.radius() + 1 == max_hops_;
    const uint64_t far_cost = far_.StepCost(graph_, near_cost_);
    // What the near side learns serves later questions too, so it grows as soon as the far sides
    // together have cost as much.
    if (spent_far_ + far_cost < near_cost_) {
      spent_far_ += far_cost;
      if (far_.FindBridge(graph_, near_, context_)) return true;
      if (!is_last_step) far_.Grow(graph_, context_);
    } else {
      Grow();
      for (const Person reached : far_.rim()) {
        if (near_.Contains(reached)) return true;
      }
    }
    if (is_last_step) break;
  }
  return false;
}

void Neighborhood::Grow() {
  near_.Grow(graph_, context_);
  near_cost_ = IsComplete() ? 0 : near_.StepCost(graph_);
  spent_far_ = 0;
}

}  // namespace kith::social
