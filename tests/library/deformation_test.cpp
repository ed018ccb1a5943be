// Rods that twist, grains that roll, and solids that yield, tear and are cut.
#include <gtest/gtest.h>

#include <numbers>

#include "io/snapshot.h"
#include "sim/diagnostics/crossings.h"
#include "sim/tearing/cracks.h"
#include "support/rigid_scenes.h"

namespace wobble::test {
namespace {

constexpr const char* plain_rod = R"(
  [[body]]
  name = "a"
  type = "rope"
  model = "rod"
  from = [0, 0, 0]
  to = [0.5, 0, 0]
  segments = 12
  mass = 0.02
  pins = ["root"]
  stretch.stiffness = 3000
  bend.stiffness = 0.02
)";

TEST(TwistingRods, BendAsPlainOnesDo) {
  const double plain = Simulation(plain_rod, {"world.damping=15", under("rk4")}).step(90).x(12).y;
  for (const char* integrator : {"xpbd", "xpbd_bdf2", "implicit_euler", "vbd", "rk4"}) {
    Simulation run(plain_rod, {"world.damping=15", "body.a.twists=true", under(integrator)});
    EXPECT_NEAR(run.step(90).x(12).y, plain, 0.05 * -plain) << integrator;
  }
}

TEST(TwistingRods, ACurlIsAtRestAndReturnsToItsShape) {
  const Assignments curl{"world.gravity=[0,0,0]", "body.a.segments=30", "body.a.curl={radius=0.05,turns=3}",
                         "body.a.bend.stiffness=0.004", "world.damping=8"};
  const Simulation rest(plain_rod, curl);
  EXPECT_LT(rest.measures().elastic, 1e-6);
  Assignments pulled = curl;
  pulled.emplace_back("body.a.velocity=[2,1,0]");
  Simulation run(plain_rod, pulled);
  EXPECT_GT(glm::distance(run.step(4).x(30), rest.x(30)), 0.03);
  EXPECT_LT(glm::distance(run.step(360).x(30), rest.x(30)), 0.002);
}

TEST(TwistingRods, ATurnedClampWindsItAndACutLetsItGo) {
  Simulation run(
      std::string(plain_rod) + "moving_pins = ['tip']\nturn = ['180*min(t, 1)', '0', '0']\ntwist.stiffness = 0.001",
      {"world.gravity=[0,0,0]", "world.damping=10"});
  const double energy = 0.001 * std::numbers::pi * std::numbers::pi / (2 * 0.5 * 10 / 12);
  EXPECT_NEAR(run.step(90).measures().elastic, energy, 0.03 * energy);
  wobble::cut(run.model, run.state, {{0.23F, 0, 1}, {0, 1, -1}, {0, -1, -1}});
  EXPECT_LT(run.step(90).measures().elastic, 0.01 * energy);
}

TEST(Grains, ASlidingOneRollsOnAtFiveSevenths) {
  for (const std::string_view integrator : all_integrators()) {
    Simulation run(
        "[[body]]\npositions = [[0, 0.03, 0]]\nvelocity = [1.4, 0, 0]\nrolling_friction = 0\n[[collider]]\nfriction = "
        "0.4",
        {under(integrator)});
    EXPECT_NEAR(run.step(30).v(0).x, 1, 0.002) << integrator;
    EXPECT_NEAR(run.measures().kinetic, 0.7, 0.005) << integrator;
  }
}

// The radius of gyration of a poured heap about its axis, in m.
double heap_width(double rolling_friction, const char* substeps, int seed) {
  Simulation run(fmt::format(R"(
    [[emitter]]
    type = "waterfall"
    position = [0, 0.25, 0]
    source_size = [0.08, 0.04, 0.08]
    spread = 0.02
    rate = 200
    lifetime = 100
    max_particles = 600
    radius = 0.012
    radius_spread = 0.3
    self_collision = true
    friction = 0.7
    rolling_friction = {}
    [[collider]]
    friction = 1)",
                             rolling_friction),
                 {substeps, fmt::format("world.seed={}", seed)});
  std::vector<double> distances;
  run.step(270);
  for (std::size_t i = 0; i < run.count(); ++i) distances.push_back(std::hypot(run.x(i).x, run.x(i).z));
  std::ranges::sort(distances);
  return distances[distances.size() / 2];
}

TEST(LongGrains, AHeapsAngleIsTheMaterialsAndNotTheSteps) {
  // One heap differs from the next by a few in a hundred.
  const auto mean_width = [](double rolling_friction, const char* substeps) {
    double sum = 0;
    for (int seed = 1; seed <= 4; ++seed) sum += heap_width(rolling_friction, substeps, seed);
    return sum / 4;
  };
  const double rough = mean_width(0.3, "solver.substeps=auto");
  EXPECT_NEAR(mean_width(0.3, "solver.substeps=80"), rough, 0.07 * rough);
  EXPECT_GT(mean_width(0.05, "solver.substeps=auto"), 1.3 * rough);
}

