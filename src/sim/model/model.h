// Everything that a step reads and never changes. Cheap to copy.
#pragma once

#include <algorithm>
#include <span>
#include <string>

#include "sim/model/collider.h"
#include "sim/model/emitter.h"
#include "sim/model/force.h"
#include "sim/model/joint.h"
#include "sim/model/liquid.h"
#include "sim/model/probe.h"
#include "sim/model/topology.h"
#include "sim/model/tuning.h"

namespace wobble {

struct IntegratorType;
class Device;

inline constexpr std::size_t max_particles = 4'000'000;

struct World {
  glm::vec3 gravity{0};  // m/s²
  float damping = 0;     // 1/s
  std::uint64_t seed = 1;
  bool settles = false;  // A run starts from the rest shape.
};

enum class UpdateOrder : std::uint8_t { gauss_seidel, jacobi };

enum class SolverQuality : std::uint8_t { draft, normal, fine };

// What the quality multiplies every tolerance by.
inline double tolerance_factor(SolverQuality quality) {
  if (quality == SolverQuality::normal) return 1;
  return quality == SolverQuality::draft ? 4 : 0.25;
}

struct Solver {
  const IntegratorType* integrator = nullptr;
  double frame_rate = 60;       // Hz
  std::optional<int> substeps;  // Chosen each frame when absent.
  int iterations = 1;
  UpdateOrder order = UpdateOrder::gauss_seidel;
  float tolerance = 0;  // of conjugate gradients, relative
  SolverQuality quality = SolverQuality::normal;
  bool sleep = true;
  std::shared_ptr<Device> (*open_device)() = nullptr;  // Null for the processor. Throws DeviceError.
};

// What the particles of a body or an emitter have in common.
struct SourceTraits {
  std::string name;
  bool collides = true;
  bool self_collision = false;
  bool tracer = false;
  float friction = 0;
  float restitution = 0;
  float rolling_friction = 0;  // The torque against rolling, over the normal force times the radius.
  bool spins = false;          // Its particles are grains, which roll.
  std::optional<Liquid> liquid;
  Index number = 0;  // in the whole scene
};

// Coulomb friction and restitution. A liquid has neither.
inline glm::vec2 contact_between(const SourceTraits& a, const SourceTraits& b) {
  return a.liquid || b.liquid ? glm::vec2(0) : glm::vec2(a.friction + b.friction, a.restitution + b.restitution) / 2.0F;
}

struct Body {
  Materials materials;
  std::optional<float> max_stretch;
  std::optional<float> tear_at;
  std::optional<float> yield;  // The strain beyond which it keeps its new shape.
  float pressure = 0;          // Pa, of the gas at the rest volume
  bool tethers = false;
  glm::vec3 grip{1};  // Multiplies a collider's friction for sliding forward, backward and sideways.
  Motion motion;      // of its moving pins
  std::vector<Attachment> attachments;
  std::optional<RigidPose> joined_at;  // A rigid body starts there, if a joint took it at another moment.
  std::optional<LiquidBlock> block;  // A liquid has no particles in the topology. They come after, as emitted ones do.
};

struct Model {
  World world;
  Solver solver;
  std::shared_ptr<const Topology> topology;
  std::vector<SourceTraits> sources;
  std::vector<Body> bodies;
  std::vector<Material> ties;
  std::vector<Joint> joints;  // In the scene's order, without those that only make pins.
  std::vector<Emitter> emitters;
  std::vector<Collider> colliders;
  std::vector<Force> forces;
  std::shared_ptr<const std::vector<Probe>> shared_probes;  // Null if there are none. An island has them all.
  std::size_t particle_limit = max_particles;               // Emitters stop at it.
  float liquid_spacing = 0;                                 // m

  std::span<const Probe> probes() const { return shared_probes ? *shared_probes : std::span<const Probe>(); }

  // Whether anything but gravity and the elements pushes on the particles.
  bool has_outer_forces() const {
    return !forces.empty() || std::ranges::any_of(bodies, [](const Body& body) { return body.pressure > 0; });
  }

  bool is_liquid(std::size_t source) const { return sources[source].liquid.has_value(); }
  bool has_liquid() const {
    return std::ranges::any_of(sources, [](const SourceTraits& source) { return source.liquid.has_value(); });
  }
  // Of one particle.
  float liquid_volume() const { return liquid_spacing * liquid_spacing * liquid_spacing; }
  float liquid_mass(std::size_t source) const { return sources[source].liquid.value().density * liquid_volume(); }

  bool has_grains() const { return std::ranges::any_of(sources, &SourceTraits::spins); }

  const Material& material_of(const ElementSet& set) const {
    return set.slot == MaterialSlot::tie ? ties[set.tie] : bodies[set.body].materials[set.slot];
  }

  ElementRun run_of(const ElementSet& set, Range batches, double time) const {
    const Material& material = material_of(set);
    return {set, batches, material, drive_at(material, time)};
  }

  ElementRun run_of(const ElementSet& set, double time) const { return run_of(set, {0, set.batches.size()}, time); }
};

}  // namespace wobble
