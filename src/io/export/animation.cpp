#include "io/export/animation.h"

#include <fmt/core.h>

#include <utility>

#include "io/meshes/mesh_file.h"
#include "io/output_file.h"
#include "io/output_folder.h"
#include "scene/words.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

template <class... Values>
void write_raw(OutputFile& file, const Values&... values) {
  (file.write({reinterpret_cast<const char*>(&values), sizeof values}), ...);
}

class ObjSequence final : public AnimationWriter {
 public:
  explicit ObjSequence(const fs::path& folder) : folder_(folder, ".obj") {}
  void add(const Model& model, const State& state) override { folder_.add(as_obj(parts_of(model, state), false)); }
  void commit() override { folder_.commit(); }

 private:
  OutputFolder folder_;
};

class PointCache final : public FixedMeshWriter {
 public:
  PointCache(const fs::path& path, std::size_t frames)
      : FixedMeshWriter(path.string()),
        cache_(path),
        mesh_(fs::path(path).replace_extension(".obj")),
        frames_(frames) {}

  void commit() override {
    mesh_.commit();
    cache_.commit();
  }

 private:
  void add_parts(std::vector<Part> parts) override {
    if (!std::exchange(begun_, true)) {
      std::size_t points = 0;
      for (const Part& part : parts) points += part.vertices.size();
      mesh_.write(as_obj(parts, true));
      // The version, the points, the first frame, frames a sample, and the samples.
      write_raw(cache_, "POINTCACHE2", std::int32_t{1}, static_cast<std::int32_t>(points), 0.0F, 1.0F,
                static_cast<std::int32_t>(frames_));
    }
    for (const Part& part : parts) {
      for (const glm::vec3& vertex : part.vertices) write_raw(cache_, vertex);
    }
  }

  OutputFile cache_, mesh_;
  std::size_t frames_;
  bool begun_ = false;
};

}  // namespace

void FixedMeshWriter::add(const Model& model, const State& state) {
  constexpr std::string_view advice = "export an OBJ sequence instead, by naming a folder such as frames/";
  if (!model.emitters.empty())
    throw InputError(label_, fmt::format("this format cannot hold the births and deaths of an emitter; {}", advice));
  if (model.bodies.empty()) throw InputError(label_, "the scene has no body to export");
  if (particles_.value_or(state.particles.count) != state.particles.count) {
    throw InputError(label_,
                     fmt::format("a body tears at frame {}, which this format cannot hold; {}", state.frame, advice));
  }
  particles_ = state.particles.count;
  add_parts(parts_of(model, state));
}

std::unique_ptr<AnimationWriter> open_animation(const fs::path& path, const Scene& scene, std::size_t frames) {
  if (names_a_folder(path)) return std::make_unique<ObjSequence>(path);
  const std::string extension = lower_case(path.extension().string());
  if (extension != ".glb" && extension != ".pc2")
    throw InputError(path.string(), "the name must end in .glb or .pc2, or in / for a folder of OBJ files");
  const fs::path model = fs::path(path).replace_extension(extension == ".pc2" ? ".obj" : path.extension());
  for (const auto& [text, mesh] : scene.meshes) {
    if (std::error_code ignored; fs::equivalent(mesh_path(scene, text), model, ignored)) {
      throw InputError(
          path.string(),
          fmt::format("it would overwrite {}, which the scene is made from; choose another name", model.string()));
    }
  }
  if (extension == ".glb") return open_glb(path, scene, frames);
  return std::make_unique<PointCache>(path, frames);
}

}  // namespace wobble
