// What a model costs beside the plainest thing of its size, and a shirt on a figure that walks.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "io/meshes/mesh_file.h"
#include "workload.h"

namespace wobble::bench {
namespace {

Judge lowest_point_above(float height) {
  return [height, lowest = 1e9F](const std::vector<glm::vec3>& positions) mutable {
    for (const glm::vec3& position : positions) lowest = std::min(lowest, position.y);
    return Quality{lowest > height, fmt::format("lowest point {:.2f} m", lowest)};
  };
}

// A poncho of 4,000 vertices with a hole for the head. Only friction holds it on.
std::string shirt_obj() {
  constexpr int around = 100;
  constexpr int rings = 40;
  std::string text;
  for (int ring = 0; ring < rings; ++ring) {
    const double down = ring / (rings - 1.0);
    for (int k = 0; k < around; ++k) {
      const double angle = 2 * std::numbers::pi * k / around;
      text += fmt::format("v {} {} {}\n", (0.1 + 0.36 * std::pow(down, 0.7)) * std::cos(angle),
                          1.45 - 0.45 * std::pow(down, 1.5), (0.09 + 0.16 * down) * std::sin(angle));
      const int next = (k + 1) % around + 1;
      if (ring > 0)
        text += fmt::format("f {} {} {} {}\n", (ring - 1) * around + k + 1, (ring - 1) * around + next,
                            ring * around + next, ring * around + k + 1);
    }
  }
  return text;
}

}  // namespace

std::shared_ptr<const SurfaceMesh> sample_mesh(const std::string& name) {
  return std::make_shared<const SurfaceMesh>(load_mesh(std::string(WOBBLE_BENCH_DIR) + "/../scenes/meshes/" + name));
}

Workload mesh_cloth() {
  const auto rabbit = sample_mesh("rabbit.obj");
  const std::string cotton = "[[collider]]\n[[body]]\ntype = 'cloth'\nmaterial = 'cotton'\n";
  const long side = std::lround(std::sqrt(rabbit->vertices.size()));
  return {
      "mesh_cloth", 30, 30, lowest_point_above(0),
      beside_wobble(wobble_contender(
                        "grid", cotton + fmt::format("origin = [-0.5, 0.1, -0.5]\nresolution = [{0}, {0}]", side), 1),
                    cotton + "mesh = 'mesh'\nfit = 1\ncenter = [0, 0.6, 0]", rabbit)};
}

Workload mesh_collider() {
  const std::string cloth =
      "[[body]]\ntype = 'cloth'\nmaterial = 'cotton'\norigin = [-0.7, 0.55, -0.7]\nu = [1.4, 0, 0]\nv = [0, 0, "
      "1.4]\n[[collider]]\nfriction = 1\n";
  return {
      "mesh_collider", 90, 90, lowest_point_above(-1),
      beside_wobble(wobble_contender("sphere", cloth + "type = 'sphere'\nradius = 0.45", 1),
                    cloth + "type = 'mesh'\nmesh = 'mesh'\nfit = 1\ncenter = [0, 0, 0]", sample_mesh("rabbit.obj"))};
}

// Its peer is the same cloth hung by its collar, with no figure.
Workload shirt() {
  const auto garment = std::make_shared<const SurfaceMesh>(parse_mesh(shirt_obj(), "shirt.obj"));
  const std::string cloth = "[[body]]\ntype = 'cloth'\nmaterial = 'cotton'\nmesh = 'mesh'\n";
  return {"shirt", 120, 120, lowest_point_above(0.7F),
          beside_wobble(
              wobble_contender("no_figure", cloth + "pins = [{ min = [-1, 1.4499, -1], max = [1, 2, 1] }]", 1, garment),
              cloth + fmt::format("[[collider]]\ntype = 'mesh'\nmesh = '{}/../scenes/meshes/figure.glb'\nanimation = 0",
                                  WOBBLE_BENCH_DIR),
              garment)};
}

}  // namespace wobble::bench
