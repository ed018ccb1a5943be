#include "io/texture.h"

#include <fmt/format.h>
#include <stb_image.h>

#include <glm/common.hpp>

#include "io/input_file.h"
#include "io/picture.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

const stbi_uc* data_of(const Texture& texture) { return reinterpret_cast<const stbi_uc*>(texture.bytes.data()); }

bool is_jpeg(std::string_view bytes) { return bytes.starts_with("\xff\xd8\xff"); }

// TGA has no signature, but its second byte is 0 or 1, which that of no other format of stb_image's is.
bool is_bitmap(std::string_view bytes) {
  return bytes.starts_with("BM") || (bytes.size() > 18 && (bytes[1] == 0 || bytes[1] == 1));
}

}  // namespace

std::shared_ptr<const Texture> texture_from(std::string bytes, const std::string& label) {
  if (bytes.size() > largest_texture_file)
    throw InputError(label, fmt::format("a texture's file is limited to {} MB", largest_texture_file >> 20U));
  Texture texture{std::move(bytes)};
  const bool portable = texture.is_png() || is_jpeg(texture.bytes);
  if (!(portable || is_bitmap(texture.bytes)) ||
      stbi_info_from_memory(data_of(texture), static_cast<int>(texture.bytes.size()), &texture.size.x, &texture.size.y,
                            nullptr) == 0)
    throw InputError(label, "it is not a PNG, JPEG, BMP or TGA picture");
  texture.size = glm::abs(texture.size);  // A BMP's height has a sign.
  if (std::max(texture.size.x, texture.size.y) > largest_texture_side || std::min(texture.size.x, texture.size.y) < 1) {
    throw InputError(label, fmt::format("it is {} by {} pixels, and a texture is limited to {} a side", texture.size.x,
                                        texture.size.y, largest_texture_side));
  }
  if (!portable) {
    const std::vector<std::uint8_t> pixels = pixels_of(texture);
    if (pixels.empty()) throw InputError(label, "the picture is damaged");
    texture.bytes = encode_png(texture.size.x, texture.size.y, pixels);
  }
  return std::make_shared<const Texture>(std::move(texture));
}

std::vector<std::uint8_t> pixels_of(const Texture& texture) {
  glm::ivec2 size(0);
  const std::unique_ptr<stbi_uc, void (*)(void*)> pixels(
      stbi_load_from_memory(data_of(texture), static_cast<int>(texture.bytes.size()), &size.x, &size.y, nullptr, 4),
      stbi_image_free);
  if (!pixels || size != texture.size) return {};
  return {pixels.get(), pixels.get() + std::ptrdiff_t{4} * size.x * size.y};
}

std::shared_ptr<const Texture> TextureLoader::load(const std::string& label, const std::function<std::string()>& read) {
  const auto [known, fresh] = known_.try_emplace(label);
  if (!fresh) return known->second;
  try {
    if (pixels_ < most_texture_pixels) known->second = texture_from(read(), label);
    if (known->second) pixels_ += static_cast<std::size_t>(known->second->size.x) * known->second->size.y;
    if (!known->second || pixels_ > most_texture_pixels)
      throw InputError(label, fmt::format("a model's textures are limited to {} pixels in all", most_texture_pixels));
  } catch (const InputError& error) {
    known->second = nullptr;
    leave_out(error.what());
  }
  return known->second;
}

std::shared_ptr<const Texture> TextureLoader::load_file(const std::filesystem::path& path) {
  return load(path.string(), [&] {
    soup_.companions.push_back(std::filesystem::absolute(path));
    return read_file(path, largest_texture_file);
  });
}

}  // namespace wobble
