// A square of stiff spring cloth, 1 m and 0.2 kg, swings down from level with one edge pinned.
#include <fmt/core.h>

#include <glm/geometric.hpp>
#include <map>

#include "bullet_engine.h"

namespace wobble::bench {
namespace {

struct Settings {
  int wobble_substeps;
  int bullet_substeps;
  int bullet_iterations;
};

// The cheapest found that hold the quality.
Settings settings_for(int side) {
  return std::map<int, Settings>{{64, {45, 24, 2}}, {128, {90, 34, 4}}, {256, {176, 48, 8}}}.at(side);
}

SoftBody bullet_curtain(int n) {
  SoftBody body{.substeps = settings_for(n).bullet_substeps, .iterations = settings_for(n).bullet_iterations};
  for (int index = 0; index < n * n; ++index) {
    const int i = index % n;
    const int j = index / n;
    body.positions.push_back(glm::vec3(i, 0, j) / static_cast<float>(n - 1));
    body.masses.push_back(j == 0 ? 0 : 0.2F / static_cast<float>(n * n));
    if (i + 1 < n && j > 0) body.links.push_back({index, index + 1});
    if (j + 1 < n) body.links.push_back({index, index + n});
    if (i + 1 < n && j + 1 < n) body.links.insert(body.links.end(), {{index, index + n + 1}, {index + 1, index + n}});
  }
  return body;
}

Judge curtain_judge(int n) {
  return [n, worst = 0.0](const std::vector<glm::vec3>& x) mutable {
    const auto strain = [&](int a, int b) { return std::max(0.0, glm::distance(x[a], x[b]) * (n - 1.0) - 1); };
    double total = 0;
    double height = 0;
    for (int index = 0; index < n * n; ++index) {
      total += (index % n + 1 < n ? strain(index, index + 1) : 0) + (index / n + 1 < n ? strain(index, index + n) : 0);
      height += static_cast<double>(x[index].y) / (n * n);
    }
    worst = std::max(worst, total / (2.0 * n * (n - 1)));
    return Quality{worst <= 0.01 && std::abs(height + 0.205) <= 0.025,
                   fmt::format("strain {:.2f}%, ends at {:.3f} m", 100 * worst, height)};
  };
}

}  // namespace

Workload curtain(int side) {
  const std::string scene = fmt::format(R"(
    solver.substeps = {1}
    [[body]]
    type = "cloth"
    origin = [0, 0, 0]
    resolution = [{0}, {0}]
    mass = 0.2
    pins = ["v0"]
    stretch.stiffness = 1e9
    shear.stiffness = 1e9
    bend.stiffness = 0)",
                                        side, settings_for(side).wobble_substeps);
  return {fmt::format("curtain_{}", side), 120, 120, curtain_judge(side),
          beside_wobble({"bullet", [=] { return bullet_soft_body(bullet_curtain(side)); }}, scene)};
}

}  // namespace wobble::bench
