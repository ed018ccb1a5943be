#include "scene/build_model.h"

#include <algorithm>
#include <numbers>

#include "gpu/open_gpu.h"
#include "scene/bodies/blueprint.h"
#include "scene/build_joints.h"
#include "scene/build_liquid.h"
#include "scene/build_probes.h"
#include "scene/build_surroundings.h"
#include "scene/build_topology.h"
#include "scene/size_limits.h"
#include "sim/elements/traits.h"
#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

std::optional<float> optional_real(const Table& table, const std::string& key) {
  const std::optional<double> number = table.optional_number(key);
  return number ? std::optional(static_cast<float>(*number)) : std::nullopt;
}

Material material_of(const Table& table, const std::string& slot, Material fallback = {}) {
  Material material = fallback;
  material.stiffness = optional_real(table, slot + ".stiffness").value_or(fallback.stiffness);
  material.damping = optional_real(table, slot + ".damping").value_or(fallback.damping);
  if (table.gives(slot + ".strength")) material.strength = optional_real(table, slot + ".strength");
  return material;
}

// A rope of a material is a round bar: E A / (a segment's length) in stretch, and E I in bending.
Material rope_material(const Table& table, const std::string& slot, double segment) {
  const double radius = table.number("radius");
  const double section = std::numbers::pi * radius * radius;
  const double bending = table.model() == "rod" ? table.number("bending_modulus") * section * radius * radius / 4 : 0;
  const auto stiffness =
      static_cast<float>(slot == "stretch" ? table.number("youngs_modulus") * section / segment : bending);
  return material_of(table, slot, {stiffness, table.real("damping") * stiffness});
}

Materials materials_of(const Table& table, const Topology& topology, std::size_t body) {
  using enum MaterialSlot;
  Materials materials;
  materials[stretch] = materials[muscle] = material_of(table, "stretch");
  materials[stretch_v] = material_of(table, "stretch_v", materials[stretch]);
  materials[shear] = material_of(table, "shear");
  materials[bend] = material_of(table, "bend");
  materials[stretch].rest_scale = optional_real(table, "bu").value_or(1);
  materials[stretch_v].rest_scale = optional_real(table, "bv").value_or(1);
  materials[muscle].amplitude = optional_real(table, "muscle.amplitude").value_or(0);
  materials[muscle].frequency = optional_real(table, "muscle.frequency").value_or(0);
  if (table.model() == "neo_hookean") {
    const float modulus = table.real("youngs_modulus");
    const float ratio = table.real("poisson_ratio");
    const float mu = modulus / (2 * (1 + ratio));
    const float lambda = modulus * ratio / ((1 + ratio) * (1 - 2 * ratio));
    materials[distortion] = {mu, table.real("damping") * mu, materials[stretch].strength};
    materials[distortion].poisson_ratio = ratio;
    materials[volume] = {lambda, table.real("damping") * lambda, materials[shear].strength};
  }
  if (table.type() == "jelly" && table.model() == "springs") {
    materials[barrier] = {
        .stiffness = tuning::barrier_stiffness * (materials[stretch].stiffness + materials[shear].stiffness),
        .rest_scale = tuning::barrier_volume};
  }
  if (table.type() == "rope" && table.gives_material()) {
    const std::span sets = sets_of(topology.whole ? *topology.whole : topology, body);
    const ElementSet& links = *std::ranges::find_if(sets, &ElementSet::measures_strain);
    const double segment = rest_of<Spring>(links.element(0, 0)).length;
    materials[stretch] = rope_material(table, "stretch", segment);
    materials[bend] = rope_material(table, "bend", segment);
  }
  // A round bar of a solid with Poisson's ratio 1/3 has G J = 3/4 E I.
  materials[twist] = material_of(
      table, "twist", {0.75F * materials[bend].stiffness, 0.75F * materials[bend].damping, materials[bend].strength});
  return materials;
}

Body build_body(const Table& table, const Topology& topology, std::size_t body) {
  return {.materials = materials_of(table, topology, body),
          .max_stretch = optional_real(table, "max_stretch"),
          .tear_at = optional_real(table, "tear_at"),
          .yield = optional_real(table, "yield"),
          .pressure = optional_real(table, "pressure").value_or(0),
          .tethers = table.is_on("tethers"),
          .grip = table.find("grip") != nullptr ? table.vector("grip") : glm::dvec3(1),
          .motion = build_motion(table, centre_of(topology, body))};
}

Solver build_solver(const Table& table) {
  Solver solver{.integrator = find_integrator(table.text("integrator")),
                .frame_rate = table.number("frame_rate"),
                .order = static_cast<UpdateOrder>(table.choice("order")),
                .tolerance = table.real("tolerance"),
                .quality = static_cast<SolverQuality>(table.choice("quality")),
                .sleep = table.flag("sleep"),
                .open_device = table.text("device") == "gpu" ? open_gpu : nullptr};
  if (const auto substeps = table.optional_number("substeps")) solver.substeps = static_cast<int>(*substeps);
  solver.iterations = static_cast<int>(table.optional_number("iterations").value_or(solver.integrator->iterations));
  return solver;
}

