// What the window remembers between runs, in the user's config folder.
#pragma once

#include <string>
#include <vector>

namespace wobble {

struct Settings {
  std::string quality = "auto";  // or "fast" or "fine"
  std::vector<std::string> recent;

  // A missing or broken file gives the defaults.
  static Settings load();
  // Throws std::runtime_error.
  void save() const;

  void note_recent(const std::string& path);
};

}  // namespace wobble
