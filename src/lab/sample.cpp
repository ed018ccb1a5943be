#include "lab/sample.h"

namespace wobble {

Sample take_sample(const RunSet& runs, ParticleId probe) {
  Sample sample;
  for (const SharedFrame& pane : runs.panes) sample.time = std::max(sample.time, pane->state.time);
  for (std::size_t pane = 0; pane < runs.panes.size(); ++pane) {
    const Frame& frame = *runs.panes[pane];
    if (frame.state.time < sample.time) continue;
    Reading& reading = sample.panes[pane].emplace(Reading{frame.measures, frame.step_ms});
    reading.error = runs.error_of(pane);
    if (const std::optional<Index> particle = find_particle(frame.model(), frame.state, probe)) {
      reading.probe = {probe, xyz(frame.state.particles.position[*particle]),
                       xyz(frame.state.particles.velocity[*particle])};
    }
  }
  return sample;
}

}  // namespace wobble
