#include "scene/comments.h"

#include <algorithm>

#include "scene/toml_reader.h"
#include "scene/toml_scanner.h"
#include "scene/words.h"

namespace wobble {
namespace {

// The first word of a key or a header.
std::string first_word(std::string_view code) {
  const std::size_t begin = std::min(code.find_first_not_of(" \t[\"'"), code.size());
  return lower_case(code.substr(begin, code.find_first_of(" \t.=]\"'", begin) - begin));
}

}  // namespace

std::string Comments::place_of(const Table& table) {
  return std::string(name_of(table.section())) + (repeats(table.section()) ? '.' + table.name() : "");
}

Comments::Comments(std::string_view text) {
  if (text.find('#') == std::string_view::npos) return;
  Scene scene;
  try {
    scene = parse_scene(text, "");
  } catch (const InputError&) {
    scene = Scene();  // Then no table is known by name, and their comments go to the end.
  }
  std::map<std::string, std::size_t> seen;
  std::string place;
  std::string key;
  std::size_t waiting = 0;  // Comments from here on stand above the next statement.
  for (const TomlLine& line : scan_toml(text)) {
    const std::size_t start = line.code.find_first_not_of(" \t\r");
    if (!line.continues && start != std::string_view::npos) {
      const bool header = line.code[start] == '[';
      key = header ? "" : first_word(line.code);
      if (header && line.code.find('.') == std::string_view::npos) {
        place = first_word(line.code);
        const TableId id{static_cast<Section>(std::ranges::find(section_names, place) - section_names.begin()),
                         seen[place]++};
        if (std::ranges::count(section_names, place) > 0 && scene.has(id)) place = place_of(scene[id]);
      }
      for (; waiting < comments_.size(); ++waiting) comments_[waiting] = {place, key, comments_[waiting].text};
    }
    if (line.comment.empty()) continue;
    const bool attached = line.continues || start != std::string_view::npos;
    comments_.push_back({attached ? place : "end", key, std::string(line.comment), attached && !line.continues});
    if (attached) waiting = comments_.size();
  }
}

std::string Comments::around(const std::string& place, const std::string& key, const std::string& line) {
  std::string above;
  std::string after;
  std::erase_if(comments_, [&](const Comment& comment) {
    if (comment.place != place || comment.key != key) return false;
    comment.trailing&& after.empty() ? after = "  " + comment.text : above += comment.text + '\n';
    return true;
  });
  return above + line + after + '\n';
}

std::string Comments::leftovers() const {
  std::string text;
  for (const Comment& comment : comments_) text += (text.empty() ? "\n" : "") + comment.text + '\n';
  return text;
}

}  // namespace wobble
