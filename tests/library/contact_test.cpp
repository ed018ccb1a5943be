#include <gtest/gtest.h>
#include <hwy/highway.h>
#include <rapidcheck.h>

#include <algorithm>

#include "sim/collision/broadphase/sphere_grid.h"
#include "sim/core/random.h"
#include "support/run.h"

namespace wobble::test {
namespace {

std::string ball(const glm::dvec3& position, const glm::dvec3& velocity = glm::dvec3(0)) {
  return fmt::format("[[body]]\nname = 'a'\nradius = 0.05\npositions = [{}]\nvelocity = {}\n[[collider]]\nname = 'c'\n",
                     Value(position).to_toml(), Value(velocity).to_toml());
}

TEST(Colliders, EachHoldsAParticleOneRadiusAway) {
  const std::vector<std::pair<std::string, double>> tops{
      {"type = 'plane'", 0},
      {"type = 'sphere'\nradius = 0.4", 0.4},
      {"type = 'box'\nsize = [0.3, 1, 2]\nrotation = [0, 0, 90]", 0.15},
      {"type = 'capsule'", 0.6},
      {"type = 'bowl'", -0.5},
      {"type = 'terrain'\nheight = '0.2 + x^2 + z^2'\nresolution = [201, 201]", 0.2},
      {"type = 'terrain'\nresolution = [2, 2]\nheights = [0.3, 0.3, 0.3, 0.3]", 0.3}};
  for (const auto& [collider, top] : tops) {
    for (const std::string_view name : all_integrators()) {
      Simulation run(ball({0, 1, 0}) + collider, {under(name)});
      EXPECT_NEAR(run.step(60).x(0).y, top + 0.05, 2e-7) << collider << name;
      EXPECT_LT(run.fastest(), 2e-7) << collider << name;
    }
  }
}

TEST(Colliders, NothingTunnelsAtSpeed) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed, 0, 0);
    const glm::dvec3 aim = random.direction();
    const double speed = 50 + 950 * random.unit();
    const glm::dvec3 down = glm::normalize(glm::dvec3(aim.x, -std::abs(aim.y) - 1, aim.z));
    const Assignments settings{"world.gravity=[0,0,0]", "solver.substeps=1", "collider.c.friction=0"};

    Simulation wall(ball(-2.0 * down, speed * down) + "type = 'box'\nsize = [1e4, 0.001, 1e4]", settings);
    EXPECT_GT(wall.step(2).x(0).y, 0.04) << seed;
    Simulation bowl(ball({0, -0.1, 0}, speed * down) + "type = 'bowl'\nradius = 1", settings);
    EXPECT_LT(glm::length(bowl.step().x(0)), 1) << seed;
    Simulation hills(ball({0, 1, 0}, speed * down) +
                         "type = 'terrain'\nsize = [40, 40]\nresolution = [160, 160]\nheight = '0.3*sin(x)*sin(z)'",
                     settings);
    const glm::dvec3 end = hills.step().x(0);
    EXPECT_GT(end.y, 0.3 * std::sin(end.x) * std::sin(end.z)) << seed;
  }
}

TEST(Colliders, AFastParticleThatMissesIsNotDeflected) {
  Simulation run(ball({-3, 0.56, 0}, {300, 0, 0}) + "type = 'sphere'", {"world.gravity=[0,0,0]", "solver.substeps=1"});
  EXPECT_NEAR(run.step().x(0).x, 2, 2e-6);
  EXPECT_FLOAT_EQ(static_cast<float>(run.x(0).y), 0.56F);
}

TEST(Colliders, AMovingOneDragsWhatRestsOnIt) {
  for (const std::string_view name : all_integrators()) {
    Simulation belt(ball({0, 0.05, 0}) + "friction = 0.5\npath = ['0.5*t^2', '0', '0']", {under(name)});
    EXPECT_NEAR(belt.step(60).x(0).x, 0.5, 0.003) << name;
    Simulation table(ball({0.5, 0.05, 0}) + "friction = 0.9\nturn = ['0', '45*t^2', '0']", {under(name)});
    EXPECT_LT(glm::distance(table.step(60).x(0), 0.5 * glm::dvec3(std::sqrt(0.5), 0.1, -std::sqrt(0.5))), 0.003)
        << name;
  }
}

TEST(Colliders, AFastOneCannotSkipAParticle) {
  Simulation run(ball({1, 0, 0}) + "type = 'box'\nsize = [0.01, 1, 1]\npath = ['100*t', '0', '0']",
                 {"world.gravity=[0,0,0]", "solver.substeps=1"});
  EXPECT_NEAR(run.step().x(0).x, 100.0 / 60 + 0.055, 1e-6);
  EXPECT_NEAR(run.v(0).x, 100, 3e-5);
}

