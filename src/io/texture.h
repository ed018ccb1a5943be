// The pictures that models and cloth wear.
#pragma once

#include <functional>
#include <map>

#include "scene/meshes/polygon_soup.h"

namespace wobble {

inline constexpr int largest_texture_side = 8192;                 // pixels
inline constexpr std::size_t largest_texture_file = 128U << 20U;  // bytes
inline constexpr std::size_t most_texture_pixels = 256U << 20U;   // of all that one model uses

// From a PNG, JPEG, BMP or TGA file. The last two become PNG. Throws InputError.
std::shared_ptr<const Texture> texture_from(std::string bytes, const std::string& label);

// Four bytes a pixel, top row first. Empty if the file is damaged.
std::vector<std::uint8_t> pixels_of(const Texture& texture);

// Loads the textures of one model, each once. One that fails is left out with a warning, since the shape is still of
// use.
class TextureLoader {
 public:
  explicit TextureLoader(PolygonSoup& soup) : soup_(soup) {}

  std::shared_ptr<const Texture> load(const std::string& label, const std::function<std::string()>& read);
  std::shared_ptr<const Texture> load_file(const std::filesystem::path& path);
  void leave_out(const std::string& cause) { soup_.warnings.push_back(cause + "; that texture is left out"); }

 private:
  PolygonSoup& soup_;
  std::map<std::string, std::shared_ptr<const Texture>> known_;
  std::size_t pixels_ = 0;
};

}  // namespace wobble
