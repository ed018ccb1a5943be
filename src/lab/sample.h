// What the plots show of one frame.
#pragma once

#include "lab/run_set.h"
#include "sim/probes/readings.h"

namespace wobble {

struct Reading {
  Measures measures;
  double step_ms = 0;
  std::optional<double> error;  // m, from the reference run
  struct Inspected {
    ParticleId id;
    glm::vec3 position;
    glm::vec3 velocity;
  };
  std::optional<Inspected> inspected;
  const IntegratorType* integrator = nullptr;  // That took the step to here.
  std::string title;                           // The pane's, in that step.
  std::map<std::string, std::string> changes;  // Made at this frame, as changes_between has them.
  bool sound = true;
  bool thrashing = false;
  double in_play = 0;  // J
  std::shared_ptr<const std::vector<Probe>> probes;
  std::vector<ProbeReading> readings;  // Of those.
};

struct Sample {
  double time = 0;                                       // s
  std::array<std::optional<Reading>, most_panes> panes;  // Empty for a pane that has stopped.
};

using Series = std::vector<std::shared_ptr<const Sample>>;

Sample take_sample(const RunSet& runs, ParticleId inspected);
void read_inspected(const RunSet& runs, ParticleId inspected, Sample& sample);
void note_changes(const RunSet& before, const RunSet& after, Sample& sample);

}  // namespace wobble
