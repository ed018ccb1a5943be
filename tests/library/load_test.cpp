// Contact carries load, friction and bounce, at any ratio of masses and with no [solver] table.
#include <gtest/gtest.h>

#include <numbers>

#include "support/contact_scenes.h"

namespace wobble::test {
namespace {

constexpr const char* no_gravity = "world.gravity = [0, 0, 0]\n";

std::string tilted(double degrees) {
  return fmt::format("world.gravity = [{}, {}, 0]\n", g * std::sin(glm::radians(degrees)),
                     -g * std::cos(glm::radians(degrees)));
}

// Touching balls named "a", in a row from `first`.
std::string row_of_balls(int count, double radius, const glm::dvec3& first, const glm::dvec3& way) {
  std::string positions;
  for (int k = 0; k < count; ++k) positions += Value(first + 2 * radius * k * way).to_toml() + ',';
  return fmt::format("[[body]]\nname = 'a'\nself_collision = true\nradius = {}\npositions = [{}]\n", radius, positions);
}

std::string column(int count, double radius) { return row_of_balls(count, radius, {0, radius, 0}, {0, 1, 0}); }

// How far the first body goes along x between two frames.
double slide(Simulation&& run, int from, int to) {
  const double start = run.step(from).centre().x;
  return run.step(to - from).centre().x - start;
}

class WithContact : public testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Long, WithContact, testing::Range(0, 48));

TEST_P(WithContact, GainsNoEnergyEndsApartAndNeverCrosses) {
  const ContactScene scene = contact_scene(GetParam());
  SCOPED_TRACE(scene.text);
  const ContactVerdict verdict = judge(scene);
  EXPECT_LE(verdict.energy.error, 1);
  EXPECT_LE(verdict.overlap.error, 1);
  EXPECT_LE(verdict.crossing.error, 1);
}

TEST(LongLoads, AClothCatchesABallAsItDoesAtSmallSteps) {
  const std::string scene =
      "[[body]]\ntype = 'cloth'\nresolution = [20, 20]\npins = ['u0', 'u1', 'v0', 'v1']\n"
      "[[body]]\nname = 'ball'\npositions = [[0.03, 2, -0.02]]\nradius = 0.1";
  for (const char* mass : {"body.ball.mass=0.3", "body.ball.mass=3"}) {
    const auto depth = [&](const Assignments& settings) {
      Simulation run(scene, settings);
      const double energy = run.measures().energy();
      double lowest = 2;
      for (int frame = 0; frame < 40; ++frame) {
        EXPECT_LE(run.step().measures().energy(), energy * (1 + 1e-6)) << mass << frame;
        lowest = std::min(lowest, run.last().y);
      }
      return 1.605 - lowest;
    };
    EXPECT_NEAR(depth({mass}) / depth({mass, under("symplectic_euler"), "solver.substeps=400"}), 1, 0.008) << mass;
  }
}

TEST(Loads, ALightBallBearsOneAThousandTimesAsHeavy) {
  for (const double radius : {0.005, 0.05, 25.0}) {
    for (const std::string_view name : all_integrators()) {
      Simulation run(column(2, radius) + "masses = [1, 1000]\n[[collider]]", {under(name), "solver.sleep=false"});
      EXPECT_NEAR(run.step(60).x(1).y / radius, 3, 0.012) << name << radius;
    }
  }
}

TEST(Loads, AColumnOfBallsStands) {
  for (const double radius : {0.002, 0.01, 1.0}) {
    Simulation run(column(24, radius) + "[[collider]]", {"solver.sleep=false"});
    EXPECT_NEAR(run.step(120).last().y / radius, 47, 0.04) << radius;
  }
}

TEST(LongLoads, ABlockOnALightSheetHoldsUpToItsAngleOfFriction) {
  const std::string block =
      "[[body]]\ntype = 'jelly'\nmaterial = 'silicone'\ncenter = [0, 0.0551, 0]\nsize = [0.25, 0.08, 0.25]\n"
      "resolution = [4, 3, 4]\nfriction = 0.6\n[[body]]\ntype = 'cloth'\nmaterial = 'cotton'\norigin = [-0.3, 0.005, "
      "-0.3]\nu = [0.6, 0, 0]\nv = [0, 0, 0.6]\nresolution = [11, 11]\nfriction = 0.6\n[[collider]]\nfriction = 0.6";
  for (const double degrees : {10, 20, 28}) EXPECT_NEAR(slide(Simulation(tilted(degrees) + block), 60, 180), 0, 2e-5);
  for (const char* name : {"xpbd", "xpbd_bdf2", "implicit_euler"})
    EXPECT_NEAR(slide(Simulation(tilted(24) + block, {under(name)}), 60, 120), 0, 2e-5) << name;
  const double pull = g * (std::sin(glm::radians(36.0)) - 0.6 * std::cos(glm::radians(36.0)));
  EXPECT_NEAR(slide(Simulation(tilted(36) + block), 0, 60) / (pull / 2), 1, 0.05);
}

TEST(Loads, AJellyHoldsOnASlopeAtOneImplicitStepAFrame) {
  Simulation run(tilted(20) +
                     "[[body]]\ntype = 'jelly'\nmaterial = 'rubber'\ncenter = [0, 0.155, 0]\nsize = [0.5, 0.3, "
                     "0.5]\nresolution = [4, 3, 4]\n[[collider]]\nfriction = 0.7",
                 {under("implicit_euler"), "solver.substeps=1", "solver.sleep=false"});
  EXPECT_NEAR(slide(std::move(run), 30, 120), 0, 1e-7);
}

// While it slides, friction takes μ times the floor's impulse, and that has only to undo what gravity has added.
TEST(Loads, AStiffJellyThatLandsSlidingFeelsTheFrictionOfItsImpact) {
  for (const char* name : {"xpbd", "implicit_euler"}) {
    Simulation run(
        "[[body]]\ntype = 'jelly'\nmaterial = 'rubber'\ncenter = [0, 0.12, 0]\nsize = [0.3, 0.1, 0.2]\n"
        "resolution = [5, 3, 4]\nvelocity = [3, 0, 0]\n[[collider]]\nfriction = 0.3",
        {under(name)});
    const glm::dvec3 before = run.step(11).centre();
    const glm::dvec3 velocity = 60.0 * (run.step().centre() - before);
    EXPECT_NEAR((3 - velocity.x) / (velocity.y + g * 11.5 / 60), 0.3, 0.015) << name;
  }
}

TEST(LongLoads, BirthsAndDeathsLoosenNoFriction) {
  const std::string hung =
      "world.damping = 3\nsolver.sleep = false\n[[body]]\ntype = 'cloth'\norigin = [-0.5, -0.12, -0.4]\nu = [1, 0.3, "
      "0]\nv = [0, 0, 0.8]\nresolution = [8, 8]\nstretch.damping = 0.05\n[[collider]]\ntype = 'capsule'\nfrom = [-2, "
      "-0.6, 0]\nto = [2, 0.6, 0]\nradius = 0.02\nfriction = 0.6\n";
  const std::string emitter = "[[emitter]]\nrate = 200\nlifetime = 0.3\nspeed = 1\nposition = ";
  Simulation alone(hung);
  EXPECT_EQ(Simulation(hung + emitter + "[100, 0, 0]").step(120).centre(), alone.step(120).centre());
  // This one is under the rail, in the cloth's own island.
  EXPECT_NEAR(slide(Simulation(hung + emitter + "[0.6, -0.5, 0]\nspread = 0.1"), 300, 480), 0, 3e-6);
}

TEST(Loads, AFlatSheetHasNoBumps) {
  const std::string pinned =
      "[[body]]\ntype = 'cloth'\norigin = [-0.5, 0, -0.5]\nu = [3, 0, 0]\nv = [0, 0, 2]\n"
      "resolution = [25, 17]\npins = [{ min = [-9, -9, -9], max = [9, 9, 9] }]\nfriction = 0";
  for (const std::string_view slider :
       {"positions = [[0, 0.035, 0]]\n",
        "type = 'rope'\nfrom = [0, 0.015, -0.2]\nto = [0.1, 0.015, 0.2]\nsegments = 4\n",
        "type = 'cloth'\norigin = [0, 0.01, 0]\nu = [0.2, 0, 0.1]\nv = [-0.1, 0, 0.2]\nresolution = [3, 3]\n"}) {
    Simulation run(fmt::format("[[body]]\nfriction = 0\nvelocity = [2, 0, 0.7]\n{}{}", slider, pinned));
    const glm::dvec3 start = run.centre();
    EXPECT_LT(glm::distance(run.step(60).centre() - start, glm::dvec3(2, 0, 0.7)), 2e-5) << slider;
  }
}

TEST(Impacts, TravelAlongARowOfTouchingBalls) {
  for (const std::string_view name : all_integrators()) {
    Simulation run(
        no_gravity + row_of_balls(5, 0.05, glm::dvec3(0), {1, 0, 0}) +
            "restitution = 1\n"
            "[[body]]\npositions = [[-0.3, 0, 0]]\nvelocity = [1.5, 0, 0]\nradius = 0.05\nmass = 0.2\nrestitution = 1",
        {under(name)});
    run.step(20);
    for (std::size_t ball = 0; ball < 6; ++ball) EXPECT_NEAR(run.v(ball).x, ball == 4 ? 1.5 : 0, 3e-6) << name << ball;
  }
}

TEST(Impacts, AnElasticGasKeepsItsEnergy) {
  std::string box;
  for (const glm::dvec3 normal : {glm::dvec3(1, 0, 0), {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}})
    box += fmt::format("[[collider]]\nnormal = {}\npoint = {}\nfriction = 0\nrestitution = 1\n",
                       Value(normal).to_toml(), Value(-0.3 * normal).to_toml());
  Simulation run(
      no_gravity + box +
      "[[body]]\ncenter = [0, 0, 0]\nsize = [0.4, 0.4, 0.4]\nresolution = [4, 4, 4]\njitter = 0.02\nradius = 0.04\n"
      "velocity = [1, 0.6, 0.3]\nself_collision = true\nfriction = 0\nrestitution = 1");
  const double energy = run.measures().kinetic;
  EXPECT_NEAR(run.step(300).measures().kinetic / energy, 1, 2e-5);
}

TEST(Impacts, AnElasticBallKeepsItsHeightAtAnyScale) {
  for (const double height : {0.01, 0.3, 50.0}) {
    Simulation run(fmt::format("[[body]]\nradius = {}\npositions = [[0, {}, 0]]\n[[collider]]\nrestitution = 1",
                               height / 10, 1.1 * height));
    const double energy = run.measures().energy();
    const double bottom = energy / 11;
    // Its fall loses g h v / 2 and its rise gives that back, so the energy is compared at the top.
    double most = 0;
    run.step(600);
    for (int frame = 0; frame < 400; ++frame) most = std::max(most, run.step().measures().potential);
    EXPECT_NEAR((most - bottom) / (energy - bottom), 1, 0.002) << height;
  }
}

TEST(Impacts, AGlancingOneHasAllOfCoulombsImpulse) {
  // The line of centres is at 45° to the approach, so the balls slide throughout.
  for (const double restitution : {0.0, 0.6}) {
    Simulation run(
        fmt::format("{}[[body]]\nradius = 0.05\npositions = [[-0.5, {}, 0], [0, 0, 0]]\nvelocities = [[3, 0, 0], "
                    "[0, 0, 0]]\nself_collision = true\nfriction = 0.2\nrestitution = {}",
                    no_gravity, 0.1 / std::numbers::sqrt2, restitution));
    const glm::dvec3 struck = run.step(20).v(1) / std::numbers::sqrt2;
    EXPECT_NEAR((struck.x + struck.y) / (struck.x - struck.y), 0.2, 0.02) << restitution;
  }
}

TEST(Impacts, ARopesEndBallIsSolid) {
  Simulation run(
      std::string(no_gravity) +
      "[[body]]\ntype = 'rope'\nfrom = [0, 1, 0]\nto = [0, 0, 0]\nsegments = 5\nmass = 0.001\nend_mass = 3\n"
      "end_radius = 0.1\nvelocity = [2, 0, 0]\n[[body]]\npositions = [[0.4, 0, 0]]\nradius = 0.05\nmass = 1");
  EXPECT_NEAR(run.step(15).v(6).x, 1.5, 1e-4);
}

TEST(Births, PassNoWallAndNoCloth) {
  for (const char* lid : {"[[collider]]\ntype = 'box'\ncenter = [0, 0.015, 0]\nsize = [30, 0.002, 30]",
                          "[[body]]\ntype = 'cloth'\norigin = [-15, 0.02, -15]\nu = [30, 0, 0]\nv = [0, 0, 30]\n"
                          "resolution = [2, 2]\npins = ['corners']"}) {
    Simulation run(std::string("[[emitter]]\nspeed = 40\nrate = 3000\nradius = 0.004\n") + lid);
    run.step(10);
    ASSERT_EQ(run.state.births.size(), 500);
    for (std::size_t i = run.state.first_emitted(); i < run.count(); ++i) ASSERT_LT(run.x(i).y, 0.012) << lid;
  }
}

}  // namespace
}  // namespace wobble::test
