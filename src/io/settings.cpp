#include "io/settings.h"

#include <sstream>

#include "io/input_file.h"
#include "io/output_file.h"
#include "io/platform/places.h"
#include "scene/toml_reader.h"
#include "scene/words.h"

namespace wobble {
namespace {

constexpr std::size_t most_recent = 8;

std::filesystem::path settings_file() { return user_directory(UserFolder::config) / "settings.toml"; }

}  // namespace

Settings Settings::load() {
  Settings settings;
  std::optional<Value> keys;
  try {
    keys = parse_document(decode_text(read_file(settings_file(), 1U << 20U), ""));
  } catch (const std::runtime_error&) {
    return settings;
  }
  if (const Value* quality = keys->find("quality"); quality != nullptr && quality->is_text())
    settings.quality = lower_case(quality->text());
  if (const Value* recent = keys->find("recent"); recent != nullptr && recent->is_list()) {
    for (const Value& path : recent->items()) {
      if (path.is_text() && settings.recent.size() < most_recent) settings.recent.push_back(path.text());
    }
  }
  return settings;
}

void Settings::save() const {
  std::filesystem::create_directories(settings_file().parent_path());
  write_file(settings_file(), "quality = " + Value(quality).to_toml() + "\nrecent = " +
                                  Value::list(std::vector<Value>(recent.begin(), recent.end())).to_toml() + '\n');
}

void Settings::note_recent(const std::string& path) {
  if (!is_utf8(path)) return;
  std::erase(recent, path);
  recent.insert(recent.begin(), path);
  if (recent.size() > most_recent) recent.pop_back();
}

}  // namespace wobble
