#include "support/models.h"

#include <cmath>
#include <numbers>

#include "io/picture.h"

namespace wobble::test {

Glb animated_plate(std::string_view path, std::string_view interpolation, const std::vector<float>& values) {
  Glb file{.primitive = R"("attributes": {"POSITION": 0}, "indices": 1, "targets": [{"POSITION": 2}])"};
  file.add_plain(raw(std::vector<glm::vec3>{{-1, 0, -1}, {-1, 0, 1}, {1, 0, 1}, {1, 0, -1}}), float_code, "VEC3", 4);
  file.add_plain(raw(std::vector<Index>{0, 1, 2, 0, 2, 3}), int_code, "SCALAR", 6);
  file.add_plain(raw(std::vector(4, glm::vec3(0, 1, 0))), float_code, "VEC3", 4);
  file.add_plain(raw(std::vector{0.0F, 1.0F, 2.0F}), float_code, "SCALAR", 3);
  const int width = path == "weights" ? 1 : path == "rotation" ? 4 : 3;
  file.add_plain(raw(values), float_code, width == 1 ? "SCALAR" : fmt::format("VEC{}", width),
                 static_cast<int>(values.size()) / width);
  file.more =
      fmt::format(R"(, "animations": [{{"name": "Go", "samplers": [{{"input": 3, "output": 4, "interpolation": "{}"}}],
    "channels": [{{"sampler": 0, "target": {{"node": 0, "path": "{}"}}}}]}}])",
                  interpolation, path);
  return file;
}

std::string surface_obj(int columns, int rows, const std::function<glm::dvec3(double, double)>& place) {
  std::string text;
  std::string faces;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      const glm::dvec2 uv = glm::dvec2(i, j) / glm::dvec2(columns, rows);
      const glm::dvec3 point = place(uv.x, uv.y);
      text += fmt::format("v {:.9f} {:.9f} {:.9f}\nvt {} {}\n", point.x, point.y, point.z, uv.x, uv.y);
      // Counted back from the last, so that two such texts can be joined.
      const int own = (j - rows - 1) * (columns + 1) + i;
      if (i < columns && j < rows)
        faces += fmt::format("f {0}/{0} {1}/{1} {2}/{2} {3}/{3}\n", own, own + 1, own + columns + 2, own + columns + 1);
    }
  }
  return text + faces;
}

std::string ball_obj(double radius, int rings) {
  return surface_obj(2 * rings, rings, [&](double u, double v) {
    const double around = 2 * std::numbers::pi * u;
    const double down = std::numbers::pi * v;
    return radius * glm::dvec3(std::sin(down) * std::cos(around), std::cos(down), std::sin(down) * std::sin(around));
  });
}

std::string cube_obj() {
  std::string text;
  for (int k = 0; k < 8; ++k)
    text += fmt::format("v {} {} {}\n", k % 2 - 0.5, k % 4 < 2 ? -0.5 : 0.5, k < 4 ? -0.5 : 0.5);
  return text + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
}

std::string torus_obj(double radius, double tube, int sides) {
  return surface_obj(sides, sides / 2, [=](double u, double v) {
    const glm::dvec2 angles = 2 * std::numbers::pi * glm::fract(glm::dvec2(u, v));
    const double out = radius + tube * std::cos(angles.y);
    return glm::dvec3(out * std::cos(angles.x), -tube * std::sin(angles.y), out * std::sin(angles.x));
  });
}

std::string four_colours_png() { return encode_png({2, 2, {255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255}}); }

}  // namespace wobble::test
