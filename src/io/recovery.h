// Unsaved edits, kept in the user's state folder so that they outlive a killed process.
#pragma once

#include "io/platform/system.h"
#include "scene/scene.h"

namespace wobble {

class Recovery {
 public:
  Recovery() = default;
  Recovery(const Recovery&) = delete;
  Recovery& operator=(const Recovery&) = delete;
  ~Recovery() = default;

  // Takes over the newest edits that no running window owns: those of `file` if that is given, and else any.
  // The scene's `file` is the one that they were made to.
  std::optional<Scene> adopt(const std::optional<std::filesystem::path>& file);

  // Throws std::runtime_error.
  void keep(const Scene& scene, const std::filesystem::path& file);
  void discard();

 private:
  std::filesystem::path folder_;
  std::optional<FolderLock> lock_;
};

}  // namespace wobble
