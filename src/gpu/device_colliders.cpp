#include "gpu/device_colliders.h"

#include <glm/mat3x4.hpp>

namespace wobble::gpu {
namespace {

// As in colliders.glsl.
struct alignas(16) DeviceCollider {
  glm::mat3x4 axes, swing;
  glm::vec4 origin_and_radius, shift_and_remoteness, half_size_and_free_fraction;
  float friction, viscous_friction, restitution;
  std::uint32_t shape;
  glm::uvec3 terrain;
};

}  // namespace

void DeviceColliders::load() {
  const Model& model = island_.model();
  const auto has = [&](Shape shape) { return std::ranges::count(model.colliders, shape, &Collider::shape) > 0; };
  shapes_ = has(Shape::sphere) || has(Shape::capsule) || has(Shape::bowl) ? " ROUND" : "";
  if (has(Shape::box)) shapes_ += " BOX";
  if (has(Shape::terrain)) shapes_ += " TERRAIN";
  if (!std::ranges::equal(loaded_, model.colliders, {}, {}, &Collider::heights)) {
    loaded_.clear();
    Field nodes;
    for (const Collider& collider : model.colliders) {
      if (collider.heights) nodes.insert(nodes.end(), collider.heights->nodes.begin(), collider.heights->nodes.end());
    }
    island_.upload(heights_, bytes_of(nodes));
    std::ranges::transform(model.colliders, std::back_inserter(loaded_), &Collider::heights);
  }
  for (const Argument& argument : Arguments{{"colliders", table_},
                                            {"heights", heights_},
                                            {"collider_count", model.colliders.size()},
                                            {"correction_deceleration", correction_deceleration(model)}})
    island_.share(argument);
}

void DeviceColliders::begin_substep(ExpressionCache& expressions) {
  const Substep& s = island_.substep();
  if (island_.substep_number() > 0 && std::ranges::none_of(s.model.colliders, &Collider::moves)) return;
  std::vector<DeviceCollider> table;
  std::size_t first_node = 0;
  for (const Collider& collider : s.model.colliders) {
    const PlacedCollider placed = place_collider(collider, s.time, s.h, expressions);
    DeviceCollider& own = table.emplace_back(DeviceCollider{glm::mat3x4(placed.axes),
                                                            glm::mat3x4(placed.swing),
                                                            {placed.origin, collider.radius},
                                                            {placed.shift, placed.remoteness},
                                                            {collider.half_size, collider.shape == Shape::bowl ? 1 : 0},
                                                            collider.friction,
                                                            collider.viscous_friction,
                                                            collider.restitution,
                                                            static_cast<std::uint32_t>(collider.shape)});
    if (!collider.heights) continue;
    own.half_size_and_free_fraction.w = 1 / std::hypot(1.0F, collider.heights->steepest);
    own.terrain = {first_node, collider.heights->columns, collider.heights->rows};
    first_node += collider.heights->nodes.size();
  }
  table.resize(most_colliders);
  island_.compute.replace(table_, bytes_of(table));
}

}  // namespace wobble::gpu
