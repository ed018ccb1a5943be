#include "scene/build_probes.h"

#include <fmt/format.h>

#include "scene/bodies/blueprint.h"
#include "scene/build_surroundings.h"
#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

class ProbeBuilder {
 public:
  ProbeBuilder(const Scene& scene, const Model& model, const Table& table)
      : scene_(scene),
        model_(model),
        whole_(model.topology->whole ? *model.topology->whole : *model.topology),
        table_(table) {}

  void build(Probe& probe) const {
    using enum ProbeKind;
    if (table_.find("position") != nullptr) probe.position = table_.vector("position");
    if (probe.kind == pressure || probe.kind == level || (probe.kind == energy && !table_.gives("target"))) return;
    if (probe.kind == distance || probe.kind == angle) return add_ends(probe);
    if (!table_.gives("target")) table_.fail("target", "name what it measures");
    if (probe.kind == force || probe.kind == torque || probe.kind == tension) return add_bearer(probe);
    probe.point = point_on("target", "particles", "offset");
    if (probe.kind == free_body) probe.target = lasting_body("target");
    if (probe.kind != gate) return;
    probe.axis = unit_vector(table_, "normal");
    probe.radius = table_.optional_number("radius");
  }

 private:
  Index source_of(std::string_view key) const {
    return static_cast<Index>(scene_.source_named(table_.text(key), table_.origin_of(key)));
  }
  bool is_rigid(Index source) const { return source < whole_.bodies.size() && whole_.bodies[source].rigid; }

  Agent lasting_body(std::string_view key) const {
    const Index source = source_of(key);
    if (source >= model_.bodies.size() || model_.is_liquid(source))
      table_.fail(key, fmt::format("the particles of \"{}\" come and go, so only their motion as a whole can be read",
                                   abridged(table_.text(key))));
    return {Agent::Kind::source, source};
  }

  // Sorted.
  std::vector<Index> particles_in(const Table& table, std::string_view key, std::size_t body) const {
    const BodyShape& shape = whole_.bodies[body];
    const std::vector<glm::vec3> places(&whole_.start.position[shape.particles.begin],
                                        &whole_.start.position[shape.particles.begin] + shape.particles.size());
    const NamedParticles none;
    std::vector<Index> all;
    for (const Value& entry : table.items(key))
      std::ranges::copy(select_pins(table, key, entry, places, shape.names ? *shape.names : none),
                        std::back_inserter(all));
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  }

  ProbePoint point_on(std::string_view name, std::string_view particles, std::string_view offset) const {
    ProbePoint point{source_of(name)};
    if (!table_.items(particles).empty()) point.particles = particles_in(table_, particles, lasting_body(name).number);
    if (table_.gives(offset)) point.place = table_.vector(offset);
    if (point.place != glm::dvec3(0) && !is_rigid(point.source))
      table_.fail(offset, fmt::format("\"{}\" is not rigid; choose its point with `{}`", abridged(table_.text(name)),
                                      particles));
    return point;
  }

  void add_ends(Probe& probe) const {
    probe.point =
        table_.gives("target") ? point_on("target", "particles", "offset") : ProbePoint{.place = table_.vector("to")};
    probe.other = table_.gives("other") ? point_on("other", "other_particles", "other_offset")
                                        : ProbePoint{.place = table_.vector("from")};
    if (probe.kind != ProbeKind::angle) return;
    probe.own_turn = is_rigid(probe.point.source) && !table_.gives("other") && !table_.gives("from");
    probe.axis = unit_vector(table_, "axis");
    const glm::dvec3 zero = unit_vector(table_, "zero");
    const glm::dvec3 across = zero - glm::dot(zero, probe.axis) * probe.axis;
    if (glm::length(across) < 1e-6 && table_.gives("zero"))
      table_.fail("zero", "it lies along the axis, and must point across it");
    probe.zero = glm::length(across) < 1e-6 ? glm::dvec3(1, 0, 0) : glm::normalize(across);
  }

  TableId bearer() const {
    const std::string& name = table_.text("target");
    std::vector<TableId> found;
    std::vector<std::string_view> known;
    for (const Section section : probed_sections) {
      if (const std::optional<TableId> id = scene_.find(section, name)) found.push_back(*id);
      for (const Table& table : scene_.all(section)) known.push_back(table.name());
    }
    if (found.empty())
      table_.fail("target", fmt::format("no body, collider, joint or tie is named \"{}\"{}", abridged(name),
                                        suggestion(name, known)));
    if (found.size() > 1)
      table_.fail("target", fmt::format("both a {} and a {} are named \"{}\"; rename one", name_of(found[0].section),
                                        name_of(found[1].section), abridged(name)));
    return found[0];
  }

