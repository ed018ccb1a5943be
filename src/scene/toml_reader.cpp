#include "scene/toml_reader.h"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <set>

#include "scene/words.h"

namespace wobble {
namespace {

std::string origin_of(const toml::source_region& place, const std::string& label) {
  return fmt::format("{}:{}", label, place.begin.line);
}

Value value_of(const toml::node& node, const std::string& label) {
  if (const auto* flag = node.as_boolean()) return flag->get();
  if (const auto* whole = node.as_integer()) return static_cast<double>(whole->get());
  if (const auto* number = node.as_floating_point()) return number->get();
  if (const auto* text = node.as_string()) return text->get();
  std::vector<Value> items;
  if (const auto* list = node.as_array()) {
    items.reserve(list->size());
    for (const toml::node& item : *list) items.push_back(value_of(item, label));
    return Value::list(std::move(items));
  }
  const auto* record = node.as_table();
  if (record == nullptr) throw InputError(origin_of(node.source(), label), "no key takes a date or a time");
  std::vector<std::string> keys;
  for (const auto& [key, item] : *record) {
    keys.push_back(lower_case(key.str()));
    items.push_back(value_of(item, label));
  }
  return Value::record(std::move(keys), std::move(items));
}

struct Given {
  std::string key;
  const toml::node* node;
};

void flatten(const std::string& key, const toml::node& node, std::vector<Given>& given) {
  const toml::table* inner = node.as_table();
  if (inner == nullptr || inner->empty()) return given.push_back({key, &node});
  for (const auto& [name, item] : *inner) flatten((key.empty() ? "" : key + '.') + lower_case(name.str()), item, given);
}

void fill(Table& table, std::vector<Given> given, const std::string& label) {
  // These decide what the other keys mean. The rest go in file order, so that the first mistake is the one reported.
  const auto rank = [](const Given& entry) {
    const bool first = entry.key == "type" || entry.key == "version";
    return std::tuple(!first, entry.key != "model", entry.node->source().begin.line);
  };
  std::ranges::stable_sort(given, {}, rank);
  std::set<std::string> seen;
  for (const auto& [key, node] : given) {
    if (node->is_table()) continue;  // An empty one says nothing.
    const std::string origin = origin_of(node->source(), label);
    if (!seen.insert(key).second)
      throw InputError(origin, fmt::format("{}: it is given twice, in different letter case", abridged(key)));
    table.set(key, value_of(*node, label), origin);
    if (key == "version" && table.number(key) > scene_version) {
      table.fail(key, fmt::format("this file is newer than the program, which reads up to version {}", scene_version));
    }
  }
}

Table read_table(Section section, const toml::node& node, const std::string& label) {
  Table table(section, origin_of(node.source(), label));
  std::vector<Given> given;
  flatten("", node, given);
  fill(table, std::move(given), label);
  return table;
}

void read_section(Scene& scene, Section section, const toml::node& node, const std::string& label) {
  const std::string origin = origin_of(node.source(), label);
  const std::string_view name = name_of(section);
  if (!repeats(section)) {
    if (!node.is_table())
      throw InputError(origin, fmt::format("a scene has one {0}; write [{0}], with single brackets", name));
    if (scene[section] != Table(section))
      throw InputError(origin, fmt::format("[{}] is given twice, in different letter case", name));
    scene[section] = read_table(section, node, label);
    return;
  }
  const toml::array* tables = node.as_array();
  if (tables == nullptr || !(tables->empty() || tables->is_array_of_tables())) {
    throw InputError(origin, fmt::format("write [[{0}]], with double brackets, before each {0}", name));
  }
  for (const toml::node& table : *tables) scene.add(read_table(section, table, label));
}

}  // namespace

Scene parse_scene(std::string_view text, const std::string& label) {
  toml::table root;
  try {
    root = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InputError(origin_of(error.source(), label), std::string(error.description()));
  }

  Scene scene;
  std::vector<Given> top;
  std::vector<std::pair<Section, const toml::node*>> sections;
  for (const auto& [key, node] : root) {
    const std::string name = lower_case(key.str());
    const auto* const known = std::find(section_names.begin() + 1, section_names.end(), name);
    if (known != section_names.end()) {
      sections.emplace_back(static_cast<Section>(known - section_names.begin()), &node);
    } else if (node.is_table() || node.is_array_of_tables()) {
      throw InputError(origin_of(node.source(), label),
                       fmt::format("unknown table \"{}\"{}", abridged(name), suggestion(name, section_names)));
    } else {
      top.push_back({name, &node});
    }
  }
  fill(scene[Section::top], std::move(top), label);
  std::ranges::sort(sections, {}, [](const auto& section) { return section.second->source().begin.line; });
  for (const auto& [section, node] : sections) read_section(scene, section, *node, label);
  scene.settle_names();
  return scene;
}

std::optional<Value> parse_value(std::string_view text) {
  try {
    const toml::table root = toml::parse("value = " + std::string(text));
    if (root.size() == 1) return value_of(*root.get("value"), "");
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace wobble
