#include "io/recovery.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "io/input_file.h"
#include "io/output_file.h"
#include "io/platform/places.h"
#include "io/platform/system.h"
#include "io/save_scene.h"
#include "io/scene_files.h"
#include "io/scene_paths.h"

namespace wobble {

namespace fs = std::filesystem;

// Each window has a folder, named by when it began, with the scene and the path of the file that it stands for.
std::optional<Scene> Recovery::adopt(const std::optional<fs::path>& file) {
  std::vector<fs::path> folders;
  try {
    for (const fs::directory_entry& entry : fs::directory_iterator(user_directory(UserFolder::state) / "unsaved"))
      folders.push_back(entry.path());
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  std::ranges::sort(folders, std::greater());
  for (const fs::path& folder : folders) {
    try {
      const fs::path original = read_file(folder / "original", 1U << 16U);
      if ((file && fs::weakly_canonical(*file) != fs::weakly_canonical(original)) || !lock_.emplace(folder).held())
        continue;
      Scene scene = load_scene((folder / "scene.toml").string());
      // The copies of models here go with the folder.
      std::erase_if(scene.found_at,
                    [&](const auto& entry) { return fs::equivalent(entry.second.parent_path(), folder); });
      scene = as_if_saved_in(std::move(scene), original);
      folder_ = folder;
      return scene;
    } catch (const std::runtime_error&) {
      continue;  // It stays on disk, for the user to mend.
    }
  }
  lock_.reset();
  return std::nullopt;
}

void Recovery::keep(const Scene& scene, const fs::path& file) {
  if (folder_.empty()) {
    const fs::path folder =
        user_directory(UserFolder::state) / "unsaved" /
        fmt::format("{}-{}", std::chrono::system_clock::now().time_since_epoch().count(), process_id());
    fs::create_directories(folder);
    lock_.emplace(folder);
    folder_ = folder;
  }
  save_scene(scene, folder_ / "scene.toml");
  write_file(folder_ / "original", file.string());
}

void Recovery::discard() {
  std::error_code ignored;
  if (!folder_.empty()) fs::remove_all(folder_, ignored);
  folder_.clear();
  lock_.reset();
}

}  // namespace wobble
