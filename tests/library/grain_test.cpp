// Grains are balls like any other, and sand of them heaps and flows as real sand does.
#include <gtest/gtest.h>

#include <numbers>

#include "support/models.h"
#include "support/rigid_scenes.h"

namespace wobble::test {
namespace {

std::string grain(double rolling_friction, std::string_view keys = {}) {
  return fmt::format(
      "[[body]]\nname = 'a'\npositions = [[0.01, 0.02, 0.003]]\nradius = 0.02\nmass = 0.01\nfriction = 0.8\n"
      "rolling_friction = {}\n{}\n",
      rolling_friction, keys);
}

TEST(Grains, RollDownASlopeWhateverItIsMadeOf) {
  const double slope = glm::radians(15.0);
  const std::string gravity = fmt::format("world.gravity = [{}, {}, 0]\n", g * std::sin(slope), -g * std::cos(slope));
  for (const double rolling : {0.0, 0.1}) {
    const std::string slab = fmt::format("size = [4, 0.1, 1]\nfriction = 0.8\nrolling_friction = {}\n", rolling);
    for (const std::string& ground :
         {std::string("[[collider]]\nfriction = 0.8\n"), rigid("b", "box", {1, -0.05, 0}, slab + "held = true"),
          rigid("b", "box", {1, -0.05, 0}, slab + "mass = 100") + "[[collider]]\npoint = [0, -0.1, 0]\n",
          std::string("[[body]]\ntype = 'cloth'\nmaterial = 'leather'\norigin = [-0.2, -0.002, -0.2]\nu = [1.6, 0, 0]\n"
                      "v = [0, 0, 0.4]\nresolution = [9, 3]\nradius = 0.002\nfriction = 0.8\n"
                      "[[collider]]\npoint = [0, -0.004, 0]\n")}) {
      Simulation run(fmt::format("{}{}{}", gravity, grain(rolling), ground));
      const double speed = 5.0 / 7 * g * (std::sin(slope) - rolling * std::cos(slope));
      EXPECT_NEAR(run.step(60).v(0).x, speed, 0.02 * speed) << rolling << ground;
    }
  }
}

TEST(Grains, AreBrakedAgainstWhatTheyLieOn) {
  // On the axis of a turntable, only the friction against spinning can turn it.
  Simulation run(grain(0.3) +
                 "[[collider]]\ntype = 'box'\ncenter = [0, -0.05, 0]\nsize = [1, 0.1, 1]\nfriction = 0.8\n"
                 "turn = ['0', '60*t', '0']\n");
  EXPECT_NEAR(glm::degrees(run.step(60).state.particles.spin[0].y), 60, 1);
}

TEST(Grains, KeepTheAngularMomentumOfWhatTheyStrike) {
  Simulation run("world.gravity = [0, 0, 0]\n" + grain(0.2, "velocity = [1, -1, 0]") +
                 rigid("b", "box", {0.1, -0.1, 0}, "size = [0.4, 0.1, 0.4]\nmass = 0.03\nfriction = 0.8"));
  const auto total = [&] {
    return angular_momentum(run).z +
           0.4 * 0.01 * 0.02 * 0.02 * (run.state.particles.spin.empty() ? 0 : run.state.particles.spin[0].z);
  };
  const double before = total();
  run.step(20);
  EXPECT_LT(run.state.particles.spin[0].z, -5);
  EXPECT_NEAR(total(), before, 1e-5);  // The grain's own is ten times that.
}

double angle_of_heap(int seed) {
  constexpr double ring = 0.015;  // m
  Simulation run(
      "[[collider]]\nfriction = 1\n[[emitter]]\ntype = 'waterfall'\nmaterial = 'sand'\nposition = [0, 0.16, 0]\n"
      "source_size = [0.035, 0.015, 0.035]\nvelocity = [0, -0.6, 0]\nspread = 0.01\nrate = 600\nlifetime = 100\n"
      "max_particles = 3000\nradius = 0.005\nradius_spread = 0.3\nparticle_mass = 0.001\nself_collision = true\n",
      {fmt::format("world.seed={}", seed)});
  run.step(390);
  // The surface of each ring round the middle is at the lowest of its few highest grains.
  std::array<std::vector<double>, 30> heights;
  for (std::size_t i = 0; i < run.count(); ++i) {
    const auto k = static_cast<std::size_t>(std::hypot(run.x(i).x, run.x(i).z) / ring);
    if (k < heights.size()) heights[k].push_back(run.x(i).y);
  }
  std::vector<glm::dvec2> surface;
  for (std::size_t k = 0; k < heights.size() && heights[k].size() > 2 * k; ++k) {
    std::ranges::sort(heights[k], std::greater());
    surface.emplace_back(ring * (static_cast<double>(k) + 0.5), heights[k][2 * k]);
  }
  const double top = surface.front().y;
  std::erase_if(surface, [&](const glm::dvec2& point) { return point.y > 0.8 * top || point.y < 0.2 * top; });
  const glm::dvec2 flank = surface.back() - surface.front();
  return glm::degrees(std::atan2(-flank.y, flank.x));
}

// One heap scatters by about 1°.
TEST(LongSand, HeapsAtItsAngleOfRepose) { EXPECT_NEAR((angle_of_heap(1) + angle_of_heap(2)) / 2, 32.5, 2.5); }

TEST(LongSand, LeavesAHopperByBeverloosLaw) {
  // The flow is C ρ √g (D - k d)^2.5 whatever the depth, for an opening D, grains of size d, and the bulk density ρ.
  // C = 0.58 and k = 1.5 are the values in common use, and real materials scatter round them.
  constexpr double size = 0.01;
  constexpr double opening = 0.1;
  constexpr double silo = 0.13;  // m, its radius
  const std::string wall = surface_obj(48, 2, [&](double u, double v) {
    const double angle = 2 * std::numbers::pi * glm::fract(u);
    const double radius = v == 0 ? opening / 2 : silo;
    return glm::dvec3(radius * std::cos(angle), v == 1 ? 1 : 0, radius * std::sin(angle));
  });
  const ScratchFolder folder;
  Simulation run(
      fmt::format("[[collider]]\ntype = 'mesh'\nmesh = '{}'\n[[collider]]\ntype = 'box'\nsize = [0.2, 0.02, 0.2]\n"
                  "center = [0, -0.01, 0]\npath = ['0', '-20*max(t - 0.6, 0)^2', '0']\n"
                  "[[body]]\nmaterial = 'sand'\nself_collision = true\nradius = {}\nresolution = [17, 36, 17]\n"
                  "size = [0.1712, 0.3745, 0.1712]\ncenter = [0, 0.195, 0]\njitter = 0.0003\n",
                  folder.write("silo.obj", wall), size / 2));
  const auto count_between = [&](double low, double high) {
    double count = 0;
    for (std::size_t i = 0; i < run.count(); ++i) count += run.x(i).y > low && run.x(i).y < high ? 1 : 0;
    return count;
  };
  run.step(36);
  const double bulk = count_between(0.03, 0.13) / (std::numbers::pi * silo * silo * 0.1);  // Grains in a m³.
  run.step(15);
  std::array<double, 2> flows{};
  for (double& flow : flows) {
    const double before = count_between(0, 1);
    run.step(30);
    flow = (before - count_between(0, 1)) / 0.5;
    EXPECT_NEAR(flow / (0.58 * bulk * std::sqrt(g) * std::pow(opening - 1.5 * size, 2.5)), 1, 0.2);
  }
  EXPECT_NEAR(flows[1] / flows[0], 1, 0.08);
}

}  // namespace
}  // namespace wobble::test
