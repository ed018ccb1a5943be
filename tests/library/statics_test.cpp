// Rest shapes and modes, against closed forms.
#include <gtest/gtest.h>

#include <numbers>

#include "lab/curve_summary.h"
#include "sim/statics/modes.h"
#include "sim/statics/settle.h"
#include "support/liquid_scenes.h"
#include "support/probes.h"
#include "support/rigid_scenes.h"
#include "support/stiff_scenes.h"

namespace wobble::test {
namespace {

Simulation& settled(Simulation& run) {
  settle(run.model, run.state, 1);
  return run;
}

// In rad/s.
std::vector<double> natural_rates(const std::string& scene, std::size_t count) {
  Simulation run(scene);
  std::vector<double> rates;
  for (const NormalMode& mode : find_modes(settled(run).model, run.state, count))
    rates.push_back(2 * std::numbers::pi * mode.frequency);
  return rates;
}

void expect_rates(const std::string& scene, std::size_t count, const std::vector<double>& wanted, double share) {
  const std::vector<double> rates = natural_rates(scene, count);
  ASSERT_EQ(rates.size(), wanted.size()) << scene << testing::PrintToString(rates);
  for (std::size_t k = 0; k < rates.size(); ++k) EXPECT_NEAR(rates[k], wanted[k], share * wanted[k]) << k << scene;
}

TEST(Settle, StiffThingsSagAsTheirFormulasSay) {
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    const StiffScene scene = stiff_scene(seed);
    if (scene.is_driven) continue;
    // Off its plane, a truss would fold.
    Simulation run(scene.text + (scene.text.find("springs") != std::string::npos ? joint("planar", "'a'") : ""));
    SCOPED_TRACE(seed);
    const auto height = [&] {
      double sum = 0;
      for (const std::size_t particle : scene.tip) sum += exact_position(run.state.particles, particle).y;
      return sum / static_cast<double>(scene.tip.size());
    };
    const double start = height();
    settled(run);
    EXPECT_NEAR(start - height(), scene.drop, 0.05 * scene.drop) << seed;
    EXPECT_EQ(run.state.time, 0);
  }
}

TEST(Settle, AnUprightPendulumFallsOverAndHangs) {
  Simulation run(
      "[[body]]\npositions = [[0, 0, 0], [0, 1, 0]]\nmasses = [1, 1]\nsprings = [[0, 1]]\npins = "
      "[0]\nstretch.stiffness = 1000");
  EXPECT_LT(glm::distance(settled(run).last(), {0, -1 - g / 1000, 0}), 1e-3);
}

TEST(Settle, ThingsComeDownOnTheFloorAndStayThere) {
  Simulation run(rigid("a", "box", {0, 1, 0}, "rotation = [0, 0, 20]") +
                 rigid("b", "box", {0, 2, 0}, "size = [0.1, 0.1, 0.1]") +
                 "[[body]]\ntype = 'jelly'\ncenter = [2, 1, 0]\nresolution = [4, 4, 4]\n[[collider]]\nname = 'floor'" +
                 probe("f", "force", "floor"));
  settled(run);
  EXPECT_NEAR(pose_in(run).centre.y, 0.15, 0.002);
  EXPECT_NEAR(reading(run, "f.y"), -3 * g, 0.05);
  EXPECT_LT(run.step(5).fastest(), 0.01);
}

TEST(Settle, AClothDrapesAndALiquidLevels) {
  Simulation cloth(
      sheet(10) +
      "\n[[collider]]\ntype = 'sphere'\nname = 'ball'\ncenter = [0.5, -0.4, 0.5]\nradius = 0.3\nfriction = 0.8" +
      probe("f", "force", "ball"));
  EXPECT_NEAR(reading(settled(cloth), "f.y"), -0.2 * g, 0.02);
  EXPECT_LT(cloth.step(5).fastest(), 0.02);
  Simulation water(liquid({0.08, 0.12, 0.08}, 0.02) + tank(0.16, 0.08));
  EXPECT_NEAR(liquid_centre(settled(water)).y, 0.03, 0.003);
}

TEST(Settle, WhatHasNoRestIsNamedAndNothingChanges) {
  const std::string held =
      "[[body]]\ntype = 'rope'\nfrom = [5, 0, 0]\nto = [5, -1, 0]\nsegments = 3\npins = ['start']\n";
  for (const std::string& loose :
       {rigid("loose", "box", {0, 1, 0}),
        rigid("loose", "sphere", {0, 1, 0}) + "[[collider]]\nnormal = [0.3, 1, 0]\npoint = [0, -1, 0]",
        std::string("[[emitter]]\nname = 'loose'")}) {
    Simulation run(held + loose);
    const State before = run.state;
    try {
      settled(run);
      ADD_FAILURE() << loose;
    } catch (const InputError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("\"loose\" has no rest")) << error.what();
    }
    EXPECT_TRUE(run.state == before);
  }
}

