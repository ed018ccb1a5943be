#include "scene/bodies/membrane.h"

#include <algorithm>
#include <cmath>
#include <glm/mat2x2.hpp>
#include <glm/matrix.hpp>

namespace wobble {
namespace {

struct Side {
  std::array<Index, 2> ends;  // in rising order
  Index tip;
  double free_area;  // m², 0 if the triangle is pinned whole
};

// With the weight |edge|²/area, a cylinder of curvature κ on the grid stores D κ²/2 for each square metre. The grid
// sheds a sixth of that by dimpling every other vertex, so the weight is 6/5 of it.
Element hinge(const Blueprint& body, const Side& left, const Side& right) {
  const glm::dvec3 origin = body.rest[left.ends[0]];
  const glm::dvec3 edge = glm::dvec3(body.rest[left.ends[1]]) - origin;
  const glm::dvec3 first = glm::normalize(glm::cross(edge, glm::dvec3(body.rest[left.tip]) - origin));
  const glm::dvec3 second = glm::normalize(glm::cross(glm::dvec3(body.rest[right.tip]) - origin, edge));
  const glm::vec3 rest(glm::length(edge) * std::sqrt(1.2 / (left.free_area + right.free_area)), glm::dot(first, second),
                       glm::dot(glm::cross(first, second), glm::normalize(edge)));
  const auto height = [&](Index tip) {
    return glm::length(glm::cross(glm::normalize(edge), glm::dvec3(body.rest[tip]) - origin));
  };
  const auto lever = static_cast<float>(0.4 * std::min({height(left.tip), height(right.tip), glm::length(edge)}));
  return make_element<Hinge>({left.ends[0], left.ends[1], left.tip, right.tip},
                             {.weight = rest.x, .cosine = rest.y, .sine = rest.z, .shortest_lever = lever});
}

std::vector<Element> hinges(const Blueprint& body, std::vector<Side> sides) {
  std::ranges::stable_sort(sides, {}, &Side::ends);
  std::vector<Element> elements;
  for (std::size_t k = 1; k < sides.size(); ++k) {
    const Side& left = sides[k - 1];
    const Side& right = sides[k];
    if (left.ends == right.ends && left.tip != right.tip && left.free_area + right.free_area > 0)
      elements.push_back(hinge(body, left, right));
  }
  return elements;
}

}  // namespace

void add_membrane(Blueprint& body, const std::vector<bool>& pinned, const glm::dvec3& warp, double mass) {
  ElementList along_u{type_of<TriangleStretch>, MaterialSlot::stretch};
  ElementList along_v{type_of<TriangleStretch>, MaterialSlot::stretch_v};
  ElementList shear{type_of<TriangleShear>, MaterialSlot::shear};
  std::vector<Side> sides;
  std::vector<double> areas(body.rest.size());
  double total_area = 0;
  for (const Triangle& corners : body.shape.triangles) {
    const auto [a, b, c] = corners;
    const glm::dvec3 first = glm::dvec3(body.rest[b]) - glm::dvec3(body.rest[a]);
    const glm::dvec3 second = glm::dvec3(body.rest[c]) - glm::dvec3(body.rest[a]);
    const double area = glm::length(glm::cross(first, second)) / 2;
    if (!(area > 0)) continue;
    const glm::dvec3 normal = glm::normalize(glm::cross(first, second));
    const glm::dvec3 across = glm::cross(normal, glm::normalize(warp));
    const glm::dvec3 v = glm::normalize(glm::length(across) > 1e-3 ? across : first);
    const glm::dvec3 u = glm::cross(v, normal);
    // (wu wv) = (dx1 dx2) (du dv)⁻¹
    const glm::mat2 weights =
        glm::inverse(glm::dmat2(glm::dot(first, u), glm::dot(first, v), glm::dot(second, u), glm::dot(second, v)));
    const auto root = static_cast<float>(std::sqrt(area));
    const std::array warp_weights{weights[0][0], weights[0][1]};
    const std::array weft_weights{weights[1][0], weights[1][1]};
    along_u.elements.push_back(make_element<TriangleStretch>({a, b, c}, {root, warp_weights}));
    along_v.elements.push_back(make_element<TriangleStretch>({a, b, c}, {root, weft_weights}));
    shear.elements.push_back(make_element<TriangleShear>({a, b, c}, {root, warp_weights, weft_weights}));

    total_area += area;
    for (std::size_t k = 0; k < 3; ++k) {
      areas[corners[k]] += area / 3;
      const auto [low, high] = std::minmax(corners[(k + 1) % 3], corners[(k + 2) % 3]);
      sides.push_back({{low, high}, corners[k], pinned[a] && pinned[b] && pinned[c] ? 0 : area});
    }
  }
  body.masses.clear();
  for (const double area : areas) body.masses.push_back(static_cast<float>(mass * area / total_area));
  // Stretch comes last, so that a single pass of projection leaves the warp and weft at their length.
  body.lists.push_back({type_of<Hinge>, MaterialSlot::bend, hinges(body, std::move(sides))});
  body.lists.push_back(std::move(shear));
  body.lists.push_back(std::move(along_u));
  body.lists.push_back(std::move(along_v));
}

}  // namespace wobble
