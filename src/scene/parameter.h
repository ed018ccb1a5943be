// The one description of every key. It drives the parser, the writer, --set, the sliders and the reference page.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "scene/value.h"

namespace wobble {

inline constexpr int scene_version = 1;

enum class Section : std::uint8_t {
  top,
  world,
  solver,
  camera,
  look,
  compare,
  body,
  emitter,
  collider,
  force,
  tie,
  joint,
  probe,
  step
};

inline constexpr std::array<std::string_view, 14> section_names{"",        "world", "solver",  "camera",   "look",
                                                                "compare", "body",  "emitter", "collider", "force",
                                                                "tie",     "joint", "probe",   "step"};
inline constexpr std::array repeating_sections{Section::body, Section::emitter, Section::collider, Section::force,
                                               Section::tie,  Section::joint,   Section::probe,    Section::step};

constexpr std::string_view name_of(Section section) { return section_names[static_cast<std::size_t>(section)]; }

// Whether a scene can have many of them, written [[like this]].
constexpr bool repeats(Section section) { return section >= Section::body; }

enum class Kind : std::uint8_t {
  flag,
  number,
  whole,  // 5.0 counts
  whole_or_auto,
  whole_or_text,
  text,
  choice,
  colour,
  vector,  // [x, y, z]
  two_numbers,
  two_wholes,
  three_wholes,
  numbers,  // a list of any length
  vectors,
  pairs,  // [[i, j], ...]
  names,
  values,  // a list of anything
  pins,
  formula,
  expressions,  // three of them
};

// What changing a value does to a running scene.
enum class Effect : std::uint8_t {
  live,     // Nothing but the value changes.
  rebuild,  // The topology is built again, and the motion goes on.
  restart,  // That body or emitter starts again.
};

struct Interval {
  double low = 0;
  double high = 0;
};

struct Parameter {
  std::string_view key;
  Kind kind = Kind::number;
  std::string_view fallback;  // In TOML. Empty if the key is optional and has no one default.
  std::string_view help;
  std::string_view types;  // Where it applies: types, each perhaps with a model or a form, as in "rope/rod cloth/mesh".
  std::string_view unit;
  std::string words;  // A choice's options, or a formula's variables.
  Interval allowed{-1e6, 1e6};
  Interval slider;  // Empty means all that is allowed.
  bool logarithmic = false;
  Effect effect = Effect::live;
  std::optional<Value> default_value;

  Parameter& of(std::string_view where) { return types = where, *this; }
  Parameter& in(std::string_view symbol) { return unit = symbol, *this; }
  Parameter& among(std::string_view options) { return words = options, *this; }
  Parameter& within(double low, double high) { return allowed = {low, high}, *this; }
  Parameter& linear(double low, double high) { return slider = {low, high}, *this; }
  Parameter& log(double low, double high) { return logarithmic = true, linear(low, high); }
  Parameter& rebuilds() { return effect = Effect::rebuild, *this; }
  Parameter& restarts() { return effect = Effect::restart, *this; }

  // A body's form is "mesh" if it has one, and else "grid". That of a liquid is "liquid", and that of any other emitter
  // "spray". Those two may stand without a type.
  bool applies_to(std::string_view type, std::string_view model, std::string_view form) const;
};

// A key may have several rows, for different types. The first that applies counts.
std::span<const Parameter> parameters_of(Section section);

// The value in its standard form. Throws std::invalid_argument, with the cause, if the key cannot take it.
Value checked(const Parameter& parameter, const Value& value);

}  // namespace wobble
