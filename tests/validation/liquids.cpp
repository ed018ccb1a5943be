// Liquids. No scene here has a [solver] table, but for the drop's frame rate.
#include <numbers>

#include "support/liquid_scenes.h"
#include "support/rigid_scenes.h"
#include "validation/checks.h"

namespace wobble::test {
namespace {

std::string still_water() { return liquid({0.16, 0.4, 0.16}, 0.02) + tank(0.16, 0.16); }

double resting_level(const std::string& integrator) {
  return 2 * liquid_centre(Simulation(still_water(), {integrator}).step(150)).y;
}

// By least squares, clear of the floor and the surface. It is over the density that the water has settled to.
double pressure_gradient(const std::string& integrator) {
  Simulation run(still_water(), {integrator});
  run.step(150);
  const auto lever = [&](std::size_t i) { return std::abs(run.x(i).y - 0.2) < 0.14 ? 0.2 - run.x(i).y : 0; };
  const auto mean = [&](const auto& value) {
    return liquid_mean(run, [&](std::size_t i) { return lever(i) != 0 ? value(i) : 0; }) /
           liquid_mean(run, [&](std::size_t i) { return lever(i) != 0 ? 1 : 0; });
  };
  const double middle = mean(lever);
  const double density = 1000 * 0.2 / liquid_centre(run).y;
  return mean([&](std::size_t i) { return (lever(i) - middle) * run.state.particles.pressure[i]; }) /
         mean([&](std::size_t i) { return std::pow(lever(i) - middle, 2); }) / density;
}

// In widths of a column twice as high, at the time T = t √(2 g / width).
double dam_front(double scaled_time, const std::string& integrator) {
  constexpr double width = 0.2;
  Simulation run(liquid({width, 2 * width, width / 4}, width / 16) + tank(8 * width, width / 4), {integrator});
  const double frame = 60 * scaled_time / std::sqrt(2 * g / width);
  const auto front = [&] {
    std::vector<double> reach;
    for (std::size_t i = 0; i < run.count(); ++i) reach.push_back(run.x(i).x / width);
    std::ranges::sort(reach);
    return reach[reach.size() - 5];
  };
  run.step(static_cast<int>(frame));
  const double before = front();
  run.step();
  return glm::mix(before, front(), glm::fract(frame));
}

double sloshing_period(const std::string& integrator) {
  Simulation run(liquid({0.6, 0.2, 0.05}, 0.0125, "velocity = [0.1, 0, 0]") + tank(0.6, 0.05), {integrator});
  run.step(5);
  return period_of(run, [&] { return liquid_centre(run).x - 0.3; });
}

// Of a raft 0.1 m thick, from how high it lies, and the rise of the level that it causes.
double draught(double density, const std::string& integrator) {
  Simulation run(
      "world.damping = 3\n" + liquid({0.4, 0.16, 0.4}, 0.02) + tank(0.4, 0.4) +
          rigid("raft", "box", {0.2, 0.21, 0.2}, fmt::format("size = [0.24, 0.1, 0.24]\ndensity = {}", density)),
      {integrator});
  return (0.21 - run.step(130).x(0).y) / (1 - 0.36);
}

// The largest error among the layers, over the speed at the surface.
double film_error(const std::string& integrator) {
  constexpr double depth = 0.04;
  constexpr double spacing = 0.005;
  Simulation run("world.gravity = [3, -9.3, 0]\n" + liquid({0.6, depth, 0.02}, spacing, "viscosity = 10") +
                     "[[collider]]\n[[collider]]\nnormal = [0, 0, 1]\nfriction = 0\n[[collider]]\npoint = [0, 0, "
                     "0.02]\nnormal = [0, 0, -1]\nfriction = 0",
                 {integrator});
  run.step(20);
  const auto exact = [](double y) { return 3 * 1000 / 10.0 * y * (depth - y / 2); };
  std::array<glm::dvec2, 8> sums{};
  for (std::size_t i = 0; i < run.count(); ++i) {
    if (std::abs(run.x(i).x - 0.34) < 0.04)
      sums.at(static_cast<std::size_t>(run.x(i).y / spacing)) += glm::dvec2(run.v(i).x - exact(run.x(i).y), 1);
  }
  double worst = 0;
  for (const glm::dvec2& sum : sums) worst = std::max(worst, std::abs(sum.x / sum.y) / exact(depth));
  return worst;
}

// Over Rayleigh's, for a drop of this many particles.
double drop_period(const std::string& integrator) {
  Simulation run(
      "world.gravity = [0, 0, 0]\n" + liquid({0.019, 0.015, 0.015}, 0.001, "material = 'water'\nround = true"),
      {integrator, "solver.frame_rate=400"});
  const double mass = run.model.liquid_mass(0) * static_cast<double>(run.count());
  const double period = period_of(run, [&] {
    const glm::dvec3 centre = liquid_centre(run);
    return liquid_mean(run, [&](std::size_t i) {
      return glm::dot(glm::pow(glm::abs(run.x(i) - centre), glm::dvec3(2)), {2, -1, -1});
    });
  });
  return period / std::sqrt(3 * std::numbers::pi * mass / (8 * 0.072));
}

// Over Laplace's 2σ/R, in the inner half of its radius.
double drop_pressure(const std::string& integrator) {
  Simulation run("world = { gravity = [0, 0, 0], damping = 100 }\n" +
                     liquid({0.014, 0.014, 0.014}, 0.001, "material = 'water'\nround = true"),
                 {integrator});
  const double radius = 0.001 * std::cbrt(3 * static_cast<double>(run.step(30).count()) / (4 * std::numbers::pi));
  const glm::dvec3 centre = liquid_centre(run);
  const auto is_inner = [&](std::size_t i) { return glm::distance(run.x(i), centre) < radius / 2 ? 1.0 : 0.0; };
  const double pressure =
      liquid_mean(run, [&](std::size_t i) { return is_inner(i) * run.state.particles.pressure[i]; }) /
      liquid_mean(run, is_inner);
  return pressure * radius / (2 * 0.072);
}

}  // namespace

void add_liquid_checks(Checks& checks) {
  // As a projection, and as a force.
  const auto add = [&](const std::string& what, double expected, double tolerance,
                       const std::function<double(std::string)>& measure) {
    checks.push_back({what, expected, tolerance, worst_of({"xpbd", "symplectic_euler"}, expected, measure), false});
  };
  add("Still water 0.4 m deep keeps its level, m", 0.4, 0.01, resting_level);
  add("Its pressure grows with depth, m/s²: dp/dz / ρ = g", g, 0.4, pressure_gradient);
  // Theirs had a gate to lift and a floor with friction, so a simulated front leads.
  for (const auto& [time, front] : {std::pair(1.219, 1.474), std::pair(3.345, 4.134)}) {
    const auto measure = [time](const std::string& name) { return dam_front(time, name); };
    add(fmt::format("A dam's front at T = {}, in widths, as Martin and Moyce measured", time), front, 0.15 * front,
        measure);
  }
  const double wave = std::numbers::pi / 0.6;
  const double period = 2 * std::numbers::pi / std::sqrt(g * wave * std::tanh(0.2 * wave));
  add("A tank's sloshing period, s: 2π / √(g k tanh k H)", period, 0.03, sloshing_period);
  for (const double density : {200, 700}) {
    add(fmt::format("The draught of a raft of {} kg/m³, m: Archimedes", density), 1e-4 * density, 0.005,
        [density](const std::string& name) { return draught(density, name); });
  }
  add("A viscous film on a slope, largest error from the parabola, over the top speed", 0, 0.04, film_error);
  add("A drop's period over Rayleigh's, √(3π m / 8 σ)", 1, 0.05, drop_period);
  add("The pressure in a drop over Laplace's, 2σ/R", 1, 0.05, drop_pressure);
}

}  // namespace wobble::test
