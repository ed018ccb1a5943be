#include <fmt/format.h>
#include <malloc.h>

#include <numeric>

#include "io/meshes/mesh_file.h"
#include "scene/build_model.h"
#include "scene/toml_reader.h"
#include "sim/simulator.h"
#include "sim/stepping/mean_profile.h"
#include "workload.h"

namespace wobble::bench {
namespace {

double heap_bytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); }

class WobbleEngine final : public Engine {
 public:
  WobbleEngine(const Scene& scene, int threads)
      : model_(build_model(scene)), state_(initial_state(model_)), simulator_(threads) {
    simulator_.set_profiling(true);
  }

  void advance() override {
    report_ = simulator_.advance(model_, state_);
    profile_.add(model_, *report_.profile);
    substeps_ += report_.plan.substeps;
    if (report_.divergence) throw std::runtime_error(report_.divergence->reason);
  }

  std::vector<glm::vec3> positions() const override {
    std::vector<glm::vec3> places;
    for (std::size_t i = 0; i < state_.particles.count; ++i) {
      if (!model_.topology->is_rotation(i)) places.push_back(xyz(state_.particles.position[i]));
    }
    return places;
  }

  std::string note() const override {
    const int iterations = report_.solve.iterations;
    return fmt::format("{:.0f} substeps, {}{:.0f} B a particle; {}", substeps_ / static_cast<double>(state_.frame),
                       iterations > 0 ? fmt::format("{} iterations, ", iterations) : "",
                       (heap_bytes() - heap_before_) / static_cast<double>(state_.particles.count), shares());
  }

 private:
  // Of the stages that take a twentieth of the time or more, over all the frames.
  std::string shares() const {
    const StageTimes stages = profile_.stages();
    const double total = std::accumulate(stages.begin(), stages.end(), 0.0);
    std::vector<std::string> parts;
    for (std::size_t stage = 0; stage < stage_count; ++stage) {
      if (stages[stage] > total / 20)
        parts.push_back(fmt::format("{} {:.0f}%", stage_words[stage].name, 100 * stages[stage] / total));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  double heap_before_ = heap_bytes();
  Model model_;
  State state_;
  Simulator simulator_;
  FrameReport report_;
  MeanProfile profile_;
  double substeps_ = 0;
};

}  // namespace

Contender wobble_contender(std::string name, const std::string& text, int threads,
                           const std::shared_ptr<const SurfaceMesh>& mesh) {
  return {std::move(name), [=] {
            Scene scene = parse_scene(text, "benchmark");
            if (mesh) scene.meshes["mesh"] = mesh;
            return std::make_unique<WobbleEngine>(with_meshes(scene), threads);
          }};
}

std::vector<Contender> beside_wobble(Contender peer, const std::string& scene,
                                     const std::shared_ptr<const SurfaceMesh>& mesh) {
  return {std::move(peer), wobble_contender("wobble", scene, 1, mesh),
          wobble_contender("wobble_2_threads", scene, 2, mesh)};
}

}  // namespace wobble::bench
