// What probes and modes cost.
#include <fmt/format.h>

#include "io/snapshot.h"
#include "scene/toml_reader.h"
#include "sim/probes/readings.h"
#include "sim/simulator.h"
#include "sim/statics/modes.h"
#include "sim/statics/settle.h"
#include "workload.h"

namespace wobble::bench {
namespace {

// A frame of it steps and reads every probe, or else settles and finds ten modes.
class MeasuringEngine final : public Engine {
 public:
  MeasuringEngine(const std::string& scene, bool finds_modes)
      : run_(start_of(parse_scene(scene, "benchmark"))), finds_modes_(finds_modes) {}

  void advance() override {
    if (finds_modes_) {
      settle(run_.model, run_.state, 1);
      found_ = find_modes(run_.model, run_.state, 10).size();
    } else {
      simulator_.advance(run_.model, run_.state);
      found_ = read_probes(run_.model, run_.state).size();
    }
  }

  std::vector<glm::vec3> positions() const override { return {}; }
  std::string note() const override { return fmt::format("{} {}", found_, finds_modes_ ? "modes" : "probes"); }

 private:
  Start run_;
  Simulator simulator_{1};
  bool finds_modes_;
  std::size_t found_ = 0;
};

Contender measuring(std::string name, const std::string& scene, bool finds_modes = false) {
  return {std::move(name), [=] { return std::make_unique<MeasuringEngine>(scene, finds_modes); }};
}

}  // namespace

// A cloth that hangs by two corners swings onto a ball.
Workload probes() {
  const std::string scene = R"(
    body = [{ name = "a", type = "cloth", resolution = [64, 64], pins = [0, 63] }]
    collider = [{ name = "ball", type = "sphere", center = [0, 0.7, -0.2], radius = 0.3 }]
  )";
  const std::string ten = R"(probe = [
    { type = "position", target = "a", particles = [4095] }, { type = "velocity", target = "a" },
    { type = "acceleration", target = "a", particles = [2000] }, { type = "distance", target = "a", particles = [4032] },
    { type = "angle", target = "a", particles = [4032] }, { type = "gate", target = "a", particles = [4095] },
    { type = "force", target = "ball" }, { type = "force", target = "a", particles = [0] },
    { type = "tension", target = "a", particles = [0, 64] }, { type = "torque", target = "ball" }])";
  return {"probes", 240, 240, {}, {measuring("none", scene), measuring("ten", scene + ten)}};
}

// Each has 5,000 particles.
Workload modes() {
  const std::string rope =
      "body = [{ type = 'rope', material = 'hemp', from = [0, 0, 0], to = [0, -50, 0], segments = 4999, pins = "
      "['start'] }]";
  const std::string drum =
      "world.gravity = [0, 0, 0]\nbody = [{ type = 'cloth', material = 'cotton', resolution = [71, 71], bu = 0.99, bv "
      "= 0.99, pins = ['u0', "
      "'u1', 'v0', 'v1'] }]";
  const std::string solid =
      "body = [{ type = 'jelly', material = 'steel', center = [1, 0, 0], size = [2, 0.4, 0.4], resolution = [50, 10, "
      "10], pins = [{ min = [-1, -1, -1], max = [0.001, 1, 1] }] }]";
  return {"modes",
          1,
          1,
          {},
          {measuring("rope", rope, true), measuring("drum", drum, true), measuring("solid", solid, true)}};
}

}  // namespace wobble::bench
