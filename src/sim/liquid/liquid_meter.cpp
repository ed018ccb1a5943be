// What the probes read of a liquid within a substep.
#include "sim/collision/shapes/box.h"
#include "sim/liquid/kernel.h"
#include "sim/liquid/liquid_solver.h"

namespace wobble {

void LiquidSolver::meter(const Substep& s) const {
  LoadMeter& meter = *s.meter;
  const std::span rigids = s.rigids.all();
  for (std::size_t k = 0; k < metered_.size(); ++k) {
    const double unit = s.model.liquid_volume() * support_ / (s.h * s.h * static_cast<float>(evaluations_));
    const PlacedCollider* placed = k < rigids.size() ? nullptr : &colliders_[k - rigids.size()];
    meter.add(
        placed != nullptr ? Agent{Agent::Kind::collider, placed->collider->number} : meter.agent_of(rigids[k].centre),
        {Agent::Kind::liquid}, unit * glm::dvec3(metered_[k].shift),
        placed != nullptr ? glm::dvec3(placed->origin) : rigids[k].pose.centre,
        unit * support_ * glm::dvec3(metered_[k].turn));
  }
  if (meter.gauges().empty()) return;

  // Each neighbour's pressure is carried to the place by the weight of the liquid between, so that a surface or a wall,
  // which leaves neighbours on one side only, adds no bias.
  const auto place_of = [&](Index probe) { return glm::vec3(s.model.probes()[probe].position.value()) / support_; };
  Box box;
  for (const Index probe : meter.gauges()) box.include(four(entry(place_of(probe))));
  std::vector<glm::dvec2> sums(meter.gauges().size(), glm::dvec2(0));
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    if (!(box.squared_distance(xyz(fields_.starts[k])) < 1)) continue;
    for (std::size_t gauge = 0; gauge < sums.size(); ++gauge) {
      const glm::vec3 line = place_of(meter.gauges()[gauge]) - xyz(fields_.starts[k]);
      const double weight = kernel::power_of(1 - glm::dot(line, line), 2);
      const double pressure = kernel::pressure_unit(support_, s.h) * fields_.pushers[k].w;
      sums[gauge] +=
          weight *
          glm::dvec2(
              pressure + (pressure > 0 ? fields_.density[k] * support_ * glm::dot(s.model.world.gravity, line) : 0), 1);
    }
  }
  for (std::size_t gauge = 0; gauge < sums.size(); ++gauge) {
    if (sums[gauge].y > 0) meter.add_pressure(meter.gauges()[gauge], std::max(sums[gauge].x / sums[gauge].y, 0.0));
  }
}

}  // namespace wobble
