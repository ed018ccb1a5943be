// Motion, for other programs. Nothing appears on disk before `commit`.
#pragma once

#include "io/export/geometry.h"
#include "scene/scene.h"

namespace wobble {

class AnimationWriter {
 public:
  AnimationWriter() = default;
  virtual ~AnimationWriter() = default;
  AnimationWriter(const AnimationWriter&) = delete;
  AnimationWriter& operator=(const AnimationWriter&) = delete;

  // Throws InputError if the format cannot hold the frame.
  virtual void add(const Model& model, const State& state) = 0;
  virtual void commit() = 0;
};

// By the name: F.glb, F.pc2 (with F.obj beside it), or a folder for OBJ files. `frames` counts the first one too.
std::unique_ptr<AnimationWriter> open_animation(const std::filesystem::path& path, const Scene& scene,
                                                std::size_t frames);

// For the formats whose vertices and faces are the same in every frame.
class FixedMeshWriter : public AnimationWriter {
 public:
  explicit FixedMeshWriter(std::string label) : label_(std::move(label)) {}
  void add(const Model& model, const State& state) final;

 protected:
  virtual void add_parts(std::vector<Part> parts) = 0;
  const std::string& label() const { return label_; }

 private:
  std::string label_;
  std::optional<std::size_t> particles_;
};

std::unique_ptr<AnimationWriter> open_glb(const std::filesystem::path& path, const Scene& scene, std::size_t frames);

}  // namespace wobble
