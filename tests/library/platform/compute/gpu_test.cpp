// The GPU against the processor, and what it does when it cannot go on.
#include <gtest/gtest.h>

#include <cstdlib>

#include "gpu/compute.h"
#include "gpu/glsl/formula_glsl.h"
#include "lab/laboratory.h"
#include "sim/core/random.h"
#include "support/gpu_scenes.h"
#include "validation/checks.h"

namespace wobble::test {
namespace {

double mean_distance(const Simulation& a, const Simulation& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.count(); ++i) sum += glm::distance(a.x(i), b.x(i));
  return sum / static_cast<double>(a.count());
}

class BothDevices : public testing::TestWithParam<GpuScene> {};

TEST_P(BothDevices, AgreeAndTheGpuRepeatsItself) {
  keep_driver_on_one_thread();
  const GpuScene& scene = GetParam();
  Simulation cpu(scene.source, scene.assignments);
  Simulation device(scene.source, scene.with(on_gpu));
  lay_hand_on(scene, cpu);
  lay_hand_on(scene, device);
  const State earlier = device.step(scene.frames - 1).state;
  ASSERT_TRUE(is_all_on_gpu(device.step()));
  EXPECT_GT(device.report.device->traffic.dispatches, 0);
  ASSERT_EQ(device.count(), cpu.step(scene.frames).count());
  EXPECT_LT(mean_distance(cpu, device), scene.tolerance);

  Simulation rewound(scene.source, scene.with(on_gpu));
  rewound.state = earlier;
  EXPECT_TRUE(rewound.step().state == device.state);
}

INSTANTIATE_TEST_SUITE_P(Gpu, BothDevices, testing::ValuesIn(gpu_scenes()),
                         [](const auto& scene) { return scene.param.name; });

class ClosedFormOnGpu : public testing::TestWithParam<Check> {};

TEST_P(ClosedFormOnGpu, Holds) {
  keep_driver_on_one_thread();
  const Check& check = GetParam();
  const double measured = check.on_gpu();
  if (OnGpu::frames == 0 && std::getenv("WOBBLE_FULL_LENGTH") != nullptr) GTEST_SKIP() << "It stays on the processor.";
  EXPECT_GT(OnGpu::frames, 0) << check.what;
  EXPECT_NEAR(measured, check.expected, check.tolerance) << check.what;
}

// A software driver takes ten minutes over them all, so as a rule there is one of each kind.
Checks checks_for_gpu() {
  constexpr std::array openings{"Order of",
                                "Energy after",
                                "Extension of a hanging rope at 20",
                                "Tip drop of a clamped",
                                "Extension of hanging triangle cloth, 6",
                                "Strain of",
                                "Length of",
                                "Spin that",
                                "Rebound",
                                "Slide in",
                                "Apex",
                                "Terminal speed under",
                                "Radius of",
                                "The same for a grain",
                                "A dam's front at T = 1"};
  Checks checks = all_checks();
  if (std::getenv("WOBBLE_FULL_LENGTH") != nullptr) return checks;
  std::erase_if(checks, [&](const Check& check) {
    if (check.what.find("`implicit_euler`") != std::string::npos || check.what.find("`newton`") != std::string::npos)
      return true;
    return std::ranges::none_of(openings, [&](const char* opening) { return check.what.starts_with(opening); });
  });
  return checks;
}

INSTANTIATE_TEST_SUITE_P(Long, ClosedFormOnGpu, testing::ValuesIn(checks_for_gpu()));

// Smooth and bounded, so that the last bits of single precision cannot matter.
std::string random_formula(Random& dice, int depth) {
  constexpr std::array leaves{"x", "y", "z", "vx", "vy", "vz", "t", "pi", "2", ".5", "1e-1"};
  constexpr std::array forms{"{} + {}",
                             "{} - {}",
                             "{} * {}",
                             "-({})^2/9 + {}",
                             "({})/(2 + cos({}))",
                             "min({}, {}, 1)",
                             "max({}, {})",
                             "avg({}, {}, 3)",
                             "sin({}) * {}",
                             "tanh({}) - -({})",
                             "2^-sin({})^2 * {}",
                             "atan2({}, 1 + abs({}))",
                             "exp(sin({}))*{}",
                             "sqrt(1 + abs({})) + {}",
                             "(t < 9 && 1 != 2 ? {} : {})",
                             "ln(2 + sin({})) * {}",
                             "log10(2 + cos({})) - {}",
                             "(-2)^3 * sin({})/8 + {}"};
  const auto choose = [&](std::size_t count) {
    return static_cast<std::size_t>(dice.unit() * static_cast<double>(count));
  };
  if (depth == 0) return leaves[choose(leaves.size())];
  const std::string first = random_formula(dice, depth - 1);
  const std::string second = random_formula(dice, depth - 1);
  return fmt::format(fmt::runtime(forms[choose(forms.size())]), first, second);
}

TEST(Gpu, RandomFormulasGiveWhatTheParserGives) {
  Random dice(1, 0, 0);
  const std::shared_ptr<gpu::Compute> kept_open = gpu::Compute::shared();
  for (int trial = 0; trial < 25; ++trial) {
    const Expressions formulas{random_formula(dice, 3), random_formula(dice, 3), random_formula(dice, 3)};
    Simulation run(fmt::format(R"(
      world.gravity = [0, 0, 0]
      solver = {{ integrator = "explicit_euler", substeps = 1, frame_rate = 1, device = "gpu" }}
      body = [{{ positions = [[0.3, -0.7, 1.1]], velocities = [[-0.4, 0.2, 0.9]] }}]
      force = [{{ type = "field", acceleration = ["{}"] }}])",
                               fmt::join(formulas, "\", \"")));
    const glm::dvec3 expected = run.v(0) + VectorExpression(formulas)({run.x(0), run.v(0), 0});
    ASSERT_TRUE(is_all_on_gpu(run.step()));
    EXPECT_LT(glm::distance(run.v(0), expected), 1e-4 * (1 + glm::length(expected)))
        << fmt::format("{}", fmt::join(formulas, "\n"));
  }
}