SourceTraits traits_of(const Table& table) {
  if (is_liquid(table)) return {.name = table.name(), .liquid = build_liquid(table)};
  return {table.name(),
          table.flag("collides"),
          table.is_on("self_collision"),
          table.is_on("tracer"),
          table.real("friction"),
          table.real("restitution"),
          optional_real(table, "rolling_friction").value_or(0),
          table.type() != "rigid" && table.find("rolling_friction") != nullptr};
}

// Everything but the colliders.
Model build_on(const Scene& scene, std::shared_ptr<const Topology> topology) {
  const Table& world = scene[Section::world];
  Model model{.world = {world.vector("gravity"), world.real("damping"), world.count("seed"), world.flag("settle")},
              .solver = build_solver(scene[Section::solver]),
              .topology = std::move(topology)};
  const double spacing = liquid_spacing(scene);
  model.liquid_spacing = static_cast<float>(spacing);
  for (const Table& table : scene.all(Section::body)) {
    model.bodies.push_back(is_liquid(table) ? Body{.block = build_block(table, scene, *model.topology, spacing)}
                                            : build_body(table, *model.topology, model.bodies.size()));
    model.sources.push_back(traits_of(table));
  }
  for (const Table& table : scene.all(Section::tie))
    model.ties.push_back({table.real("stiffness"), table.real("damping")});
  for (const Table& table : scene.all(Section::emitter)) {
    model.emitters.push_back(build_emitter(table, scene));
    model.emitters.back().stream = model.emitters.size() - 1;
    if (is_liquid(table)) add_nozzle(table, spacing, model.world.gravity, model.emitters.back());
    model.sources.push_back(traits_of(table));
  }
  for (Index source = 0; source < model.sources.size(); ++source) model.sources[source].number = source;
  for (const Table& table : scene.all(Section::force)) model.forces.push_back(build_force(table, scene, model));
  return model;
}

bool same_topology(const Scene& a, const Scene& b) {
  const auto only_live = [](const Table& x, const Table& y) {
    return x.difference(y).value_or(Effect::live) == Effect::live && rod_twists(x) == rod_twists(y) &&
           (x.find("yield") == nullptr) == (y.find("yield") == nullptr);
  };
  const auto alike = [&](Section section) { return std::ranges::equal(a.all(section), b.all(section), only_live); };
  const auto inflated = [](const Table& table) { return table.optional_number("pressure").value_or(0) > 0; };
  // A joint finds its body by name.
  if (!b.all(Section::joint).empty() &&
      !std::ranges::equal(a.all(Section::body), b.all(Section::body), {}, &Table::name, &Table::name))
    return false;
  // A rope may be laid over a collider.
  if (std::ranges::any_of(b.all(Section::body), [](const Table& table) { return table.gives("over"); }) &&
      !std::ranges::equal(a.all(Section::collider), b.all(Section::collider)))
    return false;
  return alike(Section::world) && alike(Section::body) && alike(Section::tie) && alike(Section::joint) &&
         a.meshes == b.meshes && std::ranges::equal(a.all(Section::body), b.all(Section::body), {}, inflated, inflated);
}

}  // namespace

Model build_model(const Scene& scene) { return rebuild_model(scene, Scene(), Model()); }

Model rebuild_model(const Scene& scene, const Scene& previous_scene, const Model& previous_model) {
  checked_size(scene);
  check_joints(scene);
  if (const Table& camera = scene[Section::camera];
      camera.gives("follow") &&
      scene.source_named(camera.text("follow"), camera.origin_of("follow")) >= scene.all(Section::body).size())
    camera.fail("follow", "it names an emitter; name a body");
  const bool reuse = previous_model.topology && same_topology(scene, previous_scene);
  Model model =
      build_on(scene, reuse ? previous_model.topology : std::make_shared<const Topology>(build_topology(scene)));
  const auto previous = previous_scene.all(Section::collider);
  for (const Table& table : scene.all(Section::collider)) {
    const auto same = std::ranges::find(previous, table);
    const bool unchanged = same != previous.end() && scene.meshes == previous_scene.meshes;
    model.colliders.push_back(unchanged ? previous_model.colliders[same - previous.begin()]
                                        : build_collider(table, scene));
    model.colliders.back().number = static_cast<Index>(model.colliders.size() - 1);
  }
  for (Collider& collider : model.colliders) {
    if (!collider.facets && !model.topology->rigid_bodies.empty()) collider.facets = facets_of(collider);
  }
  add_joints(scene, model);
  model.shared_probes = build_probes(scene, model);
  return model;
}

}  // namespace wobble
