#include "lab/titles.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scene/words.h"
#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

// By the user, and not as a default that follows another key.
bool is_changed(const Table& old, const Table& now, std::string_view key) {
  const Value* was = old.find(key);
  const Value* is = now.find(key);
  return (old.gives(key) || now.gives(key)) && (was == nullptr || is == nullptr || *was != *is);
}

}  // namespace

std::string label_for(std::string_view key) {
  if (key == "youngs_modulus") return "Young's modulus";
  if (key == "poisson_ratio") return "Poisson's ratio";
  std::string label(key);
  std::ranges::replace_if(label, [](char letter) { return letter == '_' || letter == '.'; }, ' ');
  // A user's name can start with any letter. Short keys are symbols, and keep their case.
  if ((label.size() > 2 || label == "to" || label == "up") && label[0] >= 'a' && label[0] <= 'z')
    label[0] = static_cast<char>(label[0] - 'a' + 'A');
  return label;
}

std::string table_title(const Scene& scene, TableId id) {
  return repeats(id.section) ? scene[id].name() : label_for(name_of(id.section));
}

std::string choice_title(std::string_view option) {
  constexpr std::array<std::array<std::string_view, 2>, 6> own{{{"gauss_seidel", "Gauss–Seidel"},
                                                                {"neo_hookean", "Neo-Hookean"},
                                                                {"cpu", "Processor"},
                                                                {"gpu", "Graphics card"},
                                                                {"max_strain", "Largest strain"},
                                                                {"phase", "Phase portrait"}}};
  if (const IntegratorType* integrator = find_integrator(option)) return std::string(integrator->title);
  for (const auto& [key, title] : own) {
    if (key == option) return std::string(title);
  }
  return label_for(option);
}

std::string number_text(double value, int digits) {
  std::string text = fmt::format("{:.{}g}", value + 0.0, digits);
  if (std::abs(value) >= 1 && std::abs(value) < 1e7 && text.find('e') != std::string::npos)
    text = fmt::format("{:.0f}", value);
  return text;
}

std::string value_title(const Table& table, std::string_view key) {
  const Value* value = table.find(key);
  const Parameter& parameter = *table.parameter(key);
  if (value == nullptr) return "off";
  if (value->is_flag()) return value->flag() ? "on" : "off";
  if (parameter.kind == Kind::choice) return choice_title(value->text());
  std::string text = value->is_number() ? number_text(value->number(), 6) : abridged(plain_text(*value));
  if (value->is_text() || parameter.unit.empty()) return text;
  return fmt::format("{}{}{}", text, parameter.unit == "°" ? "" : " ", parameter.unit);
}

std::map<std::string, std::string> changes_between(const Scene& before, const Scene& after) {
  std::map<std::string, std::string> changes;
  for (const Section section : {Section::world, Section::solver, Section::body, Section::emitter, Section::collider,
                                Section::force, Section::tie, Section::joint}) {
    const auto name_of_table = [&](const Table& table) {
      return repeats(section) ? std::string_view(table.name()) : "";
    };
    std::map<std::string_view, const Table*> unmatched;
    for (const Table& table : before.all(section)) unmatched[name_of_table(table)] = &table;
    for (std::size_t index = 0; index < after.all(section).size(); ++index) {
      const Table& now = after.all(section)[index];
      const auto old = unmatched.extract(name_of_table(now));
      if (!old) changes[now.name()] = "Added " + abridged(now.name());
      if (!old || *old.mapped() == now) continue;
      for (const Parameter* parameter : now.parameters()) {
        if (const std::string key(parameter->key); is_changed(*old.mapped(), now, key))
          changes[after.path_of({{section, index}, key})] =
              (key == "integrator" ? "" : label_for(key) + " = ") + value_title(now, key);
      }
    }
    for (const auto& [name, table] : unmatched) changes[table->name()] = "Deleted " + abridged(name);
  }
  return changes;
}

std::string with_integrator_titles(std::string_view message) {
  const auto types = integrator_types();
  std::string result;
  for (bool quoted = false; !message.empty();) {
    const std::string_view word = message.substr(0, std::max<std::size_t>(message.find_first_of(" \",;."), 1));
    if (word.starts_with('"')) quoted = !quoted;
    const auto type = std::ranges::find(types, word, &IntegratorType::name);
    result += quoted || type == types.end() ? word : type->title;
    message.remove_prefix(word.size());
  }
  return result;
}

}  // namespace wobble
