#include "lab/sample.h"

#include "lab/titles.h"

namespace wobble {

Sample take_sample(const RunSet& runs, ParticleId inspected) {
  Sample sample;
  for (const SharedFrame& pane : runs.panes) sample.time = std::max(sample.time, pane->state.time);
  for (std::size_t pane = 0; pane < runs.panes.size(); ++pane) {
    const Frame& frame = *runs.panes[pane];
    if (frame.state.time < sample.time) continue;
    Reading& reading = sample.panes[pane].emplace(Reading{frame.measures, frame.step_ms});
    reading.error = runs.error_of(pane);
    reading.integrator = frame.model().solver.integrator;
    reading.title = runs.title_of(pane);
    reading.sound = frame.soundness.sound();
    reading.thrashing = frame.soundness.thrashing;
    reading.in_play = frame.soundness.in_play;
    reading.probes = frame.model().shared_probes;
    reading.readings = read_probes(frame.model(), frame.state);
  }
  read_inspected(runs, inspected, sample);
  return sample;
}

void read_inspected(const RunSet& runs, ParticleId inspected, Sample& sample) {
  for (std::size_t pane = 0; pane < runs.panes.size(); ++pane) {
    const Frame& frame = *runs.panes[pane];
    std::optional<Reading>& reading = sample.panes[pane];
    if (const std::optional<Index> particle = find_particle(frame.model(), frame.state, inspected);
        particle && reading) {
      reading->inspected = {inspected, xyz(frame.state.particles.position[*particle]),
                            xyz(frame.state.particles.velocity[*particle])};
    }
  }
}

void note_changes(const RunSet& before, const RunSet& after, Sample& sample) {
  for (std::size_t pane = 0; pane < after.panes.size(); ++pane) {
    std::optional<Reading>& reading = sample.panes[pane];
    const Frame& old = *before.panes[pane];
    const Frame& now = *after.panes[pane];
    if (!reading) continue;
    if (now.state.cracks.size() > old.state.cracks.size()) reading->changes["cut"] = "Cut";
    if (now.setup == old.setup) continue;
    for (auto& [path, text] : changes_between(old.scene(), now.scene())) reading->changes[path] = std::move(text);
  }
}

}  // namespace wobble
