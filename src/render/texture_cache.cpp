#include "render/texture_cache.h"

#include "io/texture.h"

namespace wobble {
namespace {

gl::Texture upload_texture(const Texture& texture) {
  std::vector<std::uint8_t> pixels = pixels_of(texture);
  glm::ivec2 size = texture.size;
  if (pixels.empty()) pixels.assign(4, 255), size = {1, 1};
  GLint largest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
  // One that is too large for the driver keeps only every few pixels.
  if (const int step = (std::max(size.x, size.y) + largest - 1) / largest; step > 1) {
    const glm::ivec2 small = (size + step - 1) / step;
    for (std::size_t k = 0; k < std::size_t{4} * small.x * small.y; ++k)
      pixels[k] = pixels[4 * (k / 4 / small.x * size.x + k / 4 % small.x) * step + k % 4];
    size = small;
  }
  gl::Texture result = gl::make_texture(size, GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  return result;
}

}  // namespace

void TextureCache::bind(const SurfaceMaterial& material) {
  glActiveTexture(GL_TEXTURE1);
  auto held = textures_.find(material.maps[0].texture);
  if (held == textures_.end())
    held = textures_.emplace(material.maps[0].texture, upload_texture(*material.maps[0].texture)).first;
  glBindTexture(GL_TEXTURE_2D, held->second.name());
  constexpr std::array<GLint, 3> modes{GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT};
  const auto [along_u, along_v] = material.maps[0].wrap;
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, modes[static_cast<std::size_t>(along_u)]);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, modes[static_cast<std::size_t>(along_v)]);
  glActiveTexture(GL_TEXTURE0);
}

void TextureCache::prune() {
  std::erase_if(textures_, [](const auto& entry) { return entry.first.expired(); });
}

}  // namespace wobble