  void add_bearer(Probe& probe) const {
    const TableId id = bearer();
    if (id.section == Section::body || id.section == Section::emitter) return add_body(probe);
    if (table_.gives("particles")) table_.fail("particles", fmt::format("a {} has none", name_of(id.section)));
    if (probe.kind == ProbeKind::tension && id.section != Section::tie && scene_[id].type() != "distance")
      table_.fail("target", "only a body, a tie or a distance joint has a tension; use the type force");
    const Agent::Kind kind = id.section == Section::collider ? Agent::Kind::collider : Agent::Kind::joint;
    probe.target = {id.section == Section::tie ? Agent::Kind::tie : kind, static_cast<Index>(id.index)};
    // What is attached to a collider or to the world is pinned there.
    for (const Table& joint : scene_.all(Section::joint)) {
      const std::span names = joint.items("bodies");
      const std::optional<TableId> collider =
          names.size() == 2 ? scene_.find(Section::collider, names[1].text()) : std::nullopt;
      if (joint.type() != "attach" || (names.size() == 2 && !collider) || (&joint != &scene_[id] && collider != id))
        continue;
      const std::size_t body = scene_.find(Section::body, names[0].text()).value().index;
      probe.pins.push_back({static_cast<Index>(body), particles_in(joint, "particles", body)});
    }
  }

  void add_body(Probe& probe) const {
    probe.target = lasting_body("target");
    probe.point = point_on("target", "particles", "offset");
    const BodyShape& shape = whole_.bodies[probe.target.number];
    const std::vector<Index>& chosen = probe.point.particles;
    if (probe.kind == ProbeKind::tension) return require_link(probe.target.number, chosen);
    if (shape.rigid || (probe.kind == ProbeKind::force && chosen.empty())) return;
    ProbePoint& pins = probe.pins.emplace_back(ProbePoint{probe.target.number});
    for (const Pin& pin : shape.pins) {
      const Index own = shape.origin_of(pin.particle);
      if (chosen.empty() || std::ranges::binary_search(chosen, own)) pins.particles.push_back(own);
    }
    if (pins.particles.empty()) probe.fault = "none of its particles is a pin";
  }

  void require_link(Index body, std::span<const Index> ends) const {
    if (ends.size() != 2) table_.fail("particles", "give the two ends of a spring or a segment, as [i, j]");
    const BodyShape& shape = whole_.bodies[body];
    const auto joins = [&](const Element& link) {
      return std::ranges::is_permutation(
          ends, std::array{shape.origin_of(link.particles[0]), shape.origin_of(link.particles[1])});
    };
    for (const ElementSet& set : sets_of(whole_, body)) {
      if (set.type.kind == ElementKind::spring && set.slot != MaterialSlot::strain_edge &&
          std::ranges::any_of(set.elements(), joins))
        return;
    }
    table_.fail("particles", fmt::format("no spring or segment joins {} and {}", ends[0], ends[1]));
  }

  const Scene& scene_;
  const Model& model_;
  const Topology& whole_;
  const Table& table_;
};

}  // namespace

bool lacks_target(const Scene& scene, const Table& probe) {
  return std::ranges::any_of(std::array{"target", "other"}, [&](const char* key) {
    return probe.gives(key) && std::ranges::none_of(probed_sections, [&](Section section) {
             return scene.find(section, probe.text(key)).has_value();
           });
  });
}

std::shared_ptr<const std::vector<Probe>> build_probes(const Scene& scene, const Model& model) {
  std::vector<Probe> probes;
  for (const Table& table : scene.all(Section::probe)) {
    if (table.name() == "time" || table.name() == "frame")
      table.fail("name", "the table of readings has a column of that name already");
    const Probe blank{static_cast<ProbeKind>(table.choice("type")), table.name()};
    try {
      ProbeBuilder(scene, model, table).build(probes.emplace_back(blank));
    } catch (const InputError&) {
      if (!table.flag("optional")) throw;
      probes.back() = blank;
      probes.back().fault =
          lacks_target(scene, table) ? "its target has been deleted" : "its target no longer has what it measures";
    }
  }
  return probes.empty() ? nullptr : std::make_shared<const std::vector<Probe>>(std::move(probes));
}

}  // namespace wobble
