#include "sim/constraints/limits.h"

#include "sim/kernels/projection.h"

namespace wobble {

void limit_strain(const Substep& s) {
  if (std::ranges::none_of(s.model.bodies, [](const Body& body) { return body.max_stretch.has_value(); })) return;
  for (int pass = 0; pass < strain_limit_passes; ++pass) {
    s.for_each_run_of_any_stiffness(s.h, [&](const ElementRun& run) {
      const std::optional<float> limit = s.model.bodies[run.set.body].max_stretch;
      if (limit && run.set.measures_strain())
        project_strain_limit(run, s.particles.position, *limit, s.h, s.displacement, s.next_velocity);
    });
  }
}

void limit_by_tethers(const Substep& s) {
  const Field& position = s.particles.position;
  for (std::size_t body = 0; body < s.model.bodies.size(); ++body) {
    if (!s.model.bodies[body].tethers) continue;
    const float slack = 1 + s.model.bodies[body].max_stretch.value_or(0);
    for (const auto& [particle, pin, length] : s.model.topology->bodies[body].tethers) {
      const glm::vec3 line =
          xyz((position[particle] - position[pin]) + (s.displacement[particle] - s.displacement[pin]));
      const float span = glm::length(line);
      if (span <= slack * length) continue;
      const glm::vec4 change = entry((slack * length - span) / span * line);
      s.displacement[particle] += change;
      s.next_velocity[particle] += change / s.h;
    }
  }
}

}  // namespace wobble
