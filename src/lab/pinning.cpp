#include "lab/pinning.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "scene/edits.h"

namespace wobble {
namespace {

using Places = std::map<Index, std::optional<glm::vec3>>;

// A particle pinned where it starts needs only its number.
Value pin_entry(const Frame& frame, std::size_t body, Index index, const glm::vec3& place, PinPlaces precision) {
  const Topology& topology = *frame.model().topology;
  const glm::vec3 start = xyz(topology.start.position[topology.bodies[body].particles.begin + index]);
  const Value number = static_cast<double>(index);
  if (precision == PinPlaces::exact) return Value::record({"at", "index"}, {glm::dvec3(place), number});
  return glm::distance(start, place) < 2e-4F ? number : Value::record({"index", "at"}, {number, rounded(place)});
}

void change_body(Table& table, const Frame& frame, std::size_t body, const Places& places, PinPlaces precision) {
  const bool unpins = std::ranges::any_of(places, [](const auto& entry) { return !entry.second; });
  std::vector<Value> pins;
  std::vector<Value> moving;
  if (unpins) {
    // A name or a box cannot leave a particle out, so they are written as numbers from now on.
    for (const Pin& pin : frame.model().topology->bodies[body].pins) {
      const Index index = scene_index(frame, pin.particle);
      const bool is_copy = frame.model().topology->bodies[body].particles.begin + index != pin.particle;
      if (!is_copy && !places.contains(index))
        (pin.moves && table.gives("moving_pins") ? moving : pins)
            .push_back(pin_entry(frame, body, index, pin.place, precision));
    }
    if (table.gives("moving_pins")) table.set("moving_pins", Value::list(moving));
  } else {
    std::ranges::copy_if(table.items("pins"), std::back_inserter(pins), [&](const Value& pin) {
      const Value* index = pin.is_number() ? &pin : pin.find("index");
      return index == nullptr || !places.contains(static_cast<Index>(index->number()));
    });
  }
  for (const auto& [index, place] : places) {
    if (place) pins.push_back(pin_entry(frame, body, index, *place, precision));
  }
  pins.empty() ? table.reset("pins") : table.set("pins", Value::list(pins));
}

// The frame may be from before the scene's latest edits.
Table& table_now(Scene& scene, const Frame& frame, std::size_t body) {
  const Table& then = frame.scene().all(Section::body)[body];
  const std::optional<TableId> id = scene.find(Section::body, then.name());
  if (!id || then.difference(scene[*id]) == Effect::restart)
    throw InputError("", fmt::format("\"{}\" has been changed or deleted since this moment", then.name()));
  return scene[*id];
}

}  // namespace

Index scene_index(const Frame& frame, Index particle) {
  const BodyShape& shape = frame.model().topology->bodies[frame.state.particles.source[particle]];
  const auto index = static_cast<Index>(particle - shape.particles.begin);
  return shape.origins.empty() ? index : shape.origins[index];
}

Scene with_numbered_pins(Scene scene, const Frame& frame, std::size_t body) {
  Table& table = scene[TableId{Section::body, body}];
  const std::optional<TableId> shown = frame.scene().find(Section::body, table.name());
  if (!shown || frame.scene()[*shown].difference(table) == Effect::restart) return scene;
  const auto is_box = [](const Value& pin) { return pin.find("min") != nullptr; };
  // Unpinning what is no particle changes only how the others are written.
  if (std::ranges::any_of(table.items("pins"), is_box) || std::ranges::any_of(table.items("moving_pins"), is_box))
    change_body(table, frame, shown->index, {{no_index, std::nullopt}}, PinPlaces::rounded);
  return scene;
}

Scene with_pins(Scene scene, const Frame& frame, std::span<const PinChange> changes, PinPlaces precision) {
  std::map<std::size_t, Places> by_body;
  for (const auto& [particle, place] : changes)
    by_body[frame.state.particles.source[particle]][scene_index(frame, particle)] = place;
  for (const auto& [body, places] : by_body) change_body(table_now(scene, frame, body), frame, body, places, precision);
  return scene;
}

}  // namespace wobble
