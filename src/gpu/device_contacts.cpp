#include "gpu/device_contacts.h"

#include <fmt/format.h>

#include "sim/collision/broadphase/patches.h"
#include "sim/collision/detection/collider_sweep.h"
#include "sim/collision/detection/sphere_contacts.h"
#include "sim/integrators/integrator.h"

namespace wobble::gpu {

void DeviceContacts::load(const State& state, float spin_decay) {
  const Model& model = island_.model();
  with_balls_ = has_sphere_contact(model);
  with_colliders_ = !model.colliders.empty();
  with_headings_ = std::ranges::any_of(model.bodies, [](const Body& body) { return body.grip != glm::vec3(1); });
  stores_ = with_balls_ || model.has_grains() || (with_colliders_ && model.topology->start.count > 0);
  with_headings_ = with_headings_ && stores_;
  defines_ = fmt::format(" SLOTS={}{}{}{}", colliders_.slots(), stores_ ? "" : " SEPARATE",
                         model.has_grains() ? " GRAINS" : "", with_headings_ ? " HEADINGS" : "");
  for (const Argument& argument : Arguments{{"touches", touches_},
                                            {"position_weight", model.solver.integrator->position_weight},
                                            {"spin_decay", spin_decay}})
    island_.share(argument);
  if (stores_) load_touches(state);
  if (with_balls_) balls.load(state, defines_);
}

void DeviceContacts::load_touches(const State& state) {
  const std::size_t rows = island_.rows();
  const float h = island_.substep().h;
  Field kept(kept_rows() * rows, glm::vec4(0));
  if (!state.particles.spin.empty()) std::copy_n(state.particles.spin.begin(), state.particles.count, kept.begin());
  for (const ContactForce& contact : state.contacts) {
    if (contact.kind != ContactKind::collider) continue;
    const Index i = contact.points[0];
    glm::vec4& numbers = kept[touch::colliders * rows + i];
    int slot = 0;
    while (slot < 4 && numbers[slot] != 0) ++slot;
    if (static_cast<std::size_t>(slot) >= colliders_.slots()) continue;
    const Index collider = (contact.points[1] - first_collider_point) / features_per_collider;
    numbers[slot] = static_cast<float>(collider + 1);
    kept[(touch::impulses + slot) * rows + i] = h * h * state.particles.position[i].w * entry(contact.force);
    if (const glm::vec4 grain = grain_traits(island_.model(), state.particles, i, h); grain.z > 0)
      kept[(touch::impulses + colliders_.slots() + slot) * rows + i] = grain.x * grain.z * entry(contact.torque);
  }
  island_.zeroed(touches_, touch::of_any + touch::per_slot * colliders_.slots() + (with_balls_ ? touch::of_balls : 0));
  island_.compute.write(touches_, 0, bytes_of(kept));
}

void DeviceContacts::begin_substep() {
  const Model& model = island_.model();
  for (std::size_t body = 0; with_headings_ && body < model.bodies.size(); ++body) {
    const BodyShape& shape = model.topology->bodies[body];
    if (model.bodies[body].grip == glm::vec3(1)) continue;
    island_.dispatch(kernel("FIND_HEADINGS", false),
                     {shape.particles.begin, shape.particles.begin + shape.headings.size()},
                     {{"list_start", topology_.lists_of(body).headings}});
  }
}

void DeviceContacts::measure_bodies() {
  if (std::exchange(measured_, island_.model().topology) == island_.model().topology) return;
  const Topology& topology = *measured_;
  coarseness_.clear();
  for (const BodyShape& body : topology.bodies) {
    float longest = 0;
    const auto take = [&](Index a, Index b) {
      longest = std::max(longest, glm::distance(xyz(topology.rest_position[a]), xyz(topology.rest_position[b])));
    };
    for (const auto& [a, b, c] : body.triangles) take(a, b), take(b, c), take(c, a);
    for (const auto& [a, b] : body.segments) take(a, b);
    coarseness_.push_back(
        longest > 0 ? coarseness_of(longest, std::max(topology.start.radius[body.particles.begin], 0.01F * longest))
                    : 0);
  }
}

void DeviceContacts::meet_features() {
  const Model& model = island_.model();
  measure_bodies();
  for (const ElementSet& set : model.topology->aero_elements) {
    const float coarseness = coarseness_[set.body];
    const auto bulges = [&](const Collider& collider) {
      const bool round = collider.shape == Shape::sphere || collider.shape == Shape::capsule;
      return round ? collider.radius <= coarseness : collider.shape == Shape::box || collider.shape == Shape::bowl;
    };
    if (!model.topology->bodies[set.body].has_surface() || model.sources[set.body].tracer ||
        std::ranges::none_of(model.colliders, bulges))
      continue;
    topology_.for_each_colour(island_, set,
                              {"features.comp", fmt::format("CORNERS={}{}", set.type.corners, colliders_.shapes())},
                              {{"coarseness", coarseness}});
  }
}

void DeviceContacts::finish_substep() {
  if (with_balls_) {
    balls.find_pairs();
    island_.dispatch(kernel("BEFORE_BALLS", true), island_.active(), {{"field", balls.field()}});
    balls.solve();
    if (with_colliders_) island_.dispatch(kernel("STOP_SHORT", true), island_.active());
  } else if (with_colliders_ || stores_) {
    island_.dispatch(kernel("FINISH", true), island_.active());
  }
  meet_features();
}

void DeviceContacts::fetch(State& state) {
  if (with_balls_) balls.fetch(state);
  if (!stores_) return;
  const std::size_t rows = island_.rows();
  const auto take = [&state, rows, slots = colliders_.slots(),
                     h = island_.substep().h](std::span<const std::byte> bytes) {
    Particles& particles = state.particles;
    for (Index i = 0; i < particles.count; ++i) {
      if (!particles.spin.empty()) particles.spin[i] = entry_of<glm::vec4>(bytes, i);
      const auto numbers = entry_of<glm::vec4>(bytes, touch::colliders * rows + i);
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const auto number = static_cast<Index>(numbers[static_cast<int>(slot)]);
        const glm::vec4 force =
            particles.mass[i] / (h * h) * entry_of<glm::vec4>(bytes, (touch::impulses + slot) * rows + i);
        if (number == 0 || xyz(force) == glm::vec3(0)) continue;
        const Index feature = first_collider_point + (number - 1) * features_per_collider;
        const glm::vec4 torque = ball_inertia * particles.mass[i] * particles.radius[i] / (h * h) *
                                 entry_of<glm::vec4>(bytes, (touch::impulses + slots + slot) * rows + i);
        state.contacts.push_back({ContactKind::collider, {i, feature, feature, feature}, xyz(force), 0, xyz(torque)});
      }
    }
  };
  island_.fetch(touches_, kept_rows() * rows * sizeof(glm::vec4), take);
}

}  // namespace wobble::gpu
