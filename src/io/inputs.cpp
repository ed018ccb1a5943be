#include "io/inputs.h"

#include <fmt/format.h>

#include <set>

#include "io/meshes/mesh_file.h"
#include "scene/words.h"

namespace wobble {

namespace fs = std::filesystem;

void refuse_to_replace(const fs::path& output, const fs::path& input) {
  std::error_code ignored;
  if (!fs::is_regular_file(input, ignored)) return;
  const fs::path real = fs::canonical(input, ignored);
  // On Windows, a folder whose name ends in a slash is equivalent to none.
  const bool among_frames =
      real.filename().string().starts_with("frame_") && fs::equivalent(output / ".", real.parent_path(), ignored);
  if (among_frames || fs::equivalent(output, input, ignored)) {
    throw InputError(
        output.string(),
        fmt::format("it would overwrite {}, which the scene is made from; choose another name", input.string()));
  }
}

std::vector<fs::path> files_needed_by(Scene scene) {
  std::set<fs::path> files;
  for (const NamedFile& file : named_files(scene)) {
    if (file.text.empty()) continue;
    files.insert(fs::absolute(file_path(scene, file.text)));
    try {
      attach_file(scene, file);
    } catch (const InputError&) {
      continue;  // Then it needs no others.
    }
  }
  for (const auto& [text, mesh] : scene.meshes)
    files.insert(mesh->soup->companions.begin(), mesh->soup->companions.end());
  return {files.begin(), files.end()};
}

void refuse_to_replace_inputs(const fs::path& output, const Scene& scene) {
  if (std::error_code ignored; !fs::exists(output, ignored)) return;
  refuse_to_replace(output, scene.file);
  for (const fs::path& file : files_needed_by(scene)) refuse_to_replace(output, file);
  // A snapshot does not know where its models came from, so any file of the same name may be the one.
  for (const NamedFile& file : named_files(scene)) {
    if (lacks_file(scene, file.text) &&
        lower_case(output.filename().string()) == lower_case(file_path(scene, file.text).filename().string()))
      refuse_to_replace(output, output);
  }
}

}  // namespace wobble
