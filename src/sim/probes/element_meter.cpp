#include "sim/probes/element_meter.h"

#include "sim/kernels/element_response.h"

namespace wobble {
namespace {

struct ElementForce {
  double tension = 0;     // k C + c dC/dt
  CornerVectors force{};  // N
};

// `lead` is in s: the elastic force is taken so far ahead, along the gradient.
void add_force_at(const ElementRun& run, std::size_t element, const CornerVectors& places,
                  const CornerVectors& velocities, double lead, double weight, ElementForce& sum) {
  const ElementResponse response = response_of(run, element, places, &velocities);
  const double elastic = weight * run.material.stiffness * response.value;
  const double viscous = weight * (run.material.damping + lead * run.material.stiffness);
  sum.tension += elastic + viscous * response.rate;
  for (std::size_t k = 0; k < run.set.type.corners; ++k)
    sum.force[k] -= elastic * response.gradient[k] + viscous * response.damper[k];
}

ElementForce force_in_step(const Substep& s, const ForceTiming& timing, const ElementSet& set, std::size_t element) {
  // Each force is read from the numbers that the method read it from, since a stiff element magnifies their rounding.
  const bool exact = s.model.solver.integrator->solves_rows();
  const auto start = [&](Index row) {
    return exact ? exact_position(s.particles, row) : glm::dvec3(s.particles.position[row]);
  };
  const auto run_at = [&](double elapsed) { return s.plastic_rest.run_of(s.model, set, s.time + elapsed); };
  const auto of = [&](const Field& field) {
    return at_corners(set, element, [&](Index row) { return glm::dvec3(field[row]); });
  };
  const auto end = [&](Index row) { return start(row) + double{s.h} * glm::dvec3(s.next_velocity[row]); };
  ElementForce sum;
  if (timing.projection_step > 0) {
    sum.tension =
        -std::exchange(s.meter->multipliers_of(set)[element], 0.0F) / (timing.projection_step * timing.projection_step);
    if (s.meter->pins().empty() && set.slot != MaterialSlot::tie) return sum;
    const ElementResponse response = response_of(run_at(s.h), element, at_corners(set, element, end));
    for (std::size_t k = 0; k < set.type.corners; ++k) sum.force[k] = -sum.tension * response.gradient[k];
    return sum;
  }
  if (timing.end_weight < 1)
    add_force_at(run_at(0), element, at_corners(set, element, start), of(s.velocity), 0, 1 - timing.end_weight, sum);
  if (timing.end_weight > 0)
    add_force_at(run_at(s.h), element,
                 timing.linearised ? at_corners(set, element, start) : at_corners(set, element, end),
                 of(s.next_velocity), timing.linearised ? s.h : 0, timing.end_weight, sum);
  return sum;
}

bool is_watched(const LoadMeter& meter, const ElementSet& set, std::size_t element) {
  const auto corner = [&](std::size_t k) { return corner_of(set, element, k); };
  if (set.slot == MaterialSlot::tie)
    return meter.watches({Agent::Kind::tie, static_cast<Index>(set.tie)}) || meter.watches_row(corner(0)) ||
           meter.watches_row(corner(1));
  for (std::size_t k = 0; k < set.type.corners; ++k) {
    if (meter.watches_pin(corner(k))) return true;
  }
  return set.type.corners == 2 && meter.watches_link(corner(0), corner(1));
}

}  // namespace

void ElementMeter::begin_frame(const Model& model, LoadMeter& meter) {
  const Family family = model.solver.integrator->family;
  if (topology_ == model.topology && probes_ == model.shared_probes && family_ == family) return;
  std::tie(topology_, probes_, family_) = std::tie(model.topology, model.shared_probes, family);
  watched_.clear();
  meter.multipliers.clear();
  const auto look_through = [&](const ElementSet& set) {
    Watched own{&set};
    for_each_element(set, {0, set.batches.size()}, [&](std::size_t element) {
      if (is_watched(meter, set, element)) own.elements.push_back(element);
    });
    if (own.elements.empty()) return;
    watched_.push_back(std::move(own));
    meter.multipliers.emplace_back(&set, Aligned<float>(set.batches.size() * batch_width, 0));
  };
  const bool takes_chains = family == Family::compliant_projection;
  for (const ElementSet& set : topology_->sets) {
    if (!(takes_chains && set.in_chains)) look_through(set);
  }
  for (const ChainSet& chains : topology_->chains) {
    if (takes_chains) look_through(chains.links);
  }
}

void ElementMeter::add(const Substep& s, const ForceTiming& timing) const {
  LoadMeter& meter = *s.meter;
  for (const auto& [set, elements] : watched_) {
    if (s.model.material_of(*set).stiffness == 0) continue;
    for (const std::size_t element : elements) {
      const auto [tension, force] = force_in_step(s, timing, *set, element);
      const Index first = corner_of(*set, element, 0);
      const Index second = corner_of(*set, element, 1);
      if (set->slot == MaterialSlot::tie) {
        const Agent tie{Agent::Kind::tie, static_cast<Index>(set->tie)};
        meter.add_tension(tie, tension);
        meter.add(tie, {}, force[0], exact_position(s.particles, first));
        meter.add_to_particle(first, tie, force[0]);
        meter.add_to_particle(second, tie, force[1]);
        continue;
      }
      if (set->type.corners == 2) meter.add_tension(first, second, tension);
      for (std::size_t k = 0; k < set->type.corners; ++k) meter.add_to_pin(corner_of(*set, element, k), force[k]);
    }
  }
}

}  // namespace wobble
