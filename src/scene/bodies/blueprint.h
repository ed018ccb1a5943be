// A body as its table describes it, with particles numbered from 0.
#pragma once

#include "scene/meshes/placed_mesh.h"
#include "sim/elements/traits.h"
#include "sim/model/topology.h"

namespace wobble {

// The elements of a body take about a kilobyte for each particle.
inline constexpr std::size_t most_joined_particles = 1'100'000;

struct ElementList {
  ElementType type;
  MaterialSlot slot;
  std::vector<Element> elements;
};

// A row that holds an orientation or a director.
struct RotationRow {
  glm::dvec3 rest, start, velocity;
  double inertia;  // kg m²
  bool pinned = false;
};

struct Blueprint {
  std::vector<glm::vec3> rest;         // m
  std::vector<glm::vec3> start;        // m; empty means at rest
  std::vector<glm::vec3> velocities;   // m/s; may be empty
  std::vector<float> masses;           // kg
  std::vector<float> radii;            // m; empty means the table's radius
  std::vector<RotationRow> rotations;  // They are numbered after the particles.
  std::vector<ElementList> lists;
  BodyShape shape;
  NamedParticles named_pins;
  bool flat_and_convex = false;

  // A spring at rest as placed.
  Element spring(Index a, Index b, std::uint32_t colour = 0) const {
    return make_element<Spring>({a, b}, {glm::distance(rest[a], rest[b])}, colour);
  }
  const std::vector<glm::vec3>& start_positions() const { return start.empty() ? rest : start; }
  void share_mass(double total) {
    masses.assign(rest.size(), static_cast<float>(total / static_cast<double>(rest.size())));
  }
};

// A joint that attaches a body.
struct AttachingJoint {
  Index number;  // in the scene, or no_index if it attaches it to the world
  const Table* table;
  bool to_body;
};
using Joints = std::vector<AttachingJoint>;

// Each makes the particles, finds the pins, and then makes the elements. All throw InputError.
Blueprint particles_blueprint(const Table& table, const Joints& joints, std::uint64_t seed);
Blueprint rope_blueprint(const Scene& scene, const Table& table, const Joints& joints);
Blueprint cloth_blueprint(const Table& table, const Joints& joints);
Blueprint jelly_blueprint(const Table& table, const Joints& joints);
Blueprint mesh_cloth_blueprint(const Table& table, const Joints& joints, const PlacedMesh& mesh);
Blueprint mesh_jelly_blueprint(const Table& table, const Joints& joints, const PlacedMesh& mesh);
Blueprint rigid_blueprint(const Scene& scene, const Table& table);

bool rod_twists(const Table& table);
// Gives a rod, whose lists are its stretch and its bending, directors and the elements that use them.
void add_twist(const Table& table, Blueprint& body, const std::vector<bool>& pinned, Index segments, bool curved);

// The table's mass, or its density times `measure`, an area or a volume.
double weigh(Blueprint& body, const Table& table, double measure);

// The particles that one entry of a list of pins stands for.
std::vector<Index> select_pins(const Table& table, std::string_view key, const Value& entry,
                               std::span<const glm::vec3> places, const NamedParticles& named_pins);

// Fills shape.pins from the table's `pins` and `moving_pins` and from the joints, and tells for each particle whether
// it is one.
std::vector<bool> place_pins(const Table& table, const Joints& joints, Blueprint& body);

// The point that the table's path and turn work about.
glm::dvec3 pivot_of(const Table& table, const glm::dvec3& own_centre);

}  // namespace wobble
