// How the bodies are put together. It is costly to build, so models that differ only in their numbers share one.
#pragma once

#include "sim/parallel/schedule.h"
#include "sim/state.h"

namespace wobble {

using Triangle = std::array<Index, 3>;

struct Pin {
  Index particle = 0;
  glm::vec3 place{0};  // m, before the body's motion is applied
  bool moves = false;
};

struct Tether {
  Index particle = 0;
  Index pin = 0;
  float length = 0;  // m
};

// The direction in which a particle's scales point: from `behind` to `ahead`.
struct Heading {
  Index behind = 0;
  Index ahead = 0;
};

struct BodyShape {
  Range particles;
  std::vector<Triangle> triangles;  // Anticlockwise seen from outside.
  bool closed = false;
  std::vector<std::array<Index, 2>> segments;  // of a rope, in order along each strand
  std::vector<glm::vec2> texture;              // 0 to 1 across a cloth, one a particle
  std::vector<Pin> pins;
  std::vector<Tether> tethers;
  std::vector<Heading> headings;  // One a particle, or none.
  float load = 0;                 // 1/m: the worst edge's hanging mass × inverse particle mass / rest length
  float mass = 0;                 // kg
};

struct Structure {
  Particles start;
  Field rest_position;  // m
  std::vector<BodyShape> bodies;
  std::vector<ElementSet> sets;
  std::vector<ElementSet> skins;  // What a fluid pushes on: the facets of surfaces and the segments of ropes.
  Schedule schedule;
};

// Derives the schedule, the skins, the loads and the sets' rates from the rest.
void finish_structure(Structure& structure);

// The shortest way along the body's springs or edges from each particle to a pin.
std::vector<Tether> find_tethers(const Structure& structure, std::size_t body, bool flat_and_convex);

}  // namespace wobble
