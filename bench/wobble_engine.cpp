#include "scene/build_model.h"
#include "scene/toml_reader.h"
#include "sim/simulator.h"
#include "workload.h"

namespace wobble::bench {
namespace {

class WobbleEngine final : public Engine {
 public:
  WobbleEngine(const std::string& scene, int threads)
      : model_(build_model(parse_scene(scene, "benchmark"))), state_(initial_state(model_)), simulator_(threads) {}

  void advance() override {
    if (const auto divergence = simulator_.advance(model_, state_).divergence)
      throw std::runtime_error(divergence->reason);
  }

  std::vector<glm::vec3> positions() const override {
    const auto live = std::span(state_.particles.position).first(state_.particles.count);
    return {live.begin(), live.end()};
  }

 private:
  Model model_;
  State state_;
  Simulator simulator_;
};

}  // namespace

std::vector<Contender> beside_wobble(Contender peer, const std::string& scene) {
  return {std::move(peer),
          {"wobble", [=] { return std::make_unique<WobbleEngine>(scene, 1); }},
          {"wobble_2_threads", [=] { return std::make_unique<WobbleEngine>(scene, 2); }}};
}

}  // namespace wobble::bench
