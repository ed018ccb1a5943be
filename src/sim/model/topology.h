// How the bodies are put together. It is costly to build, so models that differ only in their numbers share one.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "sim/batching/chains.h"
#include "sim/core/particles.h"
#include "sim/core/schedule.h"
#include "sim/model/rigid_body.h"

namespace wobble {

using Triangle = std::array<Index, 3>;

struct Pin {
  Index particle = 0;
  glm::vec3 place{0};  // m, before the body's motion is applied
  bool moves = false;
  Index joint = no_index;       // If a joint holds it to a collider.
  Index attachment = no_index;  // Then its place among the body's attachments.
};

struct Tether {
  Index particle = 0;
  Index pin = 0;
  float length = 0;  // m
};

// The forward direction of a particle's anisotropic friction: from `behind` to `ahead`.
struct Heading {
  Index behind = 0;
  Index ahead = 0;
};

// Bit 0, 1 and 2 of a corner's number give its side along the three axes.
using SolidCell = std::array<Index, 8>;

struct RenderMesh;

// Particles that a scene can name together, by their numbers within the body.
using NamedParticles = std::map<std::string, std::vector<Index>, std::less<>>;

enum class BodyKind : std::uint8_t {
  particles,       // Each moves by itself.
  spring_network,  // Particles with listed springs between them.
  rope,
  cloth,
  jelly,
  rigid
};

struct BodyShape {
  BodyKind kind = BodyKind::particles;
  Range particles;
  // After the particles come so many rows that are no particles: a rigid body's orientation, or a director for each
  // segment of a rod that twists. Their mass is a moment of inertia, and neither gravity nor contact moves them as
  // points.
  std::size_t rotation_count = 0;
  std::shared_ptr<const RigidBody> rigid;
  std::vector<Triangle> triangles;  // Anticlockwise seen from outside.
  std::vector<SolidCell> cells;
  std::size_t plastic_size = 0;  // The numbers that the state keeps of its rest shape, if it yields.
  bool closed = false;
  std::shared_ptr<const RenderMesh> render_mesh;  // The file's own, for pictures and exports only.
  std::vector<Index> origins;                     // If torn: the number that each particle had in the whole body.
  std::optional<float> punctured;                 // s, when it first tore
  float volume = 0;                               // m³ at rest, if closed
  float area = 0;                                 // m² at rest
  std::vector<std::array<Index, 2>> segments;     // of a rope, in order along each strand
  std::vector<glm::vec2> texture;                 // 0 to 1 across a cloth, one a particle
  std::shared_ptr<const NamedParticles> names;
  std::vector<Pin> pins;
  std::vector<Pin> glued;                    // By joints, to other bodies.
  std::vector<std::array<Index, 2>> clamps;  // A segment whose director is pinned, and the pin that it follows.
  std::vector<Tether> tethers;
  std::vector<std::array<Index, 2>> seams;  // Pairs that are drawn together.
  std::vector<Heading> headings;            // One a particle, or none.
  float hanging_load = 0;                   // 1/m: the worst edge's hanging mass × inverse particle mass / rest length
  float size = 0;                           // m, the diagonal of its box at rest
  float typical_edge = 0;                   // m, of a cloth: the median by area of its triangles' shortest sides
  float mass = 0;                           // kg
  float measure = 0;                        // What its density multiplies: m² of a cloth, and else m³.

  // A particle's number within the body when that was whole.
  Index origin_of(Index particle) const {
    const auto own = static_cast<Index>(particle - particles.begin);
    return origins.empty() ? own : origins[own];
  }
  Range rotations() const { return {particles.end, particles.end + rotation_count}; }
  Range rows() const { return {particles.begin, particles.end + rotation_count}; }
  // It meets others as edges and triangles.
  bool has_surface() const { return !is_loose() && !rigid; }
  // It moves as one thing.
  bool is_connected() const { return kind != BodyKind::particles; }
  // It has no surface and no segments, so it meets others as spheres.
  bool is_loose() const { return kind == BodyKind::particles || kind == BodyKind::spring_network; }
  bool is_solid() const { return kind == BodyKind::jelly; }
  // The ball at a rope's end, which is thicker than the rope.
  bool is_weight(const Particles& all, std::size_t i) const {
    return kind == BodyKind::rope && all.radius[i] > all.radius[particles.begin];
  }
  // Adds to the number of every particle that it names.
  void shift(Index by);
};

struct Topology {
  std::shared_ptr<const Topology> whole;  // If this one is torn.
  Particles start;
  Field rest_position;  // m
  std::vector<BodyShape> bodies;
  std::vector<ElementSet> sets;
  // What wind and water push on: the facets of surfaces and the segments of ropes.
  std::vector<ElementSet> aero_elements;
  std::vector<ChainSet> chains;
  Schedule schedule;

  std::vector<Source> rigid_bodies;
  std::vector<Range> rotation_rows;
  // For each batch of rows, a bit for those that are no ball to a collider. Empty if none is so.
  std::vector<std::uint16_t> shapeless;

  bool is_rotation(std::size_t row) const {
    return !rotation_rows.empty() && row < start.count && row >= bodies[start.source[row]].particles.end;
  }
  bool is_rigid(std::size_t row) const { return row < start.count && bodies[start.source[row]].rigid; }
  // Of a state with so many rows.
  std::size_t particle_count(std::size_t rows) const {
    for (const Range range : rotation_rows) rows -= range.size();
    return rows;
  }
};

// Derives its last three lists.
void index_rows(Topology& topology);

// A body's own, which lie together. The ties follow the last body's.
std::span<const ElementSet> sets_of(const Topology& topology, std::size_t body);
std::span<const ElementSet> ties_of(const Topology& topology);

// Derives the schedule, the aero elements, the chains, and the bodies' loads, sizes, areas and volumes.
void finish_topology(Topology& topology);

// Derives only the schedule and the aero elements.
void arrange_topology(Topology& topology);

// Of the surface through these positions, taken about one of its points. Positive if it faces outward.
double enclosed_volume(const BodyShape& body, const glm::vec4* position, const glm::vec4* offset = nullptr);

}  // namespace wobble
