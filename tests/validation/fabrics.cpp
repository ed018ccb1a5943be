// The two standard tests of a fabric, on the measured materials.
#include <cmath>
#include <numbers>
#include <numeric>

#include "validation/checks.h"

namespace wobble::test {
namespace {

constexpr double overhang = 0.035;  // m

// Degrees below the level, from the edge to the tip, of a heavy elastica. Its slope obeys θ'' = -load (1 - s) cos θ,
// with θ(0) = 0 and θ'(1) = 0, and the load is w L³/EI. The curvature at the edge is found by bisection.
double elastica_angle(double load) {
  constexpr int steps = 2000;
  std::array curvatures{0.0, load / 2};
  glm::dvec2 tip(0);
  for (int halving = 0; halving < 40; ++halving) {
    const double start = (curvatures[0] + curvatures[1]) / 2;
    double curvature = start;
    double slope = 0;
    tip = {};
    for (int k = 0; k < steps; ++k) {
      slope += curvature / (2 * steps);
      tip += glm::dvec2(std::cos(slope), std::sin(slope));
      curvature -= load * (1 - (k + 0.5) / steps) * std::cos(std::min(slope, std::numbers::pi / 2)) / steps;
      slope += curvature / (2 * steps);
    }
    curvatures[curvature > 0 ? 1 : 0] = start;
  }
  return glm::degrees(std::atan2(tip.y, tip.x));
}

double cantilever_angle(std::string_view material) {
  constexpr int cells = 12;
  const double cell = overhang / cells;
  Simulation run(fmt::format(R"(
    world.damping = 30
    [[body]]
    type = "cloth"
    material = "{}"
    origin = [{}, 0, 0]
    u = [{}, 0, 0]
    v = [0, 0, {}]
    resolution = [{}, 3]
    radius = 0.0003
    pins = [{{ min = [-1, -1, -1], max = [1e-6, 1, 1] }}])",
                             material, -cell, overhang + cell, 2 * cell, cells + 2));
  const glm::dvec3 tip = run.step(60).last();
  return glm::degrees(std::atan2(-tip.y, tip.x));
}

constexpr double plate_radius = 0.09;  // m
constexpr double disc_radius = 0.15;   // m
constexpr std::size_t rim_particles = 90;

// Kirchhoff's ring, clamped inside and free outside, with no Poisson effect. For a weight over rigidity of 1.
double ring_drop() {
  // The slope s obeys s'' + s'/r - s/r² = (r² - a²)/2r, with s(b) = 0 and s'(a) = 0.
  constexpr double a = disc_radius;
  constexpr double b = plate_radius;
  const auto own = [](double r) { return r * r * r / 16 - a * a * r * std::log(r) / 4; };
  const double own_slope = 3 * a * a / 16 - a * a * (std::log(a) + 1) / 4;
  const double inverse = (own_slope * b - own(b)) / (b / (a * a) + 1 / b);
  const double linear = inverse / (a * a) - own_slope;
  const auto integral = [&](double r) {
    return r * r * r * r / 64 - a * a * r * r * (2 * std::log(r) - 1) / 16 + linear * r * r / 2 + inverse * std::log(r);
  };
  return integral(a) - integral(b);
}

// The part on the plate is held flat, as the test's upper plate holds it.
Simulation draped(Assignments assignments) {
  std::vector<int> held(1 + 3 * 9 * 10);
  std::iota(held.begin(), held.end(), 0);
  assignments.insert(assignments.begin(), fmt::format("body.a.mesh='{}/scenes/meshes/disc.obj'", WOBBLE_SOURCE_DIR));
  return Simulation(
      fmt::format("world.damping = 20\n[[body]]\nname = 'a'\ntype = 'cloth'\npins = [{}]", fmt::join(held, ", ")),
      assignments);
}

double stiff_disc_drop() {
  constexpr double rigidity = 0.01;
  Simulation run =
      draped({"body.a.scale=0.01", "body.a.material=jeans", fmt::format("body.a.bend.stiffness={}", rigidity)});
  run.step(40);
  double drop = 0;
  for (std::size_t i = run.count() - rim_particles; i < run.count(); ++i) drop -= run.x(i).y / rim_particles;
  return drop / (0.324 * g / rigidity * ring_drop());
}

// The share of the ring that the outline covers, seen from above.
double drape_coefficient(const Assignments& assignments) {
  Simulation run = draped(assignments);
  run.step(90);
  const std::size_t first = run.count() - rim_particles;
  double area = 0;
  for (std::size_t k = 0; k < rim_particles; ++k)
    area += glm::cross(run.x(first + k), run.x(first + (k + 1) % rim_particles)).y / 2;
  const double scale = glm::length(run.x(1)) / 0.01;
  return (area / (std::numbers::pi * scale * scale) - plate_radius * plate_radius) /
         (disc_radius * disc_radius - plate_radius * plate_radius);
}

// Twice the size and the gravity, a quarter of the weight and four times the rigidity make the same problem.
double drape_change_with_scale() {
  return drape_coefficient({"body.a.scale=0.02", "body.a.material=jeans", "world.gravity=[0,-19.62,0]",
                            "body.a.density=0.081", "body.a.bend.stiffness=7.8e-5", "body.a.bend.damping=7.8e-7",
                            "body.a.radius=0.002"}) -
         drape_coefficient({"body.a.scale=0.01", "body.a.material=jeans", "body.a.radius=0.001"});
}

}  // namespace

void add_fabric_checks(Checks& checks) {
  // The weights in kg/m² and the rigidities in N m are those of docs/fabrics.md.
  for (const auto& [name, weight, rigidity] :
       {std::tuple("t_shirt", 0.187, 5.18e-6), std::tuple("swimsuit", 0.204, 14.2e-6),
        std::tuple("tablecloth", 0.128, 10.3e-6), std::tuple("jeans", 0.324, 19.5e-6),
        std::tuple("trousers", 0.220, 29.9e-6)}) {
    checks.push_back(
        {fmt::format("Cantilever test of `{}`: the angle at an overhang of 35 mm (heavy elastica), °", name),
         elastica_angle(weight * g * std::pow(overhang, 3) / rigidity), 0.5,
         [name = name] { return cantilever_angle(name); }, false});
  }
  checks.push_back(
      {"Cusick's drape test of a stiff disc: the drop of its rim over Kirchhoff's", 1, 0.1, stiff_disc_drop, false});
  checks.push_back({"The change in the drape coefficient of `jeans`, in a test of twice the size with the same ratios",
                    0, 0.02, drape_change_with_scale, false});
}

}  // namespace wobble::test
