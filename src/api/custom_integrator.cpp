#include "api/custom_integrator.h"

#include <stdexcept>

#include "api/conversions.h"
#include "sim/integrators/substep.h"
#include "sim/kernels/constraint_list.h"

namespace wobble {

struct Step::Parts {
  const Substep* substep = nullptr;
  std::vector<Vec3> positions, velocities, accelerations, displacements, next_velocities;
  std::vector<float> inverse_masses;
  std::vector<Index> rows, places;
  std::vector<std::pair<const ElementSet*, Range>> groups;
  Field offset, speed, acceleration;

  void take(std::span<const Vec3> list, Field& field) const {
    if (list.size() != rows.size()) throw std::invalid_argument("expected one vector for each particle");
    field.resize(substep->zero.size());
    copy_in(list, rows, field);
  }

  std::span<const Vec3> result() {
    copy_out(acceleration, rows, accelerations);
    return accelerations;
  }

  void list_groups() {
    groups.clear();
    for (const ElementSet& set : substep->model.topology->sets) {
      for (std::size_t batch = 0; substep->model.material_of(set).stiffness > 0 && batch < set.batches.size();
           ++batch) {
        if (batch == 0 || set.batches[batch].starts_colour) groups.emplace_back(&set, Range{batch, batch});
        groups.back().second.end = batch + 1;
      }
    }
  }

  std::span<const Vec3> accelerate(const Field& by, const Field& at, float elapsed) {
    substep->acceleration(acceleration, by, at, elapsed);
    return result();
  }
};

class CustomIntegrator final : public Integrator {
 public:
  explicit CustomIntegrator(std::shared_ptr<const Integrate> integrate) : integrate_(std::move(integrate)) {}

  void step(Substep& s) override {
    parts_.substep = &s;
    parts_.rows = public_rows(*s.model.topology, s.particles.count, true);
    parts_.places = places_of(parts_.rows, s.particles.count);
    parts_.list_groups();
    parts_.inverse_masses.clear();
    for (const Index row : parts_.rows) parts_.inverse_masses.push_back(s.particles.position[row].w);
    copy_out(s.particles.position, parts_.rows, parts_.positions);
    copy_out(s.velocity, parts_.rows, parts_.velocities);
    parts_.displacements.assign(s.particles.count, {});
    parts_.next_velocities = parts_.velocities;
    Step step(parts_);
    (*integrate_)(step);
    copy_in(parts_.displacements, parts_.rows, s.displacement);
    copy_in(parts_.next_velocities, parts_.rows, s.next_velocity);
  }

 private:
  std::shared_ptr<const Integrate> integrate_;
  Step::Parts parts_;
};

IntegratorType custom_integrator(Integrate integrate) {
  // Shared, so that a function which keeps a memory of its own is never copied.
  return {.name = "your integrator",
          .create = [shared = std::make_shared<const Integrate>(
                         std::move(integrate))] { return std::make_unique<CustomIntegrator>(shared); },
          .needs_all_particles = true,
          .growth = find_integrator("symplectic_euler")->growth};
}

float Step::h() const { return parts_->substep->h; }
double Step::time() const { return parts_->substep->time; }
std::span<const Vec3> Step::positions() const { return parts_->positions; }
std::span<const Vec3> Step::velocities() const { return parts_->velocities; }
std::span<Vec3> Step::displacements() { return parts_->displacements; }
std::span<Vec3> Step::next_velocities() { return parts_->next_velocities; }

std::span<const Vec3> Step::accelerations() {
  return parts_->accelerate(parts_->substep->zero, parts_->substep->velocity, 0);
}

std::span<const Vec3> Step::accelerations(std::span<const Vec3> offsets, std::span<const Vec3> velocities,
                                          float elapsed) {
  parts_->take(offsets, parts_->offset);
  parts_->take(velocities, parts_->speed);
  return parts_->accelerate(parts_->offset, parts_->speed, elapsed);
}

std::span<const float> Step::inverse_masses() const { return parts_->inverse_masses; }

std::span<const Vec3> Step::outer_accelerations() {
  const Substep& s = *parts_->substep;
  s.outer_acceleration(parts_->acceleration);
  s.rigids.add_gyroscopic(s.zero, s.velocity, parts_->acceleration);
  return parts_->result();
}

std::span<const Vec3> Step::hessian_product(std::span<const Vec3> vector, float stiffness_weight,
                                            float damping_weight) {
  const Substep& s = *parts_->substep;
  parts_->take(vector, parts_->offset);
  parts_->acceleration = s.zero;
  s.for_each_run(0, [&](const ElementRun& run) {
    const float stiffness = stiffness_weight * run.material.stiffness;
    add_hessian_product(run, s.particles.position, {stiffness + damping_weight * run.material.damping, stiffness},
                        parts_->offset, parts_->acceleration);
  });
  return parts_->result();
}

std::size_t Step::constraint_groups() const { return parts_->groups.size(); }

ConstraintGroup Step::constraints(std::size_t group, std::span<const Vec3> offsets) {
  const Substep& s = *parts_->substep;
  const auto [set, batches] = parts_->groups.at(group);
  parts_->take(offsets, parts_->offset);
  const ElementRun run = s.plastic_rest.run_of(s.model, *set, batches, s.time + s.h);
  ConstraintList found = list_constraints(run, s.particles.position, parts_->offset);
  ConstraintGroup result{run.material.stiffness, run.material.damping, set->type.corners, std::move(found.values)};
  for (const Index row : found.particles) result.particles.push_back(parts_->places[row]);
  std::ranges::transform(found.gradients, std::back_inserter(result.gradients), to_public);
  return result;
}

}  // namespace wobble
