#include "sim/model/rigid_body.h"

#include <numbers>
#include <numeric>

#include "sim/collision/shapes/polyhedron.h"
#include "sim/collision/shapes/ridges.h"
#include "sim/model/tolerance.h"

namespace wobble {
namespace {

// From the mean of r rᵀ over the mass.
glm::dmat3 inertia_from(const glm::dmat3& spread) {
  return glm::dmat3(spread[0][0] + spread[1][1] + spread[2][2]) - spread;
}

// The integrals of 1, r and r rᵀ.
struct Moments {
  double measure = 0;
  glm::dvec3 first{0};
  glm::dmat3 second{0};

  // A triangle, or with four corners the tetrahedron that it makes with the origin.
  void add(const glm::dvec3& a, const glm::dvec3& b, const glm::dvec3& c, double own, double corners) {
    const glm::dvec3 sum = a + b + c;
    measure += own;
    first += own / corners * sum;
    for (const glm::dvec3& point : {a, b, c, sum})
      second += own / (corners * (corners + 1)) * glm::outerProduct(point, point);
  }
};

}  // namespace

SurfacePoint RigidBody::surface_near(const RigidPose& pose, const glm::dvec3& point, double horizon) const {
  const SurfacePoint outer = convex_at(pose).surface_near(point);
  if (is_convex() || outer.distance > horizon) return outer;
  const glm::dvec3 local = pose.to_local(point);
  SurfacePoint near = facets ? facets->surface_near(local) : SurfacePoint{1e30, {0, 1, 0}};
  for (const RigidBody& part : parts) {
    if (glm::distance(local, part.place.centre) - part.outer_radius > near.distance) continue;
    if (const SurfacePoint own = part.surface_near(part.place, local, horizon); own.distance < near.distance)
      near = own;
  }
  return {near.distance, pose.axes * near.normal};
}

void RigidBody::set_mass(double mass) {
  inertia *= mass;
  inverse_inertia = glm::inverse(inertia);
  easiest_turn = 0;
  double unevenness = 0;
  for (int k = 0; k < 3; ++k) {
    easiest_turn = std::max(easiest_turn, glm::dot(glm::abs(inverse_inertia[k]), glm::dvec3(1)));
    unevenness += glm::length(inertia[k] / inertia[0][0] - glm::dmat3(1)[k]);
  }
  isotropic = unevenness < 1e-9;
}

RigidBody convex_body(const Convex& shape) {
  constexpr double pi = std::numbers::pi;
  const glm::dvec3 half = shape.half_size;
  RigidBody body{.convex = shape, .inner_radius = std::min({half.x, half.y, half.z}) + shape.radius};
  glm::dvec3 spread = half * half / 3.0;
  if (shape.kind == ConvexKind::box) {
    body.volume = 8 * half.x * half.y * half.z;
    body.area = 8 * (half.x * half.y + half.y * half.z + half.z * half.x);
    body.outer_radius = glm::length(half);
  } else if (shape.kind == ConvexKind::cylinder) {
    body.volume = 2 * pi * half.x * half.x * half.y;
    body.area = 2 * pi * half.x * (half.x + 2 * half.y);
    body.outer_radius = std::hypot(half.x, half.y);
    spread.x = spread.z = half.x * half.x / 4;
  } else {
    const double r = shape.radius;
    body.volume = pi * r * r * (2 * half.y + 4 * r / 3);
    body.area = 4 * pi * r * (half.y + r);
    body.outer_radius = half.y + r;
    const double ends = 4 * pi * r * r * r / 3 / body.volume;
    spread.x = spread.z = std::lerp(r * r / 4, r * r / 5, ends);
    spread.y = std::lerp(spread.y, half.y * half.y + 0.75 * half.y * r + r * r / 5, ends);
  }
  body.inertia = inertia_from({spread.x, 0, 0, 0, spread.y, 0, 0, 0, spread.z});
  return body;
}

RigidBody mesh_body(std::vector<glm::dvec3> vertices, std::vector<Triangle> triangles, bool closed) {
  Moments solid;
  Moments shell;
  for (const auto& [i, j, k] : triangles) {
    const auto [a, b, c] = std::array{vertices[i], vertices[j], vertices[k]};
    solid.add(a, b, c, glm::dot(a, glm::cross(b, c)) / 6, 4);
    shell.add(a, b, c, glm::length(glm::cross(b - a, c - a)) / 2, 3);
  }
  const double size = std::sqrt(shell.measure);
  const bool filled = closed && solid.measure > 1e-7 * size * size * size;
  const Moments& moments = filled ? solid : shell;
  const glm::dvec3 centre = moments.first / moments.measure;
  RigidBody body{.convex = {.kind = ConvexKind::box},
                 .middle = -centre,
                 .volume = filled ? solid.measure : 0,
                 .area = shell.measure,
                 .inertia = inertia_from(moments.second / moments.measure - glm::outerProduct(centre, centre))};
  std::vector<glm::vec3> own;
  for (glm::dvec3& vertex : vertices) {
    own.emplace_back(vertex -= centre);
    body.convex.half_size = glm::max(body.convex.half_size, glm::abs(vertex));
    body.outer_radius = std::max(body.outer_radius, glm::length(vertex));
  }
  // That is a sphere's radius and a cube's half side.
  body.inner_radius = filled ? 3 * body.volume / body.area : 0.05 * body.outer_radius;
  const auto mesh = std::make_shared<const TriangleMesh>(std::move(own), std::move(triangles));
  body.facets = std::make_shared<const FacetedShape>(mesh);
  if (filled)
    body.polyhedron = Polyhedron::of(*body.facets, tuning::tolerated_error * static_cast<float>(body.inner_radius));
  for (const Ridge& ridge :
       simplified(ridges_of(*mesh), *mesh, tuning::tolerated_error * static_cast<float>(body.outer_radius))) {
    if (ridge.is_corner()) body.tips.push_back({mesh->vertex(ridge.ends[0], 0), ridge.ends[0]});
  }
  return body;
}

RigidBody compound_body(std::vector<RigidBody> parts, std::span<const double> masses,
                        const std::optional<glm::dvec3>& centre_of_mass) {
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  glm::dvec3 centre(0);
  for (std::size_t k = 0; k < parts.size(); ++k) centre += masses[k] / total * parts[k].place.centre;
  RigidBody body{.convex = {.kind = ConvexKind::box},
                 .middle = -centre_of_mass.value_or(centre),
                 .inner_radius = parts[0].inner_radius,
                 .inertia = glm::dmat3(0)};
  for (std::size_t k = 0; k < parts.size(); ++k) {
    RigidBody& part = parts[k];
    const glm::dvec3 arm = part.place.centre - centre;
    body.inertia +=
        masses[k] / total *
        (part.place.axes * part.inertia * glm::transpose(part.place.axes) + inertia_from(glm::outerProduct(arm, arm)));
    part.place.centre += body.middle;
    body.convex.half_size =
        glm::max(body.convex.half_size, glm::abs(part.place.centre) + part.convex_at(part.place).extent());
    body.volume += part.volume;
    body.area += part.area;
    body.inner_radius = std::min(body.inner_radius, part.inner_radius);
    body.outer_radius = std::max(body.outer_radius, glm::length(part.place.centre) + part.outer_radius);
  }
  body.parts = std::move(parts);
  return body;
}

}  // namespace wobble
