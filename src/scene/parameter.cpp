#include "scene/parameter.h"

#include "scene/parameter_rows.h"
#include "scene/toml_reader.h"
#include "scene/words.h"

namespace wobble {
namespace {

std::vector<Parameter> describe(Section section) {
  Rows rows;
  switch (section) {
    case Section::body:
      describe_body(rows);
      break;
    case Section::emitter:
      describe_emitter(rows);
      break;
    case Section::collider:
      describe_collider(rows);
      break;
    case Section::force:
      describe_force(rows);
      break;
    default:
      describe_settings(section, rows);
  }
  for (Parameter& parameter : rows.list) {
    if (!parameter.fallback.empty()) parameter.default_value = parse_value(parameter.fallback);
    if (parameter.slider.low == parameter.slider.high) parameter.slider = parameter.allowed;
  }
  return std::move(rows.list);
}

}  // namespace

bool Parameter::applies_to(std::string_view type, std::string_view model) const {
  return types.empty() || lists_word(types, type) ||
         (!model.empty() && lists_word(types, std::string(type) + '/' + std::string(model)));
}

std::span<const Parameter> parameters_of(Section section) {
  static const auto table = [] {
    std::array<std::vector<Parameter>, section_names.size()> sections;
    for (std::size_t k = 0; k < sections.size(); ++k) sections[k] = describe(static_cast<Section>(k));
    return sections;
  }();
  return table[static_cast<std::size_t>(section)];
}

void describe_identity(Rows& add, std::string_view default_type, std::string_view types) {
  add("name", Kind::text, "", "Unique in the scene; used by --set and in traces. The default is the type.");
  add("type", Kind::choice, default_type, "What it is.").among(types).restarts();
}

void describe_contact(Rows& add) {
  using enum Kind;
  add("collides", flag, "true", "Meets other bodies and emitters. Colliders act either way.");
  add("self_collision", flag, "false", "Its own particles meet each other.");
  add("friction", number, "0.3", "Coulomb friction against other particles; the two sides are averaged.")
      .within(0, 100)
      .linear(0, 1.5);
  add("restitution", number, "0",
      "The share of the closing speed that a bounce off other particles keeps; the two sides are averaged.")
      .within(0, 1);
  add("tracer", flag, "false", "The particles move with the flow fields and feel no force.").restarts();
}

void describe_motion(Rows& add) {
  add("path", Kind::formulas, "", "A shift over time; of a body, it moves the pins.").in("m").among("t");
  add("turn", Kind::formulas, "", "Angles about x, y and z over time, taken in that order.").in("°").among("t");
  add("pivot", Kind::vector, "", "The point that it turns about. The default is its own centre.")
      .in("m")
      .linear(-5, 5)
      .rebuilds();
}

}  // namespace wobble
