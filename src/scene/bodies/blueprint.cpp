#include "scene/bodies/blueprint.h"

#include <fmt/format.h>

#include <algorithm>
#include <glm/vector_relational.hpp>

#include "scene/words.h"

namespace wobble {
namespace {

Index pin_index(const Table& table, std::string_view key, const Value& index, std::size_t count) {
  if (index.number() >= static_cast<double>(count)) {
    table.fail(key, fmt::format("there is no particle {}; the last is {}", index.number(), count - 1));
  }
  return static_cast<Index>(index.number());
}

}  // namespace

std::vector<Index> select_pins(const Table& table, std::string_view key, const Value& entry,
                               std::span<const glm::vec3> places, const NamedParticles& named_pins) {
  if (entry.is_number()) return {pin_index(table, key, entry, places.size())};
  if (const Value* index = entry.find("index")) return {pin_index(table, key, *index, places.size())};
  if (entry.is_text()) {
    if (const auto named = named_pins.find(entry.text()); named != named_pins.end()) return named->second;
    std::vector<std::string_view> names{"indices", "{ min, max } boxes"};
    for (const auto& [name, particles] : named_pins) names.push_back(name);
    table.fail(key, fmt::format("this body has no \"{}\"; it takes {}", entry.text(), list_choices(names)));
  }
  // Rounded like the positions, so that a box that ends exactly at a particle holds it.
  const glm::vec3 low = entry.find("min")->vector();
  const glm::vec3 high = entry.find("max")->vector();
  std::vector<Index> inside;
  for (Index i = 0; i < places.size(); ++i) {
    const glm::vec3& place = places[i];
    if (glm::all(glm::lessThanEqual(low - 1e-6F, place)) && glm::all(glm::lessThanEqual(place, high + 1e-6F)))
      inside.push_back(i);
  }
  if (inside.empty()) table.fail(key, fmt::format("the box {} holds no particle", entry.to_toml()));
  return inside;
}

std::vector<bool> place_pins(const Table& table, const Joints& joints, Blueprint& body) {
  // Unless it is given, the place is wherever the particle turns out to start.
  const glm::vec3 as_placed(std::numeric_limits<float>::quiet_NaN());
  std::map<Index, Pin> pins;
  for (const std::string_view key : {"pins", "moving_pins"}) {
    for (const Value& entry : table.items(key)) {
      for (const Index particle : select_pins(table, key, entry, body.start_positions(), body.named_pins)) {
        Pin& pin = pins.try_emplace(particle, Pin{particle, as_placed}).first->second;
        pin.moves = key == "moving_pins" || !table.gives("moving_pins");
        if (const Value* place = entry.find("at")) pin.place = place->vector();
      }
    }
  }
  for (const auto& [number, joint, to_body] : joints) {
    std::map<Index, Pin> glued;
    if (joint->items("particles").empty()) joint->fail("particles", "list those that are attached, as pins are");
    for (const Value& entry : joint->items("particles")) {
      for (const Index particle : select_pins(*joint, "particles", entry, body.start_positions(), body.named_pins)) {
        const Value* place = entry.find("at");
        (to_body ? glued : pins)[particle] = {particle, place != nullptr ? glm::vec3(place->vector()) : as_placed,
                                              false, number};
      }
    }
    for (const auto& [particle, pin] : glued) body.shape.glued.push_back(pin);
  }
  std::vector<bool> pinned(body.rest.size());
  for (const auto& [particle, pin] : pins) {
    body.shape.pins.push_back(pin);
    pinned[particle] = true;
  }
  return pinned;
}

double weigh(Blueprint& body, const Table& table, double measure) {
  body.shape.measure = static_cast<float>(measure);
  const std::optional<double> density = table.optional_number("density");
  return density && !table.gives("mass") ? *density * measure : table.number("mass");
}

glm::dvec3 pivot_of(const Table& table, const glm::dvec3& own_centre) {
  return table.gives("pivot") ? table.vector("pivot") : own_centre;
}

}  // namespace wobble
