#include "scene/parameter.h"

#include "scene/parameter_rows.h"
#include "scene/toml_reader.h"
#include "scene/words.h"

namespace wobble {
namespace {

std::vector<Parameter> describe(Section section) {
  ParameterRows rows;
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
    case Section::joint:
      describe_joint(rows);
      break;
    case Section::probe:
      describe_probe(rows);
      break;
    case Section::step:
      describe_step(rows);
      break;
    case Section::tie:
      describe_tie(rows);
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

bool Parameter::applies_to(std::string_view type, std::string_view model, std::string_view form) const {
  const auto lists = [&](std::string_view variant) {
    return lists_word(types, std::string(type) + '/' + std::string(variant));
  };
  return types.empty() || lists_word(types, type) ||
         ((form == "liquid" || form == "spray") && lists_word(types, form)) ||
         (types.find('/') != std::string_view::npos && (lists(model) || lists(form)));
}

std::span<const Parameter> parameters_of(Section section) {
  static const auto table = [] {
    std::array<std::vector<Parameter>, section_names.size()> sections;
    for (std::size_t k = 0; k < sections.size(); ++k) sections[k] = describe(static_cast<Section>(k));
    return sections;
  }();
  return table[static_cast<std::size_t>(section)];
}

void describe_identity(ParameterRows& add, std::string_view default_type, std::string_view types) {
  add("name", Kind::text, "", "Unique in the scene; used by --set and in traces. The default is the type.");
  add("type", Kind::choice, default_type, "What it is.").among(types).restarts();
}

void describe_contact(ParameterRows& add, std::string_view solid, std::string_view soft) {
  using enum Kind;
  add("collides", flag, "true", "Meets other bodies and emitters. Colliders act either way.").of(solid);
  add("self_collision", flag, "false",
      "Its own particles meet each other. A jelly never passes through itself either way.")
      .of(soft);
  add("friction", number, "0.3", "Coulomb friction against other particles; the two sides are averaged.")
      .of(solid)
      .within(0, 100)
      .linear(0, 1.5);
  add("restitution", number, "0",
      "The share of the closing speed that a bounce off other particles keeps; the two sides are averaged.")
      .of(solid)
      .within(0, 1);
  add("tracer", flag, "false", "The particles move with the flow fields and feel no force.").of(soft).restarts();
}

void describe_mesh(ParameterRows& add, std::string_view types) {
  using enum Kind;
  add("up", choice, R"("y")", "The mesh's own upward axis.").of(types).among("y z x").restarts();
  add("scale", number, "1", "Metres in one of the mesh's units.")
      .of(types)
      .within(1e-9, 1e9)
      .log(0.001, 100)
      .restarts();
  add("fit", number, "", "Instead of the scale: the length of its longest side.")
      .of(types)
      .in("m")
      .within(1e-4, 1e6)
      .log(0.05, 10)
      .restarts();
  add("center", vector, "", "Where the middle of its bounds goes. The default is where the file has it.")
      .of(types)
      .in("m")
      .linear(-5, 5)
      .restarts();
  add("rotation", vector, "[0, 0, 0]", "About x, y and z through its middle, in that order.")
      .of(types)
      .in("°")
      .linear(-180, 180)
      .restarts();
}

void describe_motion(ParameterRows& add, std::string_view types) {
  add("path", Kind::expressions, "", "A shift over time; of a body, it moves the pins.").of(types).in("m").among("t");
  add("turn", Kind::expressions, "", "Angles about x, y and z over time, taken in that order.")
      .of(types)
      .in("°")
      .among("t");
  add("pivot", Kind::vector, "", "The point that it turns about. The default is its own centre.")
      .of(types)
      .in("m")
      .linear(-5, 5)
      .rebuilds();
}

}  // namespace wobble
