#include "lab/variation.h"

#include "scene/words.h"

namespace wobble {
namespace {

std::vector<std::string_view> split_values(std::string_view text) {
  std::vector<std::string_view> parts;
  int depth = 0;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    const char letter = at < text.size() ? text[at] : ',';
    if (letter == '"' && (at == 0 || text[at - 1] != '\\')) quoted = !quoted;
    if (at < text.size() && quoted) continue;
    if (letter == '[' || letter == '{' || letter == '(') ++depth;
    if (letter == ']' || letter == '}' || letter == ')') --depth;
    if (letter != ',' || (depth > 0 && at < text.size())) continue;
    while (start < at && text[start] == ' ') ++start;
    parts.push_back(text.substr(start, at - start));
    start = at + 1;
  }
  return parts;
}

}  // namespace

Variation parse_variation(const Scene& scene, std::string_view text) {
  const std::string origin = "--vary " + abridged(text);
  const std::size_t sign = text.find('=');
  if (sign == std::string_view::npos) throw InputError(origin, "expected PATH=A,B,C, as in solver.integrator=xpbd,rk4");
  const KeyPath key = scene.resolve(text.substr(0, sign), origin);
  Variation variation{scene.path_of(key)};
  for (const std::string_view part : split_values(text.substr(sign + 1))) {
    variation.values.push_back(scene.typed_value(key, part));
    Table(scene[key.table]).set(key.key, variation.values.back(), origin);
  }
  return variation;
}

Variation variation_in(const Scene& scene) {
  const Table& table = scene[Section::compare];
  if (!table.gives("vary")) return {};
  const auto values = table.items("values");
  if (values.size() < 2 || values.size() > most_panes) table.fail("values", "list from two to four");
  Variation variation{table.text("vary"), {values.begin(), values.end()}};
  try {
    variation.path = scene.path_of(scene.resolve(variation.path, ""));
    for (std::size_t index = 0; index < values.size(); ++index) varied(scene, variation, index);
  } catch (const InputError& error) {
    table.fail("vary", error.what());
  }
  return variation;
}

Scene varied(Scene scene, const Variation& variation, std::size_t index) {
  if (variation.path.empty()) return scene;
  const KeyPath key = scene.resolve(variation.path, "");
  scene[key.table].set(key.key, variation.values[index]);
  return scene;
}

}  // namespace wobble
