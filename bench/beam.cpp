// A steel beam, 0.6 by 0.02 by 0.02 m, is clamped at one end and let go. And a block drops, as steel and as silicone.
#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "script_engine.h"

namespace wobble::bench {
namespace {

constexpr int beam_frames = 120;
constexpr int beam_substeps = 16;  // That Wobble chooses.

// Against Euler and Bernoulli's beam. It swings faster than half the frame rate, so the samples show 60 Hz less its
// note.
Judge beam_judge() {
  return [tips = std::vector<double>()](const std::vector<glm::vec3>& x) mutable {
    const double sag = 1.5 * 7860 * 9.81 * std::pow(0.6, 4) / (2e11 * 0.02 * 0.02);
    const double note = 1.8751 * 1.8751 / (2 * std::numbers::pi * 0.36) * 0.02 * std::sqrt(2e11 / (12 * 7860));
    tips.push_back(x.back().y - 0.01);
    const double mean = std::accumulate(tips.begin(), tips.end(), 0.0) / static_cast<double>(tips.size());
    double neighbours = 0;
    double own = 0;
    for (std::size_t k = 1; k + 1 < tips.size(); ++k) {
      neighbours += (tips[k] - mean) * (tips[k - 1] + tips[k + 1] - 2 * mean);
      own += 2 * (tips[k] - mean) * (tips[k] - mean);
    }
    const double heard = 60 * (1 - std::acos(neighbours / own) / (2 * std::numbers::pi));
    return Quality{std::abs(-mean / sag - 1) <= 0.05 && std::abs(heard / note - 1) <= 0.05,
                   fmt::format("sag {:+.1f}%, note {:+.1f}%", 100 * (-mean / sag - 1), 100 * (heard / note - 1))};
  };
}

}  // namespace

Workload beam() {
  const std::string scene = R"(
    [[body]]
    type = "jelly"
    material = "steel"
    damping = 0
    center = [0.3, 0, 0]
    size = [0.6, 0.02, 0.02]
    resolution = [61, 3, 3]
    radius = 0.001
    pins = [{ min = [-1, -1, -1], max = [0.001, 1, 1] }])";
  const Contender peer = script_contender(
      "calculix",
      {"python3", bench_file("beam_in_calculix.py"), std::to_string(beam_frames), std::to_string(beam_substeps)}, 1);
  return {"beam", beam_frames, beam_frames, beam_judge(), beside_wobble(peer, scene)};
}

Workload stiffness_scaling() {
  Workload workload{"stiffness_scaling", 60, 60};
  for (const char* material : {"silicone", "steel"}) {
    workload.contenders.push_back(wobble_contender(material,
                                                   fmt::format(R"(
      [[body]]
      type = "jelly"
      material = "{}"
      center = [0, 0.5, 0]
      size = [0.3, 0.3, 0.3]
      resolution = [8, 8, 8]
      rotation = [20, 0, 30]
      [[collider]]
      type = "plane")",
                                                               material),
                                                   1));
  }
  return workload;
}

}  // namespace wobble::bench
