#include "scene/build_surroundings.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "scene/bodies/blueprint.h"
#include "scene/words.h"
#include "sim/forces/gravitation.h"

namespace wobble {
namespace {

std::optional<Expressions> expressions_of(const Table& table, std::string_view key) {
  const auto items = table.items(key);
  if (items.empty()) return std::nullopt;
  return Expressions{lower_case(items[0].text()), lower_case(items[1].text()), lower_case(items[2].text())};
}

PointLoads loads_of(const Table& table) {
  const std::span particles = table.items("particles");
  const std::span forces = table.items("forces");
  if (table.gives("forces") && forces.size() != particles.size())
    table.fail("forces", fmt::format("it has {} entries, but `particles` has {}", forces.size(), particles.size()));
  const glm::dvec3 each = table.gives("torque") && !table.gives("force") ? glm::dvec3(0) : table.vector("force");
  PointLoads loads{.on_all = table.gives("particles") ? glm::dvec3(0) : each, .torque = table.vector("torque")};
  if (table.gives("factor")) loads.factor = {lower_case(table.text("factor")), "0", "0"};
  if (const std::optional<double> frequency = table.optional_number("frequency"))
    loads.factor = {
        fmt::format("({})*sin({}*t)", loads.factor ? loads.factor->front() : "1", 2 * std::numbers::pi * *frequency),
        "0", "0"};
  for (std::size_t k = 0; k < particles.size(); ++k) {
    const double number = particles[k].number();
    if (number != std::floor(number)) table.fail("particles", fmt::format("{} is not a whole number", number));
    loads.listed.push_back({static_cast<std::size_t>(number), forces.empty() ? each : forces[k].vector()});
  }
  return loads;
}

void check_loads(const Table& table, const Force& force, const Model& model) {
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    if (!force.acts_on(source)) continue;
    const std::string name = abridged(model.sources[source].name);
    if (source >= model.bodies.size() || model.is_liquid(source)) {
      if (!table.gives("acts_on")) continue;
      table.fail("acts_on", fmt::format("the particles of \"{}\" come and go; use a force of type field", name));
    }
    const Topology& whole = model.topology->whole ? *model.topology->whole : *model.topology;
    const std::size_t count = whole.bodies[source].particles.size();
    for (const PointLoads::One& load : std::get<PointLoads>(force.law).listed) {
      if (load.particle >= count)
        table.fail("particles",
                   fmt::format("\"{}\" has no particle {}; its last is {}", name, load.particle, count - 1));
    }
  }
}

// It acts among the bodies whose particles stay.
std::vector<bool> attracting_bodies(const Table& table, const Force& force, const Model& model) {
  std::vector<bool> targets(model.sources.size() + 1);
  std::size_t count = 0;
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    const bool stays = source < model.bodies.size() && !model.is_liquid(source);
    if (!stays && table.gives("acts_on") && force.acts_on(source))
      table.fail("acts_on", fmt::format("the particles of \"{}\" come and go; use an attractor",
                                        abridged(model.sources[source].name)));
    targets[source] = stays && force.acts_on(source);
    count += targets[source] ? model.topology->bodies[source].particles.size() : 0;
  }
  if (count > most_gravitating_particles)
    table.fail("acts_on", fmt::format("{} particles would attract each other, and the limit is {}", count,
                                      most_gravitating_particles));
  return targets;
}

decltype(Force::law) force_law(const Table& table) {
  const std::string_view type = table.type();
  if (type == "drag") return Drag{table.real("coefficient")};
  if (type == "load") return loads_of(table);
  if (type == "drain")
    return Drain{table.vector("center") - table.vector("size") / 2.0,
                 table.vector("center") + table.vector("size") / 2.0};
  if (type == "vortex")
    return Vortex{table.vector("center"), unit_vector(table, "axis"), table.real("strength"), table.real("radius"),
                  table.real("pull")};
  if (type == "attractor")
    return Attractor{table.vector("center"), table.real("strength"), table.real("radius"),
                     expressions_of(table, "path")};
  if (type == "gravitation") return Gravitation{table.number("constant"), table.real("radius")};
  if (type == "turbulence") return Turbulence{table.real("strength"), table.real("scale"), table.real("frequency")};
  if (type == "field") return AccelerationField{expressions_of(table, "acceleration").value()};
  if (type == "flow") return Flow{expressions_of(table, "velocity").value()};
  return AmbientFlow{table.vector("velocity"), type == "wind" ? table.real("gust") : 0,
                     table.real("density"),    table.real("drag"),
                     table.real("lift"),       table.real("skin")};
}

}  // namespace

glm::dvec3 unit_vector(const Table& table, std::string_view key) {
  if (glm::length(table.vector(key)) < 1e-9) table.fail(key, "a direction cannot be zero");
  return glm::normalize(table.vector(key));
}

Motion build_motion(const Table& table, const glm::dvec3& own_centre) {
  return {expressions_of(table, "path"), expressions_of(table, "turn"), pivot_of(table, own_centre)};
}

Emitter build_emitter(const Table& table, const Scene& scene) {
  const auto of_spray = [&](std::string_view key) {
    return static_cast<float>(table.optional_number(key).value_or(0));
  };
  Emitter emitter{.shape = static_cast<EmitterShape>(table.choice("type")),
                  .place = {rotation_toward(unit_vector(table, "direction")), table.vector("position")},
                  .speed = table.number("speed"),
                  .speed_spread = table.number("speed_spread"),
                  .spread = table.optional_number("spread").value_or(0),
                  .source_radius = table.optional_number("source_radius").value_or(0),
                  .source_size = table.vector("source_size"),
                  .velocity = table.vector("velocity"),
                  .rate = table.number("rate"),
                  .burst = table.count("burst"),
                  .burst_interval = table.optional_number("burst_interval").value_or(0),
                  .lifetime = table.number("lifetime"),
                  .lifetime_spread = table.number("lifetime_spread"),
                  .max_particles = table.count("max_particles"),
                  .radius = of_spray("radius"),
                  .radius_spread = of_spray("radius_spread"),
                  .particle_mass = of_spray("particle_mass"),
                  .inherit = table.number("inherit"),
                  .motion = build_motion(table, table.vector("position"))};
  if (table.gives("parent")) {
    const std::size_t source = scene.source_named(table.text("parent"), table.origin_of("parent"));
    if (source < scene.all(Section::body).size())
      table.fail("parent", "it names a body, whose particles never die; name an emitter");
    emitter.parent = source - scene.all(Section::body).size();
  }
  return emitter;
}

Force build_force(const Table& table, const Scene& scene, const Model& model) {
  Force force{force_law(table)};
  if (table.gives("acts_on"))
    force.targets.resize(scene.all(Section::body).size() + scene.all(Section::emitter).size() + 1);
  for (const Value& name : table.items("acts_on"))
    force.targets[scene.source_named(name.text(), table.origin_of("acts_on"))] = true;
  if (table.type() == "load") check_loads(table, force, model);
  if (table.type() == "gravitation") force.targets = attracting_bodies(table, force, model);
  force.number = static_cast<Index>(model.forces.size());
  return force;
}

}  // namespace wobble