TEST(Gpu, NothingButAFormulaReachesAShader) {
  for (const char* text : {"1); discard; (1", "gl_WorkGroupID", "x\n#define a", "1 +", "x = 2"})
    EXPECT_FALSE(gpu::formula_glsl("f", {text, "0", "0"})) << text;
}

TEST(Gpu, WhatItDoesNotCoverStaysOnTheProcessorToTheBit) {
  const std::string scene = sheet(6) + "[[body]]\ntype = 'rigid'\ncenter = [9, 0, 0]\nspin = [10, 20, 30]";
  Simulation cpu(scene);
  Simulation mixed(scene, {on_gpu});
  cpu.step(5);
  const std::vector<DeviceReport::Island>& islands = mixed.step(5).report.device->islands;
  ASSERT_EQ(islands.size(), 2);
  EXPECT_EQ(islands[0].obstacle, "");
  EXPECT_EQ(islands[1].obstacle, "it has a rigid body");
  EXPECT_EQ(mixed.last(), cpu.last());
}

TEST(Gpu, APileCarriesUnlikeMassesWithoutSinking) {
  keep_driver_on_one_thread();
  Simulation run(R"(
    [[body]]
    positions = [[0, 0.05, 0], [0, 0.15, 0], [0, 0.25, 0], [0, 0.35, 0]]
    masses = [0.1, 1, 0.1, 5]
    radius = 0.05
    self_collision = true
    [[collider]])",
                 {on_gpu});
  ASSERT_TRUE(is_all_on_gpu(run.step(5)));
  EXPECT_NEAR(run.step(55).last().y, 0.35, 2e-3);
}

TEST(Gpu, GrainsAreBrakedAgainstWhatTheyTouch) {
  keep_driver_on_one_thread();
  // On the axis of a turntable only the friction against spinning turns the lower one, and only that one the upper.
  Simulation run(R"(
    [[body]]
    positions = [[0, 0.02, 0], [0, 0.06, 0]]
    radius = 0.02
    rolling_friction = 0.3
    self_collision = true
    [[collider]]
    type = "box"
    center = [0, -0.05, 0]
    size = [1, 0.1, 1]
    turn = ["0", "60*t", "0"])",
                 {on_gpu});
  ASSERT_TRUE(is_all_on_gpu(run.step(10)));
  for (const std::size_t i : {0, 1}) EXPECT_NEAR(glm::degrees(run.state.particles.spin[i].y), 60, 1) << i;
}

TEST(Gpu, AMillionParticlesFallAsTheClosedFormSays) {
  Simulation run(R"(
    solver = { integrator = "verlet", substeps = 2, device = "gpu" }
    body = [{ center = [0, 0, 0], size = [9, 9, 9], resolution = [100, 100, 100] }])");
  ASSERT_TRUE(is_all_on_gpu(run.step(3)));
  ASSERT_EQ(run.count(), 1'000'000);
  EXPECT_NEAR(run.centre().y, -g * 0.05 * 0.05 / 2, 1e-6);
  EXPECT_NEAR(run.v(run.count() - 1).y, -g * 0.05, 1e-6);
}

class SmallGpu : public testing::Test {
 protected:
  SmallGpu() { set_environment("WOBBLE_GPU_MEMORY", "1"); }
  ~SmallGpu() override { set_environment("WOBBLE_GPU_MEMORY", ""); }

  const std::string fountain = "[[emitter]]\nrate = 1e5\nlifetime = 9";
};

TEST_F(SmallGpu, RunningOutOfMemoryLeavesTheStateAsItWas) {
  Simulation run(fountain, {on_gpu});
  State before;
  const auto fill = [&] {
    while (run.state.frame < 60) before = run.state, run.step();
  };
  EXPECT_THROW(fill(), DeviceError);
  EXPECT_GT(run.state.frame, 0);
  EXPECT_TRUE(run.state == before);
}

TEST_F(SmallGpu, TheLaboratorySaysSoAndGoesOnWithTheProcessor) {
  Laboratory laboratory(start_of(scene_from(fountain, {on_gpu})));
  for (int frame = 0; frame < 30; ++frame) laboratory.advance();
  EXPECT_NE(laboratory.view_state().refusal.find("out of memory"), std::string::npos);
  const Frame& last = *laboratory.runs().panes[0];
  EXPECT_EQ(last.scene()[Section::solver].text("device"), "cpu");
  EXPECT_GE(last.state.frame, 29);
}

}  // namespace
}  // namespace wobble::test
