#include "scene/edits.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <glm/common.hpp>

#include "scene/bodies/lattice.h"
#include "scene/build_probes.h"
#include "scene/meshes/placed_mesh.h"
#include "scene/words.h"
#include "sim/model/motion.h"

namespace wobble {
namespace {

using Rewrite = std::function<std::optional<Value>(const Value&)>;

void rewrite_items(Table& table, std::string_view key, const Rewrite& rewrite) {
  if (!table.gives(key)) return;
  std::vector<Value> items;
  for (const Value& item : table.items(key)) {
    if (const std::optional<Value> next = rewrite(item)) items.push_back(*next);
  }
  table.set(key, Value::list(std::move(items)));
}

template <class Visit>
void for_each_table(Scene& scene, Section section, const Visit& visit) {
  for (std::size_t index = scene.all(section).size(); index-- > 0;)
    visit(scene[TableId{section, index}], TableId{section, index});
}

bool is_pose_of(const Value& other, const std::string& body) {
  return other.find("body") != nullptr && *other.find("body") == Value(body);
}

Value with_key(const Value& record, std::string_view key, const Value& value) {
  std::vector<Value> items(record.items().begin(), record.items().end());
  items.at(std::ranges::find(record.keys(), key) - record.keys().begin()) = value;
  return Value::record({record.keys().begin(), record.keys().end()}, std::move(items));
}

// The centre or the rotation at which joints have a body start.
void rewrite_joined_pose(Scene& scene, TableId id, const std::string& key,
                         const std::function<Value(const Value&)>& rewrite) {
  if (id.section != Section::body) return;
  const std::string& body = scene[id].name();
  for_each_table(scene, Section::joint, [&](Table& joint, TableId) {
    const std::span names = joint.items("bodies");
    std::size_t end = 0;
    rewrite_items(joint, key + 's', [&](const Value& value) {
      const std::size_t own = end++;
      return own < names.size() && names[own].text() == body && joint.type() != "attach" ? rewrite(value) : value;
    });
    rewrite_items(joint, "others", [&](const Value& other) {
      return is_pose_of(other, body) ? with_key(other, key, rewrite(*other.find(key))) : other;
    });
  });
}

// Calls visit(probe, the key of its name, the key of its particles) for each end of a probe that names this table.
template <class Visit>
void for_each_probe_of(Scene& scene, const std::string& name, const Visit& visit) {
  for_each_table(scene, Section::probe, [&](Table& probe, TableId) {
    for (const auto& [key, particles] : {std::pair{"target", "particles"}, {"other", "other_particles"}}) {
      if (probe.gives(key) && probe.text(key) == name) visit(probe, key, particles);
    }
  });
}

// With no new name, the references are removed.
void redirect(Scene& scene, Section section, const std::string& name, const std::optional<Value>& new_name) {
  for_each_table(scene, Section::joint, [&](Table& joint, TableId id) {
    rewrite_items(joint, "others", [&](const Value& other) -> std::optional<Value> {
      if (section != Section::body || !is_pose_of(other, name)) return other;
      return new_name ? std::optional(with_key(other, "body", *new_name)) : std::nullopt;
    });
    std::vector<Value> names(joint.items("bodies").begin(), joint.items("bodies").end());
    const auto end = std::ranges::find(names, name, &Value::text);
    if ((section != Section::body && section != Section::collider) || end == names.end()) return;
    // The first is a body, and the second a collider if one has that name.
    if (section == Section::collider ? names.size() < 2 || names[1].text() != name
                                     : end != names.begin() && scene.find(Section::collider, name))
      return;
    if (!new_name) return scene.remove(id);
    (section == Section::collider ? names[1] : *end) = *new_name;
    joint.set("bodies", Value::list(std::move(names)));
  });
  const Rewrite rename = [&](const Value& item) { return item.text() == name ? new_name : item; };
  if (section == Section::body || (section == Section::collider && !scene.find(Section::body, name)))
    for_each_table(scene, Section::body, [&](Table& body, TableId) { rewrite_items(body, "over", rename); });
  if (section != Section::body && section != Section::emitter) return;
  const auto rename_key = [&](Table& table, std::string_view key) {
    if (table.gives(key) && table.text(key) == name) new_name ? table.set(key, *new_name) : table.reset(key);
  };
  for_each_table(scene, Section::force, [&](Table& force, TableId) { rewrite_items(force, "acts_on", rename); });
  for_each_table(scene, Section::emitter, [&](Table& emitter, TableId) { rename_key(emitter, "parent"); });
  for_each_table(scene, Section::tie, [&](Table& tie, TableId id) {
    rewrite_items(tie, "bodies", rename);
    if (tie.items("bodies").size() < 2) scene.remove(id);
  });
  for_each_table(scene, Section::body, [&](Table& body, TableId) { rename_key(body, "within"); });
  rename_key(scene[Section::camera], "follow");
}

// A joint's particles are written as pins are.
void rewrite_pins(Scene& scene, Table& body, const Rewrite& rewrite) {
  for (const std::string_view key : {"pins", "moving_pins"}) rewrite_items(body, key, rewrite);
  if (body.section() == Section::body)
    for_each_probe_of(scene, body.name(), [&](Table& probe, const char*, const char* particles) {
      rewrite_items(probe, particles, rewrite);
    });
  for_each_table(scene, Section::joint, [&](Table& joint, TableId) {
    const std::span names = joint.items("bodies");
    if (body.section() == Section::body && !names.empty() && names[0].text() == body.name())
      rewrite_items(joint, "particles", rewrite);
  });
}

bool changes_parts(std::string_view key) {
  return lists_word("type mesh model resolution segments strands edge_length positions", key);
}

std::optional<Lattice> lattice_of(const Table& body) {
  if (body.type() == "rope") return Lattice{{body.count("segments") + 1, body.count("strands"), 1}};
  if (body.gives("mesh") || body.gives("positions") || body.type() == "rigid" || body.type() == "liquid")
    return std::nullopt;
  return Lattice::of(body, std::numeric_limits<int>::max());
}

void renumber(Scene& scene, Table& body, const Lattice& before, const Lattice& after) {
  const auto moved = [&](const Value& index) -> Value {
    const auto old = static_cast<int>(std::min(index.number(), 2e9));
    const glm::ivec3& n = before.counts;
    const glm::dvec3 fraction = glm::min(before.fraction({old % n.x, old / n.x % n.y, old / n.x / n.y}), 1.0);
    return static_cast<double>(after.index(glm::round(fraction * glm::dvec3(after.counts - 1))));
  };
  rewrite_pins(scene, body, [&](const Value& pin) {
    if (const Value* index = pin.find("index")) return Value::record({"index", "at"}, {moved(*index), *pin.find("at")});
    return pin.is_number() ? moved(pin) : pin;
  });
  for_each_table(scene, Section::tie, [&](Table& tie, TableId) {
    std::vector<Value> ends(tie.items("particles").begin(), tie.items("particles").end());
    for (std::size_t end = 0; end < std::min<std::size_t>(2, tie.items("bodies").size()); ++end) {
      if (tie.items("bodies")[end].text() == body.name()) ends[end] = moved(ends[end]);
    }
    tie.set("particles", Value::list(ends));
  });
}

void move_points(Scene& scene, TableId id, const std::function<glm::dvec3(const glm::dvec3&)>& move) {
  const std::optional<glm::dvec3> anchor = anchor_of(scene, id);
  if (!anchor) return;
  Table& table = scene[id];
  const auto moved = [&](const Value& point) { return rounded(move(point.vector())); };
  if (table.gives("mesh")) table.set("center", *anchor);
  for (const std::string_view key : {"center", "position", "point", "origin", "from", "to", "pivot", "anchor"}) {
    if (table.find(key) != nullptr && (key != "center" || !table.gives("positions")))
      table.set(key, moved(*table.find(key)));
  }
  // A joint to the world goes along with its body.
  for_each_table(scene, Section::joint, [&](Table& joint, TableId) {
    const std::span names = joint.items("bodies");
    std::size_t end = 0;
    rewrite_items(joint, "anchors", [&](const Value& place) {
      const std::size_t own = end++;
      return own < names.size() && names[own].text() == table.name() ? moved(place) : place;
    });
    if (id.section != Section::body || names.size() != 1 || names[0].text() != table.name()) return;
    if (joint.gives("anchor")) joint.set("anchor", moved(*joint.find("anchor")));
  });
  rewrite_joined_pose(scene, id, "center", moved);
  rewrite_items(table, "positions", moved);
  rewrite_items(table, "through", moved);
  rewrite_pins(scene, table, [&](const Value& pin) {
    if (const Value* place = pin.find("at")) return Value::record({"index", "at"}, {*pin.find("index"), moved(*place)});
    return pin.is_record() ? Value::record({"min", "max"}, {moved(*pin.find("min")), moved(*pin.find("max"))}) : pin;
  });
}

}  // namespace

Value rounded(const glm::dvec3& point) { return glm::round(1e4 * point) / 1e4 + 0.0; }

void set_key(Scene& scene, const KeyPath& key, const std::optional<Value>& value) {
  Table& table = scene[key.table];
  const Table before = table;
  value ? table.set(key.key, *value) : table.reset(key.key);
  if (!repeats(key.table.section)) return;
  scene.settle_names();
  if (table.name() != before.name()) {
    redirect(scene, key.table.section, before.name(), table.name());
    for_each_probe_of(scene, before.name(), [&](Table& probe, const char* end, const char*) {
      if (lacks_target(scene, probe)) probe.set(end, table.name());
    });
  }
  // What a probe reads may be gone from a table that is made anew.
  if (key.table.section != Section::probe && before.difference(table) == Effect::restart && changes_parts(key.key))
    for_each_probe_of(scene, table.name(), [](Table& probe, const char*, const char*) { probe.set("optional", true); });
  if (key.table.section != Section::body) return;
  const std::optional<Lattice> old = lattice_of(before);
  const std::optional<Lattice> now = lattice_of(table);
  if (table.type() != before.type() || table.gives("mesh") != before.gives("mesh")) {
    table.reset("pins");
    table.reset("moving_pins");
  }
  if (old && now && old->counts != now->counts) renumber(scene, table, *old, *now);
}

void remove_table(Scene& scene, TableId id) {
  const std::string name = scene[id].name();
  scene.remove(id);
  redirect(scene, id.section, name, std::nullopt);
  for_each_table(scene, Section::probe, [&](Table& probe, TableId) {
    if (lacks_target(scene, probe)) probe.set("optional", true);
  });
}

TableId add_table(Scene& scene, Table table) {
  const std::string name = table.gives("name") ? table.name() : std::string(table.type());
  table.set("name",
            scene.unused_name(name.substr(0, std::max<std::size_t>(name.find_last_not_of("0123456789") + 1, 1))));
  const TableId id = scene.add(std::move(table));
  const auto crowded = [&] {
    const std::optional<glm::dvec3> own = anchor_of(scene, id);
    for (std::size_t other = 0; own && other < id.index; ++other) {
      const TableId neighbour{id.section, other};
      const std::optional<glm::dvec3> theirs =
          scene[neighbour].type() == scene[id].type() ? anchor_of(scene, neighbour) : std::nullopt;
      if (theirs && glm::distance(*own, *theirs) < 0.1) return true;
    }
    return false;
  };
  while (scene[id].type() != "plane" && id.section != Section::joint && id.section != Section::probe && crowded())
    translate(scene, id, {0.3, 0, -0.65});
  return id;
}

std::optional<glm::dvec3> anchor_of(const Scene& scene, TableId id) {
  const Table& table = scene[id];
  if (!repeats(id.section)) return std::nullopt;
  if (!table.items("positions").empty()) return table.items("positions")[0].vector();
  if (table.find("origin") != nullptr) return table.vector("origin") + (table.vector("u") + table.vector("v")) / 2.0;
  if (table.find("from") != nullptr) return (table.vector("from") + table.vector("to")) / 2.0;
  for (const std::string_view key : {"center", "position", "point", "anchor"}) {
    if (table.find(key) != nullptr) return table.vector(key);
  }
  if (!table.gives("mesh")) return std::nullopt;
  const auto [low, high] = placed_mesh(scene, table).bounds();
  return (low + high) / 2.0;
}

void translate(Scene& scene, TableId id, const glm::dvec3& shift) {
  move_points(scene, id, [&](const glm::dvec3& point) { return point + shift; });
}

void rotate(Scene& scene, TableId id, const glm::dmat3& turn) {
  const std::optional<glm::dvec3> anchor = anchor_of(scene, id);
  if (!anchor) return;
  move_points(scene, id, [&](const glm::dvec3& point) { return *anchor + turn * (point - *anchor); });
  Table& table = scene[id];
  for (const std::string_view key : {"u", "v", "normal", "direction", "axis"}) {
    if (table.find(key) != nullptr) table.set(key, rounded(turn * table.vector(key)));
  }
  const auto turned = [&](const Value& degrees) {
    return rounded(degrees_of(turn * rotation_from_degrees(degrees.vector())));
  };
  if (table.find("rotation") != nullptr && !table.gives("positions"))
    table.set("rotation", turned(*table.find("rotation")));
  rewrite_joined_pose(scene, id, "rotation", turned);
}

void resize(Scene& scene, TableId id, double factor) {
  const std::optional<glm::dvec3> anchor = anchor_of(scene, id);
  if (!anchor) return;
  move_points(scene, id, [&](const glm::dvec3& point) { return *anchor + factor * (point - *anchor); });
  Table& table = scene[id];
  const auto scaled = [&](const Value& length) {
    return Value(std::stod(fmt::format("{:.5g}", factor * length.number())));
  };
  for (const std::string_view key : {"u", "v", "size", "source_size", "source_radius", "radius", "radii", "length",
                                     "rest_lengths", "edge_length", table.gives("fit") ? "fit" : "scale"}) {
    const Value* value = table.find(key);
    // A soft body's radius is its thickness, and a spray's is that of its drops.
    const bool is_thickness = key == "radius" &&
                              (id.section == Section::emitter || table.parameter("pins") != nullptr) &&
                              table.type() != "particles";
    if (value == nullptr || is_thickness || (key == "size" && table.gives("positions"))) continue;
    std::vector<Value> items;
    if (value->is_list()) std::ranges::transform(value->items(), std::back_inserter(items), scaled);
    table.set(key, value->is_list() ? Value::list(items) : scaled(*value));
  }
}

}  // namespace wobble
