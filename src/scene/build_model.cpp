#include "scene/build_model.h"

#include <algorithm>

#include "scene/build_structure.h"
#include "scene/build_surroundings.h"
#include "scene/size_limits.h"
#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

std::optional<float> optional_real(const Table& table, const std::string& key) {
  const std::optional<double> number = table.optional_number(key);
  return number ? std::optional(static_cast<float>(*number)) : std::nullopt;
}

Material material_of(const Table& table, const std::string& family, Material fallback = {}) {
  Material material = fallback;
  material.stiffness = optional_real(table, family + ".stiffness").value_or(fallback.stiffness);
  material.damping = optional_real(table, family + ".damping").value_or(fallback.damping);
  if (table.gives(family + ".strength")) material.strength = optional_real(table, family + ".strength");
  return material;
}

Body build_body(const Table& table, const glm::dvec3& centre) {
  Material stretch = material_of(table, "stretch");
  Material stretch_v = material_of(table, "stretch_v", stretch);
  Material muscle = stretch;
  Material shear = material_of(table, "shear");
  if (table.model() == "neo_hookean") {
    // Lamé's μ and λ.
    const float modulus = table.real("youngs_modulus");
    const float ratio = table.real("poisson_ratio");
    stretch.stiffness = modulus / (2 * (1 + ratio));
    shear.stiffness = modulus * ratio / ((1 + ratio) * (1 - 2 * ratio));
    for (Material* material : {&stretch, &shear}) material->damping = table.real("damping") * material->stiffness;
  }
  stretch.rest_scale = optional_real(table, "bu").value_or(1);
  stretch_v.rest_scale = optional_real(table, "bv").value_or(1);
  muscle.amplitude = optional_real(table, "muscle.amplitude").value_or(0);
  muscle.frequency = optional_real(table, "muscle.frequency").value_or(0);
  return {.materials = {stretch, stretch_v, shear, material_of(table, "bend"), muscle, {}},
          .max_stretch = optional_real(table, "max_stretch"),
          .tear_at = optional_real(table, "tear_at"),
          .pressure = optional_real(table, "pressure").value_or(0),
          .tethers = table.flag("tethers"),
          .grip = table.find("grip") != nullptr ? table.vector("grip") : glm::dvec3(1),
          .motion = build_motion(table, centre)};
}

Solver build_solver(const Table& table) {
  Solver solver{.integrator = find_integrator(table.text("integrator")),
                .frame_rate = table.number("frame_rate"),
                .order = static_cast<UpdateOrder>(table.choice("order")),
                .tolerance = table.real("tolerance")};
  if (const auto substeps = table.optional_number("substeps")) solver.substeps = static_cast<int>(*substeps);
  solver.iterations = static_cast<int>(table.optional_number("iterations").value_or(solver.integrator->iterations));
  return solver;
}

SourceTraits traits_of(const Table& table) {
  return {table.name(),         table.flag("collides"), table.flag("self_collision"),
          table.flag("tracer"), table.real("friction"), table.real("restitution")};
}

// Everything but the colliders.
Model build_on(const Scene& scene, std::shared_ptr<const Structure> structure) {
  const Table& world = scene[Section::world];
  Model model{.world = {world.vector("gravity"), world.real("damping"), world.count("seed")},
              .solver = build_solver(scene[Section::solver]),
              .structure = std::move(structure)};
  for (const Table& table : scene.all(Section::body)) {
    model.bodies.push_back(build_body(table, centre_of(*model.structure, model.bodies.size())));
    model.sources.push_back(traits_of(table));
  }
  for (const Table& table : scene.all(Section::tie))
    model.ties.push_back({table.real("stiffness"), table.real("damping")});
  for (const Table& table : scene.all(Section::emitter)) {
    model.emitters.push_back(build_emitter(table, scene));
    model.sources.push_back(traits_of(table));
  }
  for (const Table& table : scene.all(Section::force)) model.forces.push_back(build_force(table, scene));
  return model;
}

bool same_structure(const Scene& a, const Scene& b) {
  const auto only_live = [](const Table& x, const Table& y) {
    return x.difference(y).value_or(Effect::live) == Effect::live;
  };
  const auto alike = [&](Section section) { return std::ranges::equal(a.all(section), b.all(section), only_live); };
  const auto inflated = [](const Table& table) { return table.optional_number("pressure").value_or(0) > 0; };
  return alike(Section::world) && alike(Section::body) && alike(Section::tie) && a.meshes == b.meshes &&
         std::ranges::equal(a.all(Section::body), b.all(Section::body), {}, inflated, inflated);
}

}  // namespace

Model build_model(const Scene& scene) { return rebuild_model(scene, Scene(), Model()); }

Model rebuild_model(const Scene& scene, const Scene& previous_scene, const Model& previous_model) {
  checked_size(scene);
  if (const Table& camera = scene[Section::camera];
      camera.gives("follow") &&
      scene.source_named(camera.text("follow"), camera.origin_of("follow")) >= scene.all(Section::body).size())
    camera.fail("follow", "it names an emitter; name a body");
  const bool reuse = previous_model.structure && same_structure(scene, previous_scene);
  Model model =
      build_on(scene, reuse ? previous_model.structure : std::make_shared<const Structure>(build_structure(scene)));
  const auto previous = previous_scene.all(Section::collider);
  for (const Table& table : scene.all(Section::collider)) {
    const auto same = std::ranges::find(previous, table);
    const bool unchanged = same != previous.end() && scene.meshes == previous_scene.meshes;
    model.colliders.push_back(unchanged ? previous_model.colliders[same - previous.begin()]
                                        : build_collider(table, scene));
  }
  return model;
}

}  // namespace wobble
