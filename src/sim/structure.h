// How the bodies are put together. It is costly to build, so models that differ only in their numbers share one.
#pragma once

#include <memory>

#include "sim/elements/threads.h"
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

// A fine surface that rides on a coarse body.
struct Skin {
  struct Vertex {
    std::array<Index, 4> particles;  // numbered within the body
    glm::vec4 weights;
  };
  std::vector<Vertex> vertices;
  std::vector<Triangle> triangles;

  static glm::vec3 place(const Vertex& vertex, const auto& position_of) {
    glm::vec3 sum(0);
    for (int k = 0; k < 4; ++k) sum += vertex.weights[k] * position_of(vertex.particles[k]);
    return sum;
  }
};

struct BodyShape {
  Range particles;
  std::vector<Triangle> triangles;  // Anticlockwise seen from outside.
  bool closed = false;
  bool solid = false;  // A jelly, as against a cloth round a hollow.
  std::shared_ptr<const Skin> skin;
  std::vector<Index> origins;                  // If torn: the number that each particle had in the whole body.
  std::optional<float> punctured;              // s, when it first tore
  float volume = 0;                            // m³ at rest, if closed
  float area = 0;                              // m² at rest
  std::vector<std::array<Index, 2>> segments;  // of a rope, in order along each strand
  std::vector<glm::vec2> texture;              // 0 to 1 across a cloth, one a particle
  std::vector<Pin> pins;
  std::vector<Tether> tethers;
  std::vector<Heading> headings;  // One a particle, or none.
  float load = 0;                 // 1/m: the worst edge's hanging mass × inverse particle mass / rest length
  float mass = 0;                 // kg

  bool is_loose() const { return triangles.empty() && segments.empty(); }
  // Adds to the number of every particle that it names.
  void shift(Index by);
};

struct Structure {
  std::shared_ptr<const Structure> whole;  // If this one is torn.
  Particles start;
  Field rest_position;  // m
  std::vector<BodyShape> bodies;
  std::vector<ElementSet> sets;
  std::vector<ElementSet> skins;  // What a fluid pushes on: the facets of surfaces and the segments of ropes.
  std::vector<ThreadSet> threads;
  Schedule schedule;
};

// Derives the schedule, the skins, the threads, the loads and the sets' rates from the rest.
void finish_structure(Structure& structure);

// Derives only the schedule and the skins.
void arrange_structure(Structure& structure);

// Of the surface through these positions, taken about one of its points. Positive if it faces outward.
double enclosed_volume(const BodyShape& body, const glm::vec4* position, const glm::vec4* offset = nullptr);

}  // namespace wobble
