// What rigid bodies cost for their shape, and for the number of colliders.
#include <fmt/format.h>

#include "../tests/support/box_obj.h"
#include "io/meshes/mesh_file.h"
#include "workload.h"

namespace wobble::bench {
namespace {

// It has 4,800 triangles.
std::shared_ptr<const SurfaceMesh> fine_cube(double roundness) {
  return std::make_shared<const SurfaceMesh>(parse_mesh(test::box_obj(glm::dvec3(0.2), 20, roundness), "cube.obj"));
}

// Eight fall on each other.
std::string heap_of(std::string_view shape) {
  std::string scene = "solver.sleep = false\n[[collider]]\n";
  for (int k = 0; k < 8; ++k)
    scene += fmt::format("[[body]]\ntype = 'rigid'\n{}\ncenter = [{}, {}, 0]\nrotation = [{}, {}, 10]\n", shape,
                         0.05 * (k % 3), 0.2 + 0.36 * k, 23 * k, 41 * k);
  return scene;
}

}  // namespace

Workload rigid_mesh() {
  const std::string meshes = heap_of("shape = 'mesh'\nmesh = 'mesh'");
  return {
      "rigid_mesh",
      120,
      120,
      {},
      {wobble_contender("boxes", heap_of("size = [0.2, 0.2, 0.2]"), 1),
       wobble_contender("flat", meshes, 1, fine_cube(0)), wobble_contender("curved", meshes, 1, fine_cube(0.5)),
       wobble_contender("concave", heap_of("shape = 'mesh'\nmesh = 'mesh'\nfit = 0.3"), 1, sample_mesh("rabbit.obj"))}};
}

// Each box falls on a collider of its own.
Workload many_colliders() {
  Workload workload{"many_colliders", 60, 60};
  for (const int count : {100, 1000}) {
    std::string scene = "solver.sleep = false\n";
    for (int k = 0; k < count; ++k)
      scene += fmt::format(
          "[[body]]\ntype = 'rigid'\nsize = [0.2, 0.2, 0.2]\ncenter = [{0}, 0.4, {1}]\n"
          "[[collider]]\ntype = 'box'\nsize = [0.3, 0.3, 0.3]\ncenter = [{0}, 0, {1}]\n",
          k % 32, k / 32);
    workload.contenders.push_back(wobble_contender(std::to_string(count), scene, 1));
  }
  return workload;
}

}  // namespace wobble::bench
