#include "app/thumbnails.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "app/window.h"
#include "io/input_file.h"
#include "io/platform/places.h"

namespace wobble {

bool is_at_poster_time(const RunSet& runs) {
  const Scene& scene = *runs.scene;
  return runs.stopped() || static_cast<double>(runs.tick) >=
                               scene[Section::look].number("poster_time") * scene[Section::solver].number("frame_rate");
}

Picture draw_thumbnail(Composer& composer, const RunSet& runs) {
  const PictureTarget target(thumbnail_size);
  composer.draw(runs, view_of(*runs.panes[0]->setup), target.framebuffer(), {.size = thumbnail_size});
  return read_picture(target.framebuffer(), {.size = thumbnail_size});
}

Thumbnails::Exposure Thumbnails::begin_exposure(const std::string& name) {
  if (std::optional<Picture> bundled = load_picture(data_directory() / "thumbnails" / (name + ".jpg")))
    return {.name = name, .content = std::move(*bundled)};
  const std::size_t version = std::hash<std::string>()(read_file(built_in_path(name), largest_scene_file));
  const std::filesystem::path file = user_directory(UserFolder::cache) / fmt::format("{}-{:016x}.png", name, version);
  if (std::optional<Picture> cached = load_picture(file)) return {name, file, std::move(*cached)};
  const Scene scene = load_built_in(name);
  return {name, file, stepper_.start(scene, variation_in(scene), false)};
}

Job::Progress Thumbnails::expose() {
  if (waiting_.empty()) return {1, ""};
  try {
    if (!exposure_) exposure_ = begin_exposure(waiting_.front().name);
    if (RunSet* runs = std::get_if<RunSet>(&exposure_->content); runs != nullptr && !is_at_poster_time(*runs)) {
      *runs = stepper_.step(*runs);
      return {};
    }
    const std::scoped_lock lock(mutex_);
    ready_.push_back(std::move(*exposure_));
    Window::wake();
  } catch (const std::runtime_error& error) {
    spdlog::warn(fmt::format("no thumbnail for {}: {}", waiting_.front().name, error.what()));
  }
  exposure_.reset();
  waiting_.pop_front();
  return {};
}

void Thumbnails::develop(Composer& composer) {
  job_.poll();
  for (bool drawn = false; !drawn;) {
    std::unique_lock lock(mutex_);
    if (ready_.empty()) return;
    Exposure exposure = std::move(ready_.front());
    ready_.erase(ready_.begin());
    lock.unlock();
    if (const RunSet* runs = std::get_if<RunSet>(&exposure.content)) {
      exposure.content = draw_thumbnail(composer, *runs);
      drawn = true;
      try {
        std::filesystem::create_directories(exposure.cache_file.parent_path());
        write_png(exposure.cache_file, std::get<Picture>(exposure.content));
      } catch (const std::runtime_error& error) {
        spdlog::debug(fmt::format("the thumbnail is not cached: {}", error.what()));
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
