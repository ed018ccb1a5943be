// A stiff lattice of 24³ particles of 1 kg, 1 m wide, drops 0.5 m on a floor.
#include <fmt/format.h>

#include <algorithm>

#include "bullet_engine.h"

namespace wobble::bench {
namespace {

constexpr int side = 24;

SoftBody bullet_jelly() {
  SoftBody body{.floor = true, .substeps = 10, .iterations = 2};
  const auto index_of = [](glm::ivec3 node) { return (node.z * side + node.y) * side + node.x; };
  for (int index = 0; index < side * side * side; ++index) {
    const glm::ivec3 node(index % side, index / side % side, index / (side * side));
    body.positions.push_back(glm::vec3(node) / (side - 1.0F) + glm::vec3(-0.5F, 0.5F, -0.5F));
    body.masses.push_back(1);
    for (const glm::ivec3 step : {glm::ivec3(1, 0, 0),
                                  {0, 1, 0},
                                  {0, 0, 1},
                                  {1, 1, 0},
                                  {-1, 1, 0},
                                  {1, 0, 1},
                                  {-1, 0, 1},
                                  {0, 1, 1},
                                  {0, -1, 1}}) {
      const glm::ivec3 other = node + step;
      if (std::min({other.x, other.y, other.z}) >= 0 && std::max({other.x, other.y, other.z}) < side)
        body.links.push_back({index, index_of(other)});
    }
  }
  return body;
}

std::string jelly_scene(int count) {
  return fmt::format(R"(
    [[body]]
    type = "jelly"
    center = [0, 1, 0]
    size = [1, 1, 1]
    resolution = [{0}, {0}, {0}]
    mass = {1}
    stretch.stiffness = 1e9
    shear.stiffness = 1e9
    bend.stiffness = 0
    [[collider]]
    type = "plane")",
                     count, count * count * count);
}

}  // namespace

Workload jelly() {
  const auto judge = [least = 1.0F](const std::vector<glm::vec3>& x) mutable {
    const auto [low, high] = std::ranges::minmax(x, {}, [](const glm::vec3& point) { return point.y; });
    least = std::min(least, high.y - low.y);
    return Quality{least >= 0.9F && low.y > -0.02F && high.y < 2, fmt::format("least height {:.1f}%", 100 * least)};
  };
  return {"jelly", 120, 120, judge,
          beside_wobble({"bullet", [] { return bullet_soft_body(bullet_jelly()); }}, jelly_scene(side))};
}

// Until it has landed. Each size has about four times the particles of the last.
Workload jelly_scaling() {
  Workload workload{"jelly_scaling", 24, 24};
  for (const int count : {15, 24, 38})
    workload.contenders.push_back(wobble_contender(fmt::format("{}_cubed", count), jelly_scene(count), 1));
  return workload;
}

}  // namespace wobble::bench
