// Probes in tests.
#pragma once

#include "lab/channels.h"
#include "support/run.h"

namespace wobble::test {

// A [[probe]]. `keys` is more TOML.
inline std::string probe(std::string_view name, std::string_view type, std::string_view target = {},
                         std::string_view keys = {}) {
  return fmt::format("\n[[probe]]\nname = '{}'\ntype = '{}'\n{}{}\n", name, type,
                     target.empty() ? "" : fmt::format("target = '{}'\n", target), keys);
}

inline double reading(const Model& model, const State& state, std::string_view name) {
  const ProbeChannel channel = channel_named(model.probes(), name, "");
  return read_probe(model, state, channel.probe).values[channel.part];
}

inline double reading(const Simulation& run, std::string_view name) { return reading(run.model, run.state, name); }

// Steps it, and gives the time and the reading after each frame.
inline std::vector<glm::dvec2> record(Simulation& run, std::string_view name, int frames) {
  std::vector<glm::dvec2> points;
  for (int frame = 0; frame < frames; ++frame) {
    const double value = reading(run.step(), name);
    points.emplace_back(run.state.time, value);
  }
  return points;
}

// An oscillator whose spring is pinned at the origin, so that its mass rests at x = 1.
inline std::string spring_mass(double stiffness, double offset, double damping = 0) {
  return fmt::format(
      "world.gravity = [0, 0, 0]\n[[body]]\nname = 'a'\npositions = [[0, 0, 0], [{}, 0, 0]]\nmasses = [1, 1]\nsprings "
      "= [[0, 1]]\nrest_lengths = [1]\npins = [0]\nstretch = {{ stiffness = {}, damping = {} }}\n",
      1 + offset, stiffness, damping);
}

}  // namespace wobble::test
