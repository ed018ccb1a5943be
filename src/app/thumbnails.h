// Small pictures of the built-in scenes. A thread simulates each one; drawing needs the window's context.
#pragma once

#include <mutex>
#include <thread>

#include "io/scene_files.h"
#include "render/composer.h"

namespace wobble {

inline constexpr glm::ivec2 thumbnail_size{368, 230};

class Thumbnails {
 public:
  explicit Thumbnails(const std::vector<SceneEntry>& entries);

  // Draws at most one that has become ready, and keeps it in the user's cache for next time.
  void develop(Composer& composer);

  // 0 until it is ready.
  GLuint texture_of(const std::string& name) const;

 private:
  struct Exposure {
    std::string name;
    std::filesystem::path cache_file;
    std::variant<Picture, RunSet> content;
  };

  void expose(const std::stop_token& stop, const std::vector<SceneEntry>& entries);

  std::map<std::string, gl::Texture> textures_;
  std::mutex mutex_;
  std::vector<Exposure> ready_;
  std::jthread thread_;
};

}  // namespace wobble