constexpr const char* small_block =
    "[[body]]\nname = 'a'\ntype = 'jelly'\ncenter = [0, 0.105, 0]\nsize = [0.3, 0.2, 0.3]\nresolution = [5, 5, 5]\n";

TEST(LongClay, KeepsADentUnderEveryMethodAndItsVolumeToo) {
  const std::string text =
      std::string(small_block) + "material = 'clay'\nvelocity = [0, -3, 0]\n[[collider]]\nfriction = 0";
  const auto shortening = [&](const Assignments& settings) {
    Simulation run(text, settings);
    const BodyShape& body = run.step(40).model.topology->bodies[0];
    EXPECT_NEAR(enclosed_volume(body, run.state.particles.position.data()), body.volume, 0.02 * body.volume);
    return 0.105 - run.centre().y;
  };
  const double dent = shortening({under("rk4")});
  EXPECT_GT(dent, 0.02);
  for (const char* integrator : {"auto", "newton", "xpbd", "xpbd_bdf2"})
    EXPECT_NEAR(shortening({under(integrator)}), dent, 0.1 * dent) << integrator;
  // These two damp an impact at their own steps, as textbooks say, and converge on the same dent.
  for (const char* integrator : {"implicit_euler", "vbd"})
    EXPECT_NEAR(shortening({under(integrator), "solver.substeps=80"}), dent, 0.1 * dent) << integrator;
  EXPECT_LT(shortening({"body.a.yield=5", "body.a.damping=0.03", "body.a.velocity=[0,-0.5,0]"}), 0.002);
}

TEST(Clay, ASpringJellyYieldsToo) {
  const std::string text = "world.gravity = [0, 0, 0]\nworld.damping = 10\n" + std::string(small_block) +
                           "start_scale = [1.3, 1.3, 1.3]\nstretch.damping = 5\nshear.damping = 1\nyield = 0.04";
  const Interval span = Simulation(text).step(90).extent(0);
  EXPECT_NEAR(span.high - span.low, 0.3 * 1.3 / 1.04, 0.01);
}

TEST(CutJelly, ItsHalvesPartKeepTheirMassAndRestOnEachOther) {
  for (const char* kind : {"body.a.material=gelatin", "body.a.material=clay", "body.a.model=springs"}) {
    const std::string text = "world.damping = 5\n" + std::string(small_block) + "[[collider]]";
    Simulation run(text, {kind});
    const double mass = run.step(20).model.topology->bodies[0].mass;
    const double height = run.extent(1).high;
    wobble::cut(run.model, run.state, {{0, 0.1F, 2}, {1, 0, -1}, {-1, 0, -1}});
    ASSERT_EQ(run.count(), 150) << kind;
    EXPECT_NEAR(std::reduce(run.state.particles.mass.begin(), run.state.particles.mass.end(), 0.0), mass, 1e-4 * mass);
    EXPECT_NEAR(run.step(40).extent(1).high, height, 0.008) << kind;
    EXPECT_TRUE(crossed_triangles(run.model, run.state).empty()) << kind;

    Start resumed = decode_snapshot(encode_snapshot(scene_from(text, {kind}), run.state), "saved");
    Simulator(1).advance(resumed.model, resumed.state);
    EXPECT_TRUE(resumed.state == run.step().state) << kind;

    run.model.world = {};
    for (std::size_t i = 0; i < run.count(); ++i) run.state.particles.velocity[i].y = run.x(i).y > 0.12 ? 1 : 0;
    const Interval span = run.step(30).extent(1);
    EXPECT_GT(span.high - span.low, height + 0.25) << kind;
    EXPECT_LT(run.measures().max_strain, 0.1) << kind;
  }
}

TEST(CutJelly, APullTearsItInTwo) {
  Simulation run("world.gravity = [0, 0, 0]\nworld.damping = 3\n" + std::string(small_block) + R"toml(
    material = "gelatin"
    tear_at = 0.35
    pins = [{ min = [-1, -1, -1], max = [-0.14, 1, 1] }]
    moving_pins = [{ min = [0.14, -1, -1], max = [1, 1, 1] }]
    path = ["0.3*min(t, 1.5)", "0", "0"])toml");
  EXPECT_TRUE(run.step(8).state.cracks.empty());
  EXPECT_FALSE(run.step(142).state.cracks.empty());
  EXPECT_LT(run.measures().mean_strain, 0.02);
}

}  // namespace
}  // namespace wobble::test
