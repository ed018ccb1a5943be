#include "sim/stepping/method_choice.h"

#include "sim/integrators/integrator.h"
#include "sim/stepping/step_plan.h"

namespace wobble {
namespace {

// These weigh cost, and both methods are near the same result on either side of them. Where projection would need more
// substeps than the first two, Newton's method is the cheaper.
constexpr double most_projecting_substeps = 400;
constexpr double most_solid_substeps = 70;
// It takes about half a frame for a solid of so many particles, and the fewer if they touch each other. A particle of
// cloth, which folds, and a rigid body count for several.
constexpr double cheap_work_alone = 600;
constexpr double cheap_work = 240;
constexpr double rigid_work = 15;
// Sweeps halve a residual in about three times the root of a ratio of masses. Beyond this they outlast their patience.
constexpr double most_swept_mass_ratio = tuning::patient_passes * tuning::patient_passes / 9.0;

struct Contents {
  double work = 0;   // Of a Newton step, as so many particles of a solid.
  double loose = 0;  // The part of it from what neither elements nor joints hold.
  bool has_solid = false;
  bool is_alone = false;  // Nothing in it can touch any other part of it.
  std::ptrdiff_t rigid_joints = 0;
};

Contents contents_of(const Model& model) {
  Contents contents;
  contents.is_alone = std::ranges::count_if(model.sources, &SourceTraits::collides) <= 1 &&
                      std::ranges::none_of(model.sources, &SourceTraits::self_collision);
  const double cloth_work = contents.is_alone ? 2 : 4;
  contents.rigid_joints = std::ranges::count(model.joints, nullptr, &Joint::attached);
  for (const BodyShape& body : model.topology->bodies) {
    const auto count = static_cast<double>(body.rows().size());
    if (!body.rigid)
      (body.is_connected() ? contents.work : contents.loose) += count * (body.kind == BodyKind::cloth ? cloth_work : 1);
    contents.has_solid = contents.has_solid || body.is_solid();
  }
  // Each joint holds at most one more.
  const std::size_t rigid = model.topology->rigid_bodies.size();
  const std::size_t held = std::min(rigid, model.joints.size());
  contents.work += rigid_work * static_cast<double>(held);
  contents.loose += rigid_work * static_cast<double>(rigid - held);
  for (const Emitter& emitter : model.emitters)
    contents.loose += std::min(emitter.rate * emitter.lifetime + static_cast<double>(emitter.burst),
                               static_cast<double>(emitter.max_particles));
  if (model.has_liquid() || std::ranges::any_of(model.sources, &SourceTraits::tracer)) contents.loose = unbounded;
  contents.work += contents.loose;
  return contents;
}

// Of the heaviest rigid body to the lightest.
double rigid_mass_ratio(const Topology& topology) {
  double least = unbounded;
  double most = 0;
  for (const Source body : topology.rigid_bodies) {
    const BodyShape& shape = topology.bodies[body];
    if (topology.start.position[shape.particles.begin].w == 0) continue;
    least = std::min<double>(least, shape.mass);
    most = std::max<double>(most, shape.mass);
  }
  return most / least;
}

bool falls_in_a_heap(const Model& model) {
  if (model.sources.size() != 1 || model.bodies.empty()) return false;
  const BodyShape& body = model.topology->bodies[0];
  const bool bounces = body.is_solid() || model.bodies[0].pressure > 0;
  return !bounces && body.pins.empty() && (model.sources[0].self_collision || !model.colliders.empty());
}

// The second order does not damp the crack of such a whip, and can gain energy in it.
bool has_inextensible_chains(const Model& model) {
  const double quickest = 60.0 * most_automatic_substeps;
  return std::ranges::any_of(model.topology->sets, [&](const ElementSet& set) {
    return set.in_chains && model.material_of(set).stiffness * set.typical_rate > 100 * quickest * quickest;
  });
}

}  // namespace

MethodChoice choose_method(const Model& island) {
  static const IntegratorType* const converging = find_integrator("newton");
  static const IntegratorType* const projecting = find_integrator("xpbd");
  static const IntegratorType* const swinging = find_integrator("xpbd_bdf2");
  const IntegratorType* named = island.solver.integrator;
  if (!named->is_automatic() && named != converging) return {named};
  const Contents contents = contents_of(island);
  const bool is_crowd = contents.loose > cheap_work;
  const bool has_elements = !island.topology->sets.empty();
  const bool only_particles = !has_elements && island.topology->rigid_bodies.empty();
  const std::string_view crowd = island.has_liquid() ? "it has a liquid" : "it has many loose parts";
  if (only_particles && is_crowd) return {projecting, crowd};
  if (named == converging) return {named};

  // Whoever asks for the graphics card has no use for a method that is merely cheap on the processor.
  const bool is_cheap =
      contents.work <= (contents.is_alone ? cheap_work_alone : cheap_work) && island.solver.open_device == nullptr;
  // Sweeps pass a load through a joint or two, but not along a chain of them.
  if (!is_crowd && contents.rigid_joints > (has_elements ? 2 : 0)) return {converging, "it is a mechanism"};
  if (!has_elements) {
    if (is_crowd) return {projecting, crowd};
    if (rigid_mass_ratio(*island.topology) > most_swept_mass_ratio) return {converging, "its masses are far apart"};
    if (only_particles && is_cheap && island.has_outer_forces()) return {converging, "a few particles follow a field"};
    return {projecting, "only contact joins its parts"};
  }
  const double substeps = substeps_for_projection(island, *projecting);
  if (substeps > (contents.has_solid ? most_solid_substeps : most_projecting_substeps))
    return {converging, "it is too stiff for short steps"};
  if (is_cheap) return {converging, "it is small"};
  // Where things touch, friction takes more than the dampers do.
  if (contents.is_alone && island.solver.open_device == nullptr &&
      substeps_for_dampers(island) > most_projecting_substeps)
    return {converging, "it has strong dampers"};
  // In a pile contact makes either method first order, and the second would solve it twice. Solids go on
  // wobbling there, which the first would damp.
  const auto soft = std::ranges::count_if(
                        island.sources, [](const SourceTraits& source) { return source.collides && !source.liquid; }) -
                    std::ssize(island.topology->rigid_bodies);
  if ((soft > 1 && !contents.has_solid && ties_of(*island.topology).empty()) || falls_in_a_heap(island))
    return {projecting, "its soft parts may pile up"};
  if (has_inextensible_chains(island)) return {projecting, "its springs hardly stretch"};
  return {swinging, is_crowd ? crowd : "it is large and soft"};
}

MethodChoice take_method(Model& island) {
  const MethodChoice choice = choose_method(island);
  if (choice.integrator == island.solver.integrator) return choice;
  // Passes that the scene gives for auto are those of a projection.
  if (choice.integrator->solves_rows() || island.solver.integrator->solves_rows() || island.solver.iterations == 0)
    island.solver.iterations = choice.integrator->iterations;
  island.solver.integrator = choice.integrator;
  return choice;
}

}  // namespace wobble
