// Stiff things at default settings, against closed forms.
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "sim/integrators/integrator.h"
#include "support/stiff_scenes.h"

namespace wobble::test {
namespace {

// It reaches from a clamp at x = 0 to x = size.x.
std::string cantilever_of(std::string_view material, const glm::dvec3& size, const glm::ivec3& resolution) {
  return fmt::format(
      "[[body]]\nname = 'a'\ntype = 'jelly'\n{}\ncenter = [{}, 0, 0]\nsize = {}\nresolution = [{}, {}, {}]\nradius = "
      "1e-4\n"
      "pins = [{{ min = [-1, -1, -1], max = [1e-5, 1, 1] }}]\n",
      material, size.x / 2, Value(size).to_toml(), resolution.x, resolution.y, resolution.z);
}

// m, the mean height of the particles that began furthest along x, less that at the start.
double tip_rise(const Simulation& run) {
  const Particles& start = run.model.topology->start;
  const float end =
      std::ranges::max(std::span(start.position).first(start.count), {}, [](const glm::vec4& x) { return x.x; }).x;
  glm::dvec2 sum(0);
  for (std::size_t i = 0; i < start.count; ++i) {
    if (start.position[i].x > end - 1e-6F) sum += glm::dvec2(run.x(i).y - start.position[i].y, 1);
  }
  return sum.x / sum.y;
}

// w L⁴/(8 E I)
double own_sag(double modulus, double density, double length, double thickness) {
  return 1.5 * density * g * std::pow(length, 4) / (modulus * thickness * thickness);
}

std::string_view method_of(const Simulation& run) { return run.report.plan.integrator->name; }

TEST(Stiff, EachNamedSolidSagsAsItsModulusSays) {
  for (const auto& [name, modulus, density] : {std::tuple{"steel", 2e11, 7860.0},
                                               {"aluminium", 7e10, 2710.0},
                                               {"wood", 1.3e10, 525.0},
                                               {"plastic", 3e9, 1050.0}}) {
    Simulation run("world.damping = 20\n" +
                   cantilever_of(fmt::format("material = '{}'", name), {0.5, 0.005, 0.015}, {21, 2, 2}));
    EXPECT_NEAR(-tip_rise(run.step(60)) / own_sag(modulus, density, 0.5, 0.005), 1, 0.04) << name;
  }
}

TEST(Stiff, FlatCellsDoNotLockAtAnyPoissonsRatio) {
  for (const double ratio : {0.0, 0.3, 0.49}) {
    Simulation run("world.damping = 20\n" + cantilever_of("material = 'steel'", {1, 0.005, 0.015}, {41, 2, 2}),
                   {fmt::format("body.a.poisson_ratio={}", ratio)});
    EXPECT_NEAR(-tip_rise(run.step(60)) / own_sag(2e11, 7860, 1, 0.005), 1, 0.04) << ratio;
  }
}

TEST(Stiff, SheetsAndWiresSagAsTheirModulusSays) {
  for (const auto& [name, modulus, density, thickness] :
       {std::tuple{"sheet_steel", 2e11, 7860.0, 5e-4}, {"card", 5.32e9, 750.0, 4e-4}}) {
    Simulation run(fmt::format(
        "world.damping = 20\n[[body]]\ntype = 'cloth'\nmaterial = '{}'\norigin = [-0.01, 0, 0]\nu = [0.16, 0, 0]\n"
        "v = [0, 0, 0.03]\nresolution = [17, 4]\nradius = 2e-4\npins = [{{ min = [-1, -1, -1], max = [1e-5, 1, 1] }}]",
        name));
    EXPECT_NEAR(-tip_rise(run.step(60)) / own_sag(modulus, density, 0.15, thickness), 1, 0.04) << name;
  }
  Simulation wire(
      "world.damping = 20\n[[body]]\ntype = 'rope'\nmaterial = 'steel_wire'\nfrom = [-0.02, 0, 0]\nto = [0.4, 0, 0]\n"
      "segments = 21\nradius = 0.001\npins = ['root']");
  EXPECT_NEAR(-wire.step(60).last().y / (0.5 * 7860 * g * std::pow(0.4, 4) / (2e11 * 1e-6)), 1, 0.02);
}

TEST(Stiff, ASteelBarRingsAtItsNoteAndKeepsItsEnergy) {
  Simulation run(cantilever_of("material = 'steel'\ndamping = 0", {0.8, 0.005, 0.015}, {21, 2, 2}));
  const double sag = own_sag(2e11, 7860, 0.8, 0.005);
  std::vector<double> crossings;
  double before = sag;
  for (int frame = 1; frame <= 90; ++frame) {
    const double now = tip_rise(run.step()) + sag;
    if (before > 0 && now <= 0) crossings.push_back((frame + now / (before - now)) / 60);
    before = now;
  }
  const double note = 1.8751 * 1.8751 / (2 * std::numbers::pi * 0.64) * 0.005 * std::sqrt(2e11 / (12 * 7860));
  EXPECT_NEAR(static_cast<double>(crossings.size() - 1) / (crossings.back() - crossings.front()) / note, 1, 0.02);
  // It began with none, and would have lost about m g sag / 5 at rest.
  EXPECT_NEAR(run.measures().energy(), 0, 0.05 * 0.8 * 0.005 * 0.015 * 7860 * g * sag / 5);
}

TEST(Stiff, ATrussBearsTheForcesOfStatics) {
  // Two bars at 45° to a load of 2 kg, and each carries m g / √2.
  for (const double stiffness : {1e4, 1e7, 1e11}) {
    Simulation run(
        fmt::format("world.damping = 30\n[[body]]\npositions = [[-1, 1, 0], [1, 1, 0], [0, 0, 0]]\nmasses = [1, 1, 2]\n"
                    "springs = [[0, 2], [1, 2]]\npins = [0, 1]\nstretch.stiffness = {}",
                    stiffness),
        {"solver.sleep=false"});
    const double stored = run.step(60).measures().elastic;
    // The rest lengths are rounded to single precision, but their error is common to both bars.
    EXPECT_NEAR(std::sqrt(stored * stiffness) / (2 * g / std::numbers::sqrt2), 1, 0.01) << stiffness;
  }
}

TEST(Stiff, SeededStructuresMatchTheirClosedForms) {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    for (const Verdict& verdict : judge_stiff(stiff_scene(seed))) EXPECT_LE(verdict.error, 1) << seed;
  }
}

TEST(Motion, AnUndampedSpringKeepsItsEnergyAtAnyFrequency) {
  for (const double hertz : {0.5, 0.8, 1.0, 1.3, 2.0, 3.2, 5.0, 11.0}) {
    const double stiffness = std::pow(2 * std::numbers::pi * hertz, 2);
    EXPECT_NEAR(Simulation(oscillator(stiffness, 0.1)).step(600).measures().energy() / (0.005 * stiffness), 1, 0.02)
        << hertz;
  }
}

TEST(Motion, AStiffSlingKeepsItsSpeedAtAnyStep) {
  for (const int substeps : {4, 32, 200}) {
    Simulation run(oscillator(1e11, 0) + "velocity = [0, 6, 0]", {fmt::format("solver.substeps={}", substeps)});
    EXPECT_NEAR(glm::length(run.step(60).v(1)), 6, 0.006) << substeps;
  }
}

TEST(Motion, AViscousBarCreepsAtItsRate) {
  // With no inertia to speak of, a Kelvin-Voigt solid nears its sag as 1 - exp(-t / its damping time).
  Simulation run(cantilever_of("material = 'steel'\ndamping = 0.5", {0.5, 0.005, 0.015}, {21, 2, 2}));
  EXPECT_NEAR(-tip_rise(run.step(30)) / own_sag(2e11, 7860, 0.5, 0.005), 1 - std::exp(-1), 0.03);
}

TEST(Motion, AnOrbitKeepsKeplersPeriodAndItsEnergy) {
  Simulation run(
      "world.gravity = [0, 0, 0]\n[[body]]\npositions = [[1, 0, 0]]\nmass = 2\nvelocity = [0, 0, 2]\n"
      "[[force]]\ntype = 'attractor'\ncenter = [0, 0, 0]\nstrength = 5\nradius = 0.5");
  const double energy = 2 * (2.0 - 5);
  const double axis = 5.0 / 6;
  const double period = 2 * std::numbers::pi * std::sqrt(axis * axis * axis / 5);
  const int frames = static_cast<int>(60 * period);
  for (int frame = 0; frame < frames; ++frame) ASSERT_NEAR(run.step().measures().energy(), energy, 0.01) << frame;
  EXPECT_NEAR(run.last().z, -2 * (period - frames / 60.0), 0.005);
}

TEST(Mechanisms, ALightHubLiftsAHeavyLoadAtItsMotorsSpeed) {
  Simulation run(R"(
    body = [{ name = "hub", type = "rigid", shape = "sphere", center = [0, 0, 0], radius = 0.05, mass = 0.05 },
            { name = "load", type = "rigid", center = [2, 0, 0], size = [0.2, 0.2, 0.2], mass = 500 }]
    joint = [{ name = "drive", type = "hinge", bodies = ["hub"], anchor = [0, 0, 0], axis = [0, 0, 1], motor = { speed = 20, torque = 1e6 } },
             { name = "weld", type = "fixed", bodies = ["load", "hub"], anchor = [0.05, 0, 0] }])");
  const glm::dvec3 load = run.step(90).centre(1);
  EXPECT_NEAR(glm::degrees(std::atan2(load.y, load.x)), 30, 0.1);
  EXPECT_NEAR(glm::length(load), 2, 1e-4);
}

TEST(Tearing, AddsNoEnergyAndIsTheSameAtAnyFrameRate) {
  const std::string scene = cantilever_of("material = 'gelatin'\ntear_at = 0.3", {0.6, 0.1, 0.1}, {7, 3, 3});
  std::vector<double> heights;
  for (const int rate : {30, 60, 240}) {
    Simulation run(scene, {fmt::format("solver.frame_rate={}", rate)});
    const std::size_t whole = run.count();
    double fall = 0;
    for (int frame = 0; frame < rate / 2; ++frame) {
      const Measures now = run.step().measures();
      fall = std::max(fall, -now.potential);
      ASSERT_LT(now.energy(), 0.01 * fall) << rate << ' ' << frame;
    }
    EXPECT_GT(run.count(), whole) << rate;
    heights.push_back(run.measures().potential);
  }
  EXPECT_NEAR(heights[0] / heights[1], 1, 0.05);
  EXPECT_NEAR(heights[2] / heights[1], 1, 0.05);
}

TEST(Automatic, GivesEachIslandItsOwnMethodAndSaysWhy) {
  Simulation run(sheet(30) +
                 "pins = ['v0']\n[[body]]\nname = 'bar'\ntype = 'jelly'\nmaterial = 'steel'\ncenter = [9, 0, 0]\n"
                 "[[body]]\nname = 'sand'\ncenter = [-9, 0, 0]\nresolution = [8, 8, 8]\nself_collision = true");
  std::map<std::string, std::string_view> methods;
  for (const auto& method : *run.step().report.methods) {
    EXPECT_FALSE(method.choice.reason.empty());
    for (const auto source : method.sources) methods[run.model.sources[source].name] = method.choice.integrator->name;
  }
  EXPECT_EQ(methods,
            (std::map<std::string, std::string_view>{{"a", "xpbd_bdf2"}, {"bar", "newton"}, {"sand", "xpbd"}}));
}

TEST(Automatic, AChangeOfMethodGivesNoJolt) {
  // Just stiff enough for the one, and then for the other.
  const std::string scene =
      "world.damping = 10\nsolver.sleep = false\n" +
      cantilever_of("model = 'neo_hookean'\ndensity = 1000\npoisson_ratio = 0.3", {0.4, 0.2, 0.2}, {13, 7, 7});
  const auto with_modulus = [&](double modulus) {
    return Simulation(scene, {fmt::format("body.a.youngs_modulus={}", modulus)});
  };
  double modulus = 1e5;
  while (method_of(with_modulus(1.02 * modulus).step(0)) != "newton") modulus *= 1.02;
  Simulation soft = with_modulus(modulus);
  Simulation stiff = with_modulus(1.02 * modulus);
  stiff.state = soft.step(60).state;
  ASSERT_EQ(method_of(soft), "xpbd_bdf2");
  const double sag = tip_rise(soft);
  for (int frame = 0; frame < 15; ++frame) EXPECT_NEAR(tip_rise(stiff.step()) / sag, 1, 0.1) << frame;
  soft.state = stiff.state;
  for (int frame = 0; frame < 15; ++frame) EXPECT_NEAR(tip_rise(soft.step()) / sag, 1, 0.1) << frame;
}

}  // namespace
}  // namespace wobble::test
