#include "io/platform/places.h"
#include <dlfcn.h>
#include <array>
#include <cstdlib>
#include <stdexcept>

namespace wobble {
namespace {

// The shared library or the program that this code is in.
std::filesystem::path own_file() {
  static constexpr char landmark = 0;
  Dl_info module{};
  const bool in_library = dladdr(&landmark, &module) != 0 &&
                          std::filesystem::path(module.dli_fname).filename().string().starts_with("libwobble.");
  return in_library ? std::filesystem::canonical(module.dli_fname) : std::filesystem::read_symlink("/proc/self/exe");
}

}  // namespace

std::filesystem::path data_directory() {
  // Kept, since an upgrade may replace the file while it runs.
  static const std::filesystem::path found = [] {
    const std::filesystem::path folder = own_file().parent_path();
    for (const std::filesystem::path& prefix : {folder, folder.parent_path(), folder.parent_path().parent_path()}) {
      if (std::filesystem::is_directory(prefix / "share/wobble/scenes")) return prefix / "share/wobble";
    }
    throw std::runtime_error("the folder share/wobble, with the scenes and shaders, is not beside " + folder.string());
  }();
  return found;
}

std::filesystem::path user_directory(UserFolder folder) {
  constexpr std::array<std::array<const char*, 2>, 3> places{
      {{"XDG_CONFIG_HOME", ".config"}, {"XDG_CACHE_HOME", ".cache"}, {"XDG_STATE_HOME", ".local/state"}}};
  const auto [variable, usual] = places[static_cast<std::size_t>(folder)];
  if (const char* given = std::getenv(variable); given != nullptr && given[0] == '/')
    return std::filesystem::path(given) / "wobble";
  const char* home = std::getenv("HOME");
  if (home == nullptr || home[0] != '/') throw std::runtime_error("there is no home folder to keep settings in");
  return std::filesystem::path(home) / usual / "wobble";
}

std::filesystem::path pictures_directory() {
  const char* home = std::getenv("HOME");
  if (home == nullptr || home[0] != '/') throw std::runtime_error("there is no home folder to keep pictures in");
  const std::filesystem::path pictures = std::filesystem::path(home) / "Pictures";
  return std::filesystem::is_directory(pictures) ? pictures : pictures.parent_path();
}

std::filesystem::path font_file(Weight weight) {
  for (const char* folder : {"/usr/share/fonts/opentype/inter", "/usr/share/fonts/inter",
                             "/usr/share/fonts/rsms-inter-fonts", "/usr/share/fonts/OTF"}) {
    std::filesystem::path file =
        std::filesystem::path(folder) / (weight == Weight::bold ? "Inter-SemiBold.otf" : "Inter-Regular.otf");
    if (std::error_code ignored; std::filesystem::exists(file, ignored)) return file;
  }
  return {};
}

}  // namespace wobble
