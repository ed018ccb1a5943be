// What a user gets with no [solver] table: the right answer, or a warning.
#include <gtest/gtest.h>

#include "lab/sweep.h"
#include "support/ordinary_scenes.h"

namespace wobble::test {
namespace {

constexpr const char* floor_table = "\n[[collider]]\nname = 'floor'\ntype = 'plane'\n";

std::string warning_of(const Simulation& run) { return warning_for(run.model, run.report.plan); }

class Ordinary : public testing::TestWithParam<int> {};

INSTANTIATE_TEST_SUITE_P(Long, Ordinary, testing::Range(0, 36));

TEST_P(Ordinary, GainsNoEnergyKeepsItsMomentumAndRestsInTheConvergedShape) {
  const OrdinaryScene scene = ordinary_scene(GetParam());
  SCOPED_TRACE(scene.bodies);
  EXPECT_LE(energy_gain(scene).error, 1);
  EXPECT_LE(momentum_drift(scene).error, 1);
  EXPECT_LE(rest_shape_error(scene).error, 1);
}

TEST(LongDefaults, TheEdgesAtThePinsOfAFineStiffClothHold) {
  Simulation run(sheet(96), {"body.a.pins=[0,95]", "body.a.stretch={stiffness=1e5,damping=0}", "world.damping=2"});
  for (int frame = 0; frame < 40; ++frame) ASSERT_LT(run.step().measures().max_strain, 0.05) << frame;
}

TEST(Defaults, AFreeDampedJellyMakesNoMomentumAndNoEnergy) {
  for (const char* name : {"vbd", "xpbd", "xpbd_bdf2"}) {
    Simulation run(
        "world.gravity = [0, 0, 0]\n[[body]]\ntype = 'jelly'\nresolution = [4, 4, 4]\nspin = [90, 200, 0]\nstretch = { "
        "stiffness = 3000, damping = 8 }",
        {under(name)});
    const Measures start = run.measures();
    const glm::dvec3 centre = run.centre();
    for (int frame = 0; frame < 60; ++frame) ASSERT_LT(run.step().measures().energy(), 1.01 * start.energy()) << name;
    EXPECT_LT(glm::distance(run.centre(), centre), 2e-6) << name;
  }
}

TEST(Defaults, AStiffSpinningBodyGainsNoEnergyUnderVbd) {
  for (const char* body :
       {"type = 'jelly'\nmaterial = 'foam'\nsize = [0.09, 0.03, 0.04]\nresolution = [4, 4, 4]\nspin = [150, 300, 200]",
        "type = 'jelly'\nmodel = 'neo_hookean'\nsize = [1.1, 0.4, 0.9]\nresolution = [7, 3, 2]\ndensity = 45\n"
        "youngs_modulus = 1e7\npoisson_ratio = 0.1\ndamping = 0.006\nspin = [40, 80, 60]"}) {
    Simulation run(std::string("world.gravity = [0, 0, 0]\n[[body]]\n") + body, {under("vbd")});
    const double energy = run.measures().kinetic;
    for (int frame = 0; frame < 8; ++frame) ASSERT_LT(run.step().measures().kinetic, 1.01 * energy) << body << frame;
  }
}

TEST(LongDefaults, AJellyThatWasPressedToHalfSpringsBack) {
  const std::string press =
      "[[body]]\ntype = 'jelly'\ncenter = [0, 0.205, 0]\nsize = [0.4, 0.4, 0.4]\n[[collider]]\ntype = 'box'\nsize = "
      "[2, 0.2, 2]\ncenter = [0, 0.52, 0]\npath = ['0', 't < 2 ? -0.22*sin(pi*t/2) : t - 2', '0']";
  for (const char* name : {"xpbd", "xpbd_bdf2", "symplectic_euler"}) {
    Simulation run(press + floor_table, {under(name)});
    ASSERT_LT(run.step(60).extent(1).high, 0.21) << name;
    const Interval height = run.step(180).extent(1);
    EXPECT_NEAR(height.high - height.low, 0.4, 0.004) << name;
  }
}

TEST(Defaults, WhatLandsUprightBucklesTheSameWayEveryTime) {
  for (const std::string body :
       {"[[body]]\ntype = 'cloth'\nresolution = [6, 16]\norigin = [0, 0.9, 0]\nu = [0.3, 0, 0]\nv = [0, -0.8, 0]",
        "[[body]]\ntype = 'rope'\nfrom = [0, 0.9, 0]\nto = [0, 0.1, 0]"}) {
    Simulation run(body + floor_table);
    EXPECT_LT(run.step(180).extent(1).high, 0.3) << body;
    EXPECT_EQ(distance_apart(run, Simulation(body + floor_table, {}, 2).step(180)), 0) << body;
  }
}

// A square mesh with every cell split the same way, rolled along `angle`. A plate of curvature κ holds D κ² / 2 in each
// unit of area.
double bending_energy_over_plate(double angle) {
  constexpr int cells = 40;
  constexpr double curvature = 0.5;
  std::string obj;
  for (int j = 0; j <= cells; ++j) {
    for (int i = 0; i <= cells; ++i) obj += fmt::format("v {} 0 {}\n", 1.0 * i / cells, 1.0 * j / cells);
  }
  for (int j = 0; j < cells; ++j) {
    for (int i = 0; i < cells; ++i) {
      const int first = j * (cells + 1) + i + 1;
      obj += fmt::format("f {0} {1} {2}\nf {0} {2} {3}\n", first, first + 1, first + cells + 2, first + cells + 1);
    }
  }
  const ScratchFolder folder;
  Simulation run(fmt::format(
      "[[body]]\ntype = 'cloth'\nmesh = '{}'\nstretch.stiffness = 0\nshear.stiffness = 0\nbend.stiffness = 1",
      folder.write("sheet.obj", obj)));
  const glm::dvec3 along(std::cos(angle), 0, std::sin(angle));
  for (std::size_t i = 0; i < run.count(); ++i) {
    const double arc = glm::dot(run.x(i), along);
    const glm::dvec3 bent = run.x(i) + (std::sin(curvature * arc) / curvature - arc) * along +
                            glm::dvec3(0, (1 - std::cos(curvature * arc)) / curvature, 0);
    run.state.particles.position[i] = {bent, run.state.particles.position[i].w};
  }
  return run.measures().elastic / (curvature * curvature / 2);
}

TEST(Defaults, AMeshBendsAlikeInEveryDirection) {
  for (const double degrees : {0, 20, 45, 90, 135})
    EXPECT_NEAR(bending_energy_over_plate(glm::radians(degrees)), 1, 0.1) << degrees;
}

TEST(Defaults, AFinerQualityTakesMoreSubstepsAndLeavesLessError) {
  double error = std::numeric_limits<double>::infinity();
  int substeps = 0;
  for (const std::string quality : {"draft", "normal", "fine"}) {
    // Ten periods of an undamped spring.
    Simulation run(oscillator(400, 0.1), {"solver.quality=" + quality});
    const double phase = 20 * run.step(188).state.time;
    const double off = std::hypot(run.last().x - 1 - 0.1 * std::cos(phase), run.v(1).x / 20 + 0.1 * std::sin(phase));
    EXPECT_LT(off, error) << quality;
    EXPECT_GT(run.report.plan.substeps, substeps) << quality;
    error = off;
    substeps = run.report.plan.substeps;
  }
}

TEST(Defaults, MotionThatTheIntegratorDampsAwayIsCalledOut) {
  Simulation quick(oscillator(4000, 0.1), {under("xpbd")});
  EXPECT_NE(warning_of(quick.step(90)).find("\"a\"; to keep more, use newton"), std::string::npos);
  Simulation slow(oscillator(10, 0.1), {under("xpbd")});
  EXPECT_EQ(warning_of(slow.step(90)), "");
  EXPECT_NEAR(slow.measures().energy(), 0.05, 0.05 * 0.05);
}

TEST(LongDefaults, JelliesThatTouchGoOnWobbling) {
  const std::string scene = R"(
    collider = [{ friction = 1 }]
    [[body]]
    type = "jelly"
    material = "gelatin"
    center = [0, 0.155, 0]
    size = [0.3, 0.3, 0.3]
    resolution = [6, 6, 6]
    radius = 0.005
    friction = 1
    [[body]]
    type = "jelly"
    material = "gelatin"
    center = [0, 0.415, 0]
    size = [0.2, 0.2, 0.2]
    resolution = [5, 5, 5]
    radius = 0.005
    friction = 1
    velocity = [0.3, 0, 0])";
  const auto late_peak = [&](const Assignments& settings) {
    Simulation run(scene, settings);
    double peak = 0;
    for (run.step(90); run.state.frame < 120;) peak = std::max(peak, run.step().measures().kinetic);
    return peak;
  };
  // That is 5% of the amplitude.
  EXPECT_NEAR(late_peak({}) / late_peak({under("symplectic_euler"), "solver.substeps=100"}), 1, 0.1);
}

TEST(Defaults, TheCapNamesTheBodyAndTheCause) {
  Simulation run(
      "[[body]]\ntype = 'rope'\n[[body]]\nname = 'wire'\ntype = 'rope'\nfrom = [9, 0, 0]\nto = [10, 0, "
      "0]\nstretch.stiffness = 1e11",
      {under("verlet")});
  EXPECT_NE(warning_of(run).find("\"wire\" needs more than the 1000 automatic substeps to be stable"),
            std::string::npos);
}

std::vector<SweepRow> compared(const std::string& source, int frames) {
  const Scene scene = scene_from(source);
  const std::array variations{parse_variation(scene, "solver.integrator=xpbd,xpbd_bdf2")};
  return run_sweep(scene, variations, {.frames = frames, .threads = 1});
}

TEST(Reference, OneThatIsTooCostlyForRk4StillTellsTheBetterMethod) {
  const std::vector<SweepRow> rows =
      compared("solver.substeps = 4\n" + oscillator(1e11, 0) + "velocity = [0, 6, 0]", 60);
  EXPECT_LT(rows[1].error.value(), rows[0].error.value() / 5);
}

TEST(Reference, OneThatHasNotConvergedGivesNoError) {
  const std::string chaotic =
      "[[body]]\ntype = 'rope'\nsegments = 4\nfrom = [0, 0, 0]\nto = [0.3, 0.4, 0]\npins = ['start']\nstretch = { "
      "stiffness = 1000, damping = 0 }\nbend.stiffness = 0";
  EXPECT_TRUE(compared(chaotic, 10)[0].error);
  EXPECT_FALSE(compared(chaotic, 900)[0].error);
}

}  // namespace
}  // namespace wobble::test