TEST(Modes, OfJointedAndTouchingRigidBodies) {
  const std::string bar = rigid("a", "box", {0.5, 0, 0}, "size = [1, 0.01, 0.01]");
  expect_rates(bar + joint("hinge", "'a'", "anchor = [0, 0, 0]"), 4, {std::sqrt(1.5 * g)}, 0.003);
  expect_rates("world.gravity = [0, 0, 0]\n" + bar + joint("hinge", "'a'", "anchor = [0, 0, 0]\nspring.stiffness = 12"),
               4, {6}, 0.003);
  const double rolling = std::sqrt(5 * g / (7 * 0.9));
  expect_rates(rigid("a", "sphere", {0, -0.85, 0}, "radius = 0.1") + "[[collider]]\ntype = 'bowl'\nradius = 1", 4,
               {rolling, rolling}, 0.02);
  expect_rates(rigid("a", "box", {0, 0.15, 0}) + "[[collider]]", 4, {}, 0);
}

TEST(Modes, OfBarsAreEulerAndBernoullis) {
  const std::string bar =
      "world.gravity = [0, 0, 0]\n[[body]]\ntype = 'jelly'\nmodel = 'neo_hookean'\ncenter = [0.5, 0, 0]\nsize = [1, "
      "0.02, 0.03]\nresolution = [51, 3, 3]\ndensity = 7800\nyoungs_modulus = 2e11\npoisson_ratio = 0.3\n";
  const double unit = std::sqrt(2e11 / (12 * 7800));
  expect_rates(bar + "pins = [{ min = [-1, -1, -1], max = [0.001, 1, 1] }]", 3,
               {3.516 * 0.02 * unit, 3.516 * 0.03 * unit, 22.03 * 0.02 * unit}, 0.03);
  expect_rates(bar, 2, {22.37 * 0.02 * unit, 22.37 * 0.03 * unit}, 0.03);
}

TEST(Modes, ARunThatStartsInOneKeepsItsFrequency) {
  Simulation run(
      "[[body]]\nname = 'a'\ntype = 'rope'\nfrom = [0, 0, 0]\nto = [0, -1, 0]\nsegments = 20\npins = "
      "['start']\nstretch = { stiffness = 1e5, damping = 0 }\nbend = { stiffness = 0, damping = 0 }\n" +
      joint("planar", "'a'") + probe("tip", "position", "a", "particles = ['end']"));
  const NormalMode mode = find_modes(settled(run).model, run.state, 2).at(1);
  excite(mode, 0.005, run.state.particles);
  const CurveSummary swing = summary_of(record(run, "tip.x", 180)).value();
  EXPECT_NEAR(swing.period.value() * mode.frequency, 1, 0.005);
  EXPECT_NEAR(swing.amplitude, 0.005, 2e-4);
}

}  // namespace
}  // namespace wobble::test
