#include "gpu/coverage.h"

#include "gpu/glsl/formula_glsl.h"
#include "gpu/layout.h"
#include "sim/collision/broadphase/surface_search.h"
#include "sim/collision/detection/sphere_contacts.h"
#include "sim/forces/load_meter.h"
#include "sim/integrators/integrator.h"

namespace wobble::gpu {
namespace {

bool has_unknown_formula(const Force& force) {
  if (const auto* field = std::get_if<AccelerationField>(&force.law)) return !formula_glsl("f", field->acceleration);
  const auto* flow = std::get_if<Flow>(&force.law);
  return flow != nullptr && !formula_glsl("f", flow->velocity);
}

bool needs_processor(const Force& force) {
  if (const auto* loads = std::get_if<PointLoads>(&force.law)) return loads->factor || loads->torque != glm::vec3(0);
  const auto* attractor = std::get_if<Attractor>(&force.law);
  return attractor != nullptr ? attractor->path.has_value() : std::holds_alternative<Gravitation>(force.law);
}

// The grid's cells fit the largest ball, so each would hold very many of the smallest.
bool has_unlike_balls(const Model& model) {
  constexpr float largest_ratio = 4;
  float smallest = std::numeric_limits<float>::infinity();
  float largest = 0;
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    float radius = model.liquid_spacing / 2;
    if (source >= model.bodies.size()) {
      radius = model.emitters[source - model.bodies.size()].radius;
    } else if (const Range own = model.topology->bodies[source].particles; own.size() > 0) {
      radius = model.topology->start.radius[own.begin];
    }
    smallest = std::min(smallest, radius);
    largest = std::max(largest, radius);
  }
  return largest > largest_ratio * smallest;
}

bool has_long_chain(const ChainSet& chains) { return chains.bundles.front().size() > most_chain_links; }

}  // namespace

std::string_view obstacle_in(const Model& island) {
  using std::ranges::any_of;
  const Topology& topology = *island.topology;
  const IntegratorType& integrator = *island.solver.integrator;
  if (!integrator.runs_on_device) return "its integrator runs only there";
  if (!topology.rigid_bodies.empty()) return "it has a rigid body";
  if (!island.joints.empty()) return "it has a joint";
  if (is_metered(island)) return "a probe reads a force or a pressure in it";
  if (any_of(island.forces, needs_processor))
    return "it has a torque, a load or an attractor that changes, or bodies that attract";
  if (any_of(island.bodies, [](const Body& body) { return body.tear_at.has_value(); })) return "it can tear";
  if (any_of(topology.bodies, [](const BodyShape& body) { return body.plastic_size > 0; })) return "it can yield";
  if (any_of(island.bodies, [](const Body& body) { return body.pressure > 0; })) return "it holds a gas";
  if (any_of(topology.bodies, [](const BodyShape& body) { return !body.seams.empty(); })) return "it has seams";
  if (surfaces_meet_bodies(island)) return "a surface can touch itself or another body";
  if (any_of(island.colliders, [](const Collider& collider) { return collider.shape == Shape::mesh; }))
    return "the scene has a mesh collider";
  if (has_sphere_contact(island) && has_unlike_balls(island)) return "its balls differ in size by over four times";
  if (any_of(island.forces, has_unknown_formula)) return "a formula has a word that the GPU does not know";
  if (integrator.family == Family::compliant_projection && any_of(topology.chains, has_long_chain))
    return "it has over 2,000 springs end to end";
  if (island.sources.size() > most_sources) return "it has over 256 bodies and emitters";
  if (island.colliders.size() > most_colliders) return "the scene has over 64 colliders";
  if (topology.sets.size() > most_sets) return "it has over 512 ties and sets of elements";
  return {};
}

}  // namespace wobble::gpu
