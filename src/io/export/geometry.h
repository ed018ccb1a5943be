// A frame's shapes, as other programs take them.
#pragma once

#include "sim/model/model.h"

namespace wobble {

// One body or emitter. A surface has triangles, a rope has lines, and the rest are points. A jelly gives only its
// surface; every other vertex is a particle, in the trace's order.
struct Part {
  std::string name;
  std::vector<glm::vec3> vertices;
  std::vector<Triangle> triangles;
  std::vector<std::array<Index, 2>> lines;
};

std::vector<Part> parts_of(const Model& model, const State& state);

std::string as_obj(std::span<const Part> parts, bool as_one_object);

}  // namespace wobble
