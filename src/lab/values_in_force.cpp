#include "lab/values_in_force.h"

#include <fmt/format.h>

#include <numbers>

#include "scene/edits.h"
#include "scene/meshes/placed_mesh.h"
#include "sim/elements/traits.h"

namespace wobble {
namespace {

using Found = std::optional<ValueInForce>;

// Without the digits that single precision adds.
Value measured(double number) { return std::stod(fmt::format("{:.6g}", number)); }

Found of_material(const Table& table, std::string_view key, const Materials& materials) {
  using enum MaterialSlot;
  constexpr std::array<std::pair<std::string_view, MaterialSlot>, 5> slots{
      {{"stretch.", stretch}, {"stretch_v.", stretch_v}, {"shear.", shear}, {"bend.", bend}, {"twist.", twist}}};
  for (const auto& [prefix, slot] : slots) {
    if (!key.starts_with(prefix) || table.find(key) != nullptr) continue;
    const Material& material = materials[slot];
    const char* source = slot == stretch_v ? "stretch" : slot == twist ? "bend" : "the material";
    if (key.ends_with(".stiffness")) return ValueInForce{measured(material.stiffness), source};
    if (key.ends_with(".damping")) return ValueInForce{measured(material.damping), source};
    if (key.ends_with(".strength"))
      return material.strength ? ValueInForce{measured(*material.strength), source} : ValueInForce{{}, "the stiffness"};
  }
  return std::nullopt;
}

// A stiffness that is given stands for the modulus that would have made it.
Found of_rope(const Table& table, std::string_view key, const Topology& whole, std::size_t body) {
  const std::span sets = sets_of(whole, body);
  const auto links = std::ranges::find_if(sets, &ElementSet::measures_strain);
  if (links == sets.end()) return std::nullopt;
  const double segment = rest_of<Spring>(links->element(0, 0)).length;
  const double radius = table.number("radius");
  const double section = std::numbers::pi * radius * radius;
  if (key == "length" && !table.gives(key))
    return ValueInForce{measured(segment * table.number("segments")), "its ends"};
  if (key == "end_radius" && !table.gives(key)) return ValueInForce{radius, "the radius"};
  if (key == "youngs_modulus" && table.gives("stretch.stiffness"))
    return ValueInForce{measured(table.number("stretch.stiffness") * segment / section), "the stretch stiffness"};
  if (key == "bending_modulus" && table.gives("bend.stiffness"))
    return ValueInForce{measured(4 * table.number("bend.stiffness") / (section * radius * radius)),
                        "the bend stiffness"};
  return std::nullopt;
}

Found of_body(const Frame& frame, const KeyPath& path) {
  const Table& table = frame.scene()[path.table];
  const std::string& key = path.key;
  const Topology& whole = frame.model().topology->whole ? *frame.model().topology->whole : *frame.model().topology;
  const BodyShape& shape = whole.bodies[path.table.index];
  const Body& body = frame.model().bodies[path.table.index];
  const bool by_density = table.find("density") != nullptr && !table.gives("mass");
  if (key == "mass" && by_density)
    return ValueInForce{measured(table.number("density") * shape.measure), "the density"};
  if (key == "density" && !by_density && shape.measure > 0)
    return ValueInForce{measured(table.number("mass") / shape.measure), "the mass"};
  const bool shapes_block =
      key == "center" || key == "size" || key == "resolution" || key == "rotation" || key == "jitter";
  if (shapes_block && table.gives("positions")) return ValueInForce{{}, "the positions", false};
  if (body.joined_at && (key == "center" || key == "rotation"))
    return ValueInForce{rounded(key == "center" ? body.joined_at->centre : degrees_of(body.joined_at->axes)), "a joint",
                        false};
  if (key == "pivot" && !table.gives(key)) return ValueInForce{rounded(body.motion.pivot), "its centre"};
  if (const Found found = table.type() == "rope" ? of_rope(table, key, whole, path.table.index) : std::nullopt)
    return found;
  return of_material(table, key, body.materials);
}

Found of_liquid(const Frame& frame, const KeyPath& path) {
  const Model& model = frame.model();
  const std::size_t source = path.table.index + (path.table.section == Section::emitter ? model.bodies.size() : 0);
  if (path.key == "spacing") return ValueInForce{measured(model.liquid_spacing), "the finest liquid, to fit its block"};
  if (path.key == "sound_speed" && !model.sources[source].liquid.value().sound_speed)
    return ValueInForce{measured(liquid_rates(model, frame.state).sound_speed), "the pressure"};
  return std::nullopt;
}

Found of_link(const Frame& frame, const KeyPath& path) {
  const Topology& topology = *frame.model().topology;
  if (path.table.section == Section::tie && path.key == "length") {
    for (const ElementSet& set : ties_of(topology)) {
      if (set.tie == path.table.index)
        return ValueInForce{measured(rest_of<Spring>(set.element(0, 0)).length), "its ends"};
    }
  }
  const auto joint = std::ranges::find(frame.model().joints, path.table.index, &Joint::number);
  if (path.key != "anchor" || joint == frame.model().joints.end()) return std::nullopt;
  const RigidPose start = pose_of(topology.start, topology.bodies[joint->bodies[0]].particles.begin);
  const RigidPose pose = frame.model().bodies[joint->bodies[0]].joined_at.value_or(start);
  return ValueInForce{rounded(pose.to_world(joint->frames[0].centre)), "its bodies"};
}

}  // namespace

Found value_in_force(const Frame& frame, const KeyPath& key) {
  const Scene& scene = frame.scene();
  if (!scene.has(key.table) || scene[key.table].parameter(key.key) == nullptr) return std::nullopt;
  const Table& table = scene[key.table];
  if (table.gives("mesh") && key.key == "center" && !table.gives("center"))
    return ValueInForce{rounded(mesh_placement(scene, table).centre), "the file"};
  if (table.gives("mesh") && table.gives("fit") && key.key == "scale")
    return ValueInForce{measured(mesh_placement(scene, table).scale), "the fit"};
  for (const auto& [own, list] :
       {std::pair{"mass", "masses"}, {"radius", "radii"}, {"height", "heights"}, {"force", "forces"}}) {
    if (key.key != own || !table.gives(list)) continue;
    const auto mass = [&] { return measured(frame.model().topology->bodies[key.table.index].mass); };
    return ValueInForce{key.key == "mass" ? std::optional(mass()) : std::nullopt, fmt::format("the {}", list), false};
  }
  if (key.key == "force" && table.gives("torque") && !table.gives("force"))
    return ValueInForce{glm::dvec3(0), "the torque"};
  if (key.key == "end_color" && !table.gives(key.key) && table.gives("color"))
    return ValueInForce{*table.find("color"), "the colour"};
  switch (key.table.section) {
    case Section::solver:
      if (key.key == "substeps" && !frame.model().solver.substeps)
        return ValueInForce{frame.report.plan.substeps, "the error and the stable step"};
      if (key.key == "iterations" && !table.optional_number(key.key) && frame.model().solver.iterations > 0)
        return ValueInForce{frame.model().solver.iterations, "the integrator"};
      return std::nullopt;
    case Section::body:
      return table.form() == "liquid" ? of_liquid(frame, key) : of_body(frame, key);
    case Section::emitter:
      return table.form() == "liquid" ? of_liquid(frame, key) : std::nullopt;
    case Section::tie:
    case Section::joint:
      return table.gives(key.key) ? std::nullopt : of_link(frame, key);
    default:
      return std::nullopt;
  }
}

std::optional<std::string_view> rival_of(const Table& table, std::string_view key) {
  constexpr std::array<std::array<std::string_view, 2>, 4> rivals{{{"density", "mass"},
                                                                   {"scale", "fit"},
                                                                   {"youngs_modulus", "stretch.stiffness"},
                                                                   {"bending_modulus", "bend.stiffness"}}};
  for (const auto& [own, rival] : rivals) {
    if (key == own && table.gives(rival)) return rival;
  }
  return std::nullopt;
}

}  // namespace wobble
