// The names of tables, and the keys that refer to them.
#include <fmt/format.h>
#include <algorithm>
#include <set>
#include "scene/build_probes.h"
#include "scene/scene.h"
#include "scene/words.h"

namespace wobble {
namespace {

using Names = std::set<std::string, std::less<>>;

Names names_in(const Scene& scene, std::span<const Section> sections) {
  Names names;
  for (const Section section : sections) {
    for (const Table& table : scene.all(section)) {
      if (table.gives("name")) names.insert(table.name());
    }
  }
  return names;
}

// `number` is the next to try.
std::string first_unused(const Names& used, std::string_view stem, int& number) {
  std::string name(stem);
  while (used.contains(name)) name = fmt::format("{}{}", stem, number++);
  return name;
}

// A reference to "Flag" comes to mean "flag", if that is the only name like it.
void match_letter_case(Table& table, std::string_view key, const Names& names) {
  if (!table.gives(key)) return;
  const auto matched = [&](const Value& typed) -> Value {
    const auto alike = [word = lower_case(typed.text())](const std::string& name) { return lower_case(name) == word; };
    return names.contains(typed.text()) || std::ranges::count_if(names, alike) != 1
               ? typed
               : *std::ranges::find_if(names, alike);
  };
  const Value given = *table.find(key);
  std::vector<Value> items;
  if (given.is_list()) std::ranges::transform(given.items(), std::back_inserter(items), matched);
  table.replace(key, given.is_list() ? Value::list(std::move(items)) : matched(given));
}

constexpr std::array<std::pair<Section, std::string_view>, 4> name_references{
    {{Section::force, "acts_on"}, {Section::emitter, "parent"}, {Section::tie, "bodies"}, {Section::camera, "follow"}}};
constexpr std::array source_sections{Section::body, Section::emitter};

}  // namespace

std::optional<TableId> Scene::find(Section section, std::string_view name) const {
  const auto tables = all(section);
  const auto found =
      std::ranges::find_if(tables, [&](const Table& table) { return table.gives("name") && table.name() == name; });
  if (found == tables.end()) return std::nullopt;
  return TableId{section, static_cast<std::size_t>(found - tables.begin())};
}

std::size_t Scene::source_named(std::string_view name, const std::string& origin) const {
  if (const auto body = find(Section::body, name)) return body->index;
  if (const auto emitter = find(Section::emitter, name)) return all(Section::body).size() + emitter->index;
  const Names names = names_in(*this, source_sections);
  throw InputError(origin, fmt::format("no body or emitter is named \"{}\"{}", abridged(name),
                                       suggestion(name, std::vector<std::string_view>(names.begin(), names.end()))));
}

std::string Scene::unused_name(std::string_view stem) const {
  int number = 2;
  return first_unused(names_in(*this, repeating_sections), stem, number);
}

void Scene::settle_names() {
  Names taken = names_in(*this, repeating_sections);
  std::map<std::string, int> numbers;
  // Bodies and emitters share the trace's one column of names.
  std::set<std::pair<Section, std::string>> used;
  for (const Section section : repeating_sections) {
    for (Table& table : tables_[static_cast<std::size_t>(section)]) {
      if (!table.gives("name"))
        table.set("name", *taken
                               .insert(first_unused(taken, table.type(),
                                                    numbers.try_emplace(std::string(table.type()), 2).first->second))
                               .first);
      if (table.name().empty()) table.fail("name", "it is empty");
      if (!used.emplace(section == Section::emitter ? Section::body : section, table.name()).second)
        table.fail("name", fmt::format("\"{}\" is used twice", abridged(table.name())));
    }
  }
  const Names sources = names_in(*this, source_sections);
  for (const auto& [section, key] : name_references) {
    for (Table& table : tables_[static_cast<std::size_t>(section)]) match_letter_case(table, key, sources);
  }
  const Names probed = names_in(*this, probed_sections);
  for (Table& table : tables_[static_cast<std::size_t>(Section::probe)]) {
    for (const std::string_view key : {"target", "other"}) match_letter_case(table, key, probed);
  }
  const Names joinable = names_in(*this, std::array{Section::body, Section::collider});
  for (Table& table : tables_[static_cast<std::size_t>(Section::joint)]) match_letter_case(table, "bodies", joinable);
}

}  // namespace wobble
