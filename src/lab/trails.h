// Where particles have lately been, for those that the scene draws with a trail.
#pragma once

#include "scene/scene.h"
#include "sim/state/particle_id.h"

namespace wobble {

struct TrailPoint {
  ParticleId id;
  glm::vec3 position;  // m
};

struct TrailSample {
  double time = 0;                 // s
  std::vector<TrailPoint> points;  // in order of id
};

// Newest last. Consecutive frames share all but one sample.
using Trails = std::vector<std::shared_ptr<const TrailSample>>;

// The length of each source's trail, in s.
std::vector<double> trail_lengths(const Scene& scene);

Trails extended(const Trails& trails, const Scene& scene, const Model& model, const State& state);

}  // namespace wobble
