#include "gpu/device_constraints.h"

#include "sim/constraints/driven.h"
#include "sim/constraints/grab.h"

namespace wobble::gpu {

void DeviceConstraints::plan(const Model& model, State& state, const StepPlan& plan, ExpressionCache& expressions) {
  grab_ = state.grab;
  hands_.clear();
  for (int k = 0; grab_ && k < plan.substeps; ++k) {
    const glm::vec3 velocity = move_anchor(*grab_, static_cast<float>(plan.step));
    hands_.push_back({grab_->anchor, velocity});
  }
  driven_.clear();
  for (const BodyShape& body : model.topology->bodies) {
    for (const Pin& pin : body.pins) driven_.push_back(pin.particle);
    for (const auto& [segment, pin] : body.clamps) driven_.push_back(static_cast<Index>(body.particles.end + segment));
  }
  if (grab_ && state.particles.position[grab_->particle].w == 0) driven_.push_back(grab_->particle);
  std::ranges::sort(driven_);
  driven_.erase(std::ranges::unique(driven_).begin(), driven_.end());

  Particles& particles = state.particles;
  std::vector<std::array<glm::vec4, 3>> saved;
  for (const Index i : driven_) saved.push_back({particles.position[i], particles.remainder[i], particles.velocity[i]});
  plan_pins(model, state, plan, expressions);
  for (std::size_t k = 0; k < driven_.size(); ++k) {
    const Index i = driven_[k];
    std::tie(particles.position[i], particles.remainder[i], particles.velocity[i]) = std::tuple_cat(saved[k]);
  }
}

void DeviceConstraints::plan_pins(const Model& model, State& state, const StepPlan& plan,
                                  ExpressionCache& expressions) {
  Particles& particles = state.particles;
  const auto h = static_cast<float>(plan.step);
  const auto may_move = [](const Body& body) { return body.motion.moves() || !body.attachments.empty(); };
  bool moving = grab_ || std::ranges::any_of(model.bodies, may_move);
  drives_.clear();
  std::vector<PlacedCollider> colliders;
  for (int k = 0; !driven_.empty() && k < plan.substeps && (k == 0 || moving); ++k) {
    const double time = state.time + k * plan.step;
    colliders.clear();
    for (const Collider& collider : model.colliders)
      colliders.push_back(place_collider(collider, time, h, expressions));
    wobble::drive_pins(model, colliders, particles, expressions, time, h, state.pins_due);
    if (const Index held = grab_ ? grab_->particle : 0; grab_ && particles.position[held].w == 0)
      particles.velocity[held] = entry(carrying_velocity(hands_[k].anchor - xyz(particles.position[held]), h));
    for (const Index i : driven_) {
      drives_.push_back({xyz(particles.velocity[i]), i});
      moving = moving || particles.velocity[i] != glm::vec4(0);
      const glm::vec4 move = h * particles.velocity[i] + particles.remainder[i];
      const glm::vec4 before = std::exchange(particles.position[i], particles.position[i] + move);
      particles.remainder[i] = move - (particles.position[i] - before);
    }
  }
}

void DeviceConstraints::load() { island_.upload(drive_buffer_, bytes_of(drives_)); }

void DeviceConstraints::stir(const State& state, float decay) {
  const Model& model = island_.model();
  const bool in_liquid = grab_ && model.is_liquid(state.particles.source[grab_->particle]);
  if (decay == 1 && !state.air_jet && !in_liquid) return;
  const AirJet jet = state.air_jet.value_or(AirJet());
  const Hand held = in_liquid ? hands_[island_.substep_number()] : Hand();
  island_.dispatch({"constraints.comp", "STIR"}, island_.active(),
                   {{"decay", decay},
                    {"jet_origin", jet.origin},
                    {"jet_direction", jet.direction},
                    {"anchor", held.anchor},
                    {"anchor_velocity", held.velocity},
                    {"stirring_reach", in_liquid ? hand::stirring_reach * model.liquid_spacing : 0}});
}

void DeviceConstraints::drive_pins() {
  const std::size_t first = island_.substep_number() * driven_.size();
  if (first < drives_.size())
    island_.dispatch({"constraints.comp", "PINS"}, {first, first + driven_.size()}, {{"drives", drive_buffer_}});
}

void DeviceConstraints::correct() {
  const Model& model = island_.model();
  const Particles& particles = island_.substep().particles;
  if (grab_ && particles.position[grab_->particle].w > 0) {
    const auto [anchor, velocity] = hands_[island_.substep_number()];
    island_.dispatch(
        {"constraints.comp", "GRAB"}, {grab_->particle, grab_->particle + std::size_t{1}},
        {{"anchor", anchor}, {"anchor_velocity", velocity}, {"mass", carried_mass(model, particles, grab_->particle)}});
  }
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    if (!model.bodies[body].tethers) continue;
    island_.dispatch(
        {"constraints.comp", "TETHERS"}, {0, model.topology->bodies[body].tethers.size()},
        {{"list_start", topology_.lists_of(body).tethers}, {"slack", 1 + model.bodies[body].max_stretch.value_or(0)}});
  }
  for (int pass = 0; pass < strain_limit_passes; ++pass) {
    for (const ElementSet& set : model.topology->sets) {
      if (const std::optional<float> limit = model.bodies[set.body].max_stretch; limit && set.measures_strain())
        elements_.project_strain_limit(set, *limit);
    }
  }
}

void DeviceConstraints::square_directors() {
  const std::vector<BodyShape>& bodies = island_.model().topology->bodies;
  for (std::size_t body = 0; body < bodies.size(); ++body)
    island_.dispatch({"constraints.comp", "DIRECTORS"}, bodies[body].rotations(),
                     {{"list_start", topology_.lists_of(body).segments}});
}

}  // namespace wobble::gpu