TEST(Colliders, AJellyLandsAndRests) {
  Simulation run(
      "[[body]]\ntype = 'jelly'\nresolution = [4, 4, 4]\nstretch.damping = 1\nshear.damping = "
      "1\n[[collider]]\nrestitution = 0.5");
  EXPECT_NEAR(run.step(300).extent(1).low, 0.005, 1e-8);
  EXPECT_LT(run.fastest(), 1e-7);
}

TEST(SphereGrid, FindsExactlyThePairsThatBruteForceFinds) {
  EXPECT_TRUE(rc::check([](std::uint32_t seed) {
    Random random(seed, 0, 0);
    const double spread = std::pow(10, 3 * random.centred());
    const double size_range = 6 * random.unit();
    std::vector<glm::vec4> spheres(static_cast<std::size_t>(300 * random.unit()));
    for (glm::vec4& sphere : spheres) {
      const double outlier = random.unit() < 0.02 ? 1e4 : 1;
      sphere = {outlier * spread * random.unit() * random.direction(), 0.3 * std::exp(-size_range * random.unit())};
    }
    std::vector<Pair> expected;
    for (Index a = 0; a < spheres.size(); ++a) {
      for (Index b = a + 1; b < spheres.size(); ++b) {
        const glm::vec3 line = xyz(spheres[a]) - xyz(spheres[b]);
        if (glm::dot(line, line) < (spheres[a].w + spheres[b].w) * (spheres[a].w + spheres[b].w))
          expected.push_back({a, b});
      }
    }
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      std::vector<Pair> found;
      SphereGrid().find_pairs(spheres, ~std::size_t{0}, found);
      hwy::SetSupportedTargetsForTest(0);
      for (Pair& pair : found) std::ranges::sort(pair);
      std::ranges::sort(found);
      RC_ASSERT(found == expected);
    }
  }));
}

TEST(ParticleContact, ConservesMomentumAndGainsNoEnergy) {
  const std::string clouds =
      "world.gravity = [0, 0, 0]\n[[body]]\ncenter = [-0.3, 0, 0]\nsize = [0.3, 0.3, 0.3]\nresolution = [4, 4, "
      "4]\njitter = 0.01\nvelocity = [2, 0, 0]\n"
      "radius_spread = 0.6\nself_collision = true\nrestitution = 0.8\n[[emitter]]\ntype = 'hemisphere'\nsource_radius "
      "= 0.5\nspeed = 0.1\nrate = 0\nburst = 50\nposition = [0.5, -0.3, 0]\nradius = 0.04\nparticle_mass = 0.1";
  for (const std::string_view name : all_integrators()) {
    Simulation run(clouds, {under(name)});
    const Measures before = run.measures();
    EXPECT_LT(glm::distance(run.step(40).measures().momentum, before.momentum), 2e-6) << name;
    EXPECT_LT(run.measures().kinetic, 0.95 * before.kinetic) << name;
  }
}

TEST(ParticleContact, BodiesMeetUnlessToldNotTo) {
  const std::string two =
      "world.gravity = [0, 0, 0]\n[[body]]\nname = 'a'\npositions = [[0, 0, 0]]\nvelocity = [300, 0, "
      "0]\n[[body]]\npositions = [[1, 0, 0]]";
  EXPECT_NEAR(Simulation(two).step().v(1).x, 150, 7e-5);
  EXPECT_EQ(Simulation(two, {"body.a.collides=false"}).step().v(1).x, 0);
}

TEST(ParticleContact, ParticlesBornOverlappingPartGently) {
  Simulation run(
      "world.gravity = [0, 0, 0]\n[[body]]\npositions = [[0, 0, 0], [0, 0, 0], [0.01, 0, 0]]\nradius = "
      "0.1\nself_collision = true");
  run.step(60);
  EXPECT_GT(std::min({glm::distance(run.x(0), run.x(1)), glm::distance(run.x(0), run.x(2)),
                      glm::distance(run.x(1), run.x(2))}),
            0.199);
  EXPECT_LT(run.fastest(), 1e-6);
}

TEST(ParticleContact, FrictionHoldsAPyramidWithoutCreep) {
  const std::string pyramid =
      "[[body]]\nname = 'a'\npositions = [[-0.1, 0.1, 0], [0.1, 0.1, 0], [0, 0.2733, 0]]\nradius = 0.1\nself_collision "
      "= true\nfriction = 0.8\n[[collider]]\nfriction = 0.8";
  Simulation rough(pyramid);
  const glm::dvec3 settled = rough.step(30).x(2);
  EXPECT_LT(glm::distance(rough.step(600).x(2), settled), 1e-7);
  EXPECT_NEAR(
      Simulation(pyramid + "\nname = 'floor'", {"body.a.friction=0", "collider.floor.friction=0"}).step(60).x(2).y, 0.1,
      1e-7);
}

}  // namespace
}  // namespace wobble::test
