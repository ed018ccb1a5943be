#include "app/thumbnails.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "app/window.h"
#include "io/input_file.h"
#include "io/platform/places.h"

namespace wobble {

Thumbnails::Thumbnails(const std::vector<SceneEntry>& entries)
    : thread_([this, entries](const std::stop_token& stop) { expose(stop, entries); }) {}

void Thumbnails::expose(const std::stop_token& stop, const std::vector<SceneEntry>& entries) {
  RunStepper stepper(1);
  for (const SceneEntry& entry : entries) {
    try {
      const Scene scene = load_built_in(entry.name);
      const std::size_t version = std::hash<std::string>()(read_file(scene.file, largest_scene_file));
      Exposure exposure{entry.name,
                        user_directory(UserFolder::cache) / fmt::format("{}-{:016x}.png", entry.name, version)};
      if (std::optional<Picture> cached = read_png(exposure.cache_file)) {
        exposure.content = std::move(*cached);
      } else {
        RunSet runs = stepper.start(scene, variation_in(scene), false);
        const double ticks = scene[Section::look].number("poster_time") * scene[Section::solver].number("frame_rate");
        while (static_cast<double>(runs.tick) < ticks && !runs.stopped() && !stop.stop_requested())
          runs = stepper.step(runs);
        exposure.content = runs;
      }
      if (stop.stop_requested()) return;
      const std::scoped_lock lock(mutex_);
      ready_.push_back(std::move(exposure));
      Window::wake();
    } catch (const std::runtime_error& error) {
      spdlog::warn("no thumbnail for {}: {}", entry.name, error.what());
    }
  }
}

void Thumbnails::develop(Composer& composer) {
  for (bool drawn = false; !drawn;) {
    std::unique_lock lock(mutex_);
    if (ready_.empty()) return;
    Exposure exposure = std::move(ready_.front());
    ready_.erase(ready_.begin());
    lock.unlock();
    if (const RunSet* runs = std::get_if<RunSet>(&exposure.content)) {
      const PictureTarget target(thumbnail_size);
      const ViewOptions view = view_of(*runs->panes[0]->setup);
      composer.draw(*runs, view, target.framebuffer(), {.size = thumbnail_size});
      exposure.content = read_picture(target.framebuffer(), {.size = thumbnail_size});
      drawn = true;
      try {
        std::filesystem::create_directories(exposure.cache_file.parent_path());
        write_png(exposure.cache_file, std::get<Picture>(exposure.content));
      } catch (const std::runtime_error& error) {
        spdlog::debug("the thumbnail is not cached: {}", error.what());
      }
    }
    const Picture& picture = std::get<Picture>(exposure.content);
    textures_.insert_or_assign(exposure.name, gl::make_texture({picture.width, picture.height}, GL_RGB8, GL_RGB,
                                                               GL_UNSIGNED_BYTE, picture.pixels.data()));
  }
  Window::wake();
}

GLuint Thumbnails::texture_of(const std::string& name) const {
  const auto found = textures_.find(name);
  return found == textures_.end() ? 0 : found->second.name();
}

}  // namespace wobble
