// Liquids: how they meet everything else, and what is stored and shown of them. Closed forms are in tests/validation.
#include <gtest/gtest.h>

#include <set>

#include "io/snapshot.h"
#include "lab/export.h"
#include "scene/meshes/liquid_surface.h"
#include "sim/core/random.h"
#include "sim/liquid/neighbours.h"
#include "sim/tearing/cracks.h"
#include "support/liquid_scenes.h"
#include "support/models.h"
#include "support/rigid_scenes.h"

namespace wobble::test {
namespace {

const std::string in_orbit = "world.gravity = [0, 0, 0]\n";

TEST(Liquid, ListsHoldExactlyTheNeighboursHoweverCrowdedOrScattered) {
  for (const float extent : {0.5F, 6.0F, 3000.0F}) {
    Random random(1, 0, 0);
    std::vector<glm::vec4> points;
    for (int k = 0; k < 700; ++k) {
      const glm::vec3 place{random.centred(), random.centred(), random.centred()};
      points.push_back(entry(k % 2 == 0 ? extent * place : xyz(points.back()) + place));
    }
    Neighbours neighbours;
    std::vector<Index> order;
    neighbours.sort(points, order);
    neighbours.list(no_index, Workers::one_thread());
    for (std::size_t i = 0; i < points.size(); ++i) {
      std::multiset<Index> listed;
      for (std::size_t k = 0; k < neighbours.length_of(i); ++k) listed.insert(neighbours.entry(i, k));
      for (Index j = 0; j < points.size(); ++j) {
        const float distance = glm::distance(points[order[i]], points[order[j]]);
        ASSERT_TRUE(std::abs(distance - 1) < 1e-3 || listed.count(j) == (distance < 1 ? 1 : 0)) << extent;
      }
    }
  }
}

TEST(Liquid, ABlockHasItsMassAtAnySpacingAndLeavesRoomForWhatIsInIt) {
  for (const double spacing : {0.011, 0.0125, 0.02, 0.037}) {
    const Simulation run(liquid({0.3, 0.1, 0.08}, spacing, "density = 800"));
    EXPECT_NEAR(run.model.liquid_mass(0) * static_cast<double>(run.count()), 800 * 0.0024, 1e-4) << spacing;
  }
  Simulation run(in_orbit + liquid({0.4, 0.4, 0.4}, 0.02) +
                 rigid("a", "box", {0.2, 0.2, 0.2}, "size = [0.2, 0.2, 0.2]"));
  EXPECT_EQ(run.state.births.size(), 8000 - 1000);
  EXPECT_LT(mean_speed(run.step(10)), 1e-3);
}

TEST(LongLiquid, StillWaterIsStillUnderEveryIntegrator) {
  for (const std::string_view name : all_integrators()) {
    Simulation run(liquid({0.12, 0.16, 0.12}, 0.02) + tank(0.12, 0.12, 0.4), {under(name)});
    EXPECT_LT(mean_speed(run.step(200)), 0.02) << name;
    EXPECT_NEAR(liquid_centre(run).y, 0.08, 0.003) << name;
    EXPECT_LT(run.extent(1).high, 0.165) << name;
  }
}

TEST(LongLiquid, DeepWaterIsStillToo) {
  for (const double depth : {0.7, 1.0, 1.6}) {
    Simulation run(liquid({0.1, depth, 0.1}, 0.02) + tank(0.1, 0.1));
    EXPECT_LT(mean_speed(run.step(300)), 0.02) << depth;
    EXPECT_NEAR(2 * liquid_centre(run).y, depth, 0.03 * depth);
  }
}

TEST(Liquid, AFreeBlobKeepsItsMomentumAndItsSpin) {
  for (const char* name : {"xpbd", "rk4"}) {
    Simulation run(
        in_orbit + liquid({0.1, 0.06, 0.06}, 0.01, "material = 'oil'\nvelocity = [0.1, 0, 0]\nspin = [0, 90, 0]"),
        {under(name)});
    const Measures start = run.measures();
    const Measures end = run.step(120).measures();
    EXPECT_LT(glm::distance(end.momentum, start.momentum), 1e-3 * glm::length(start.momentum)) << name;
    const auto spin = [&] {
      const glm::dvec3 centre = liquid_centre(run);
      return liquid_mean(run, [&](std::size_t i) { return glm::cross(run.x(i) - centre, run.v(i)).y; });
    };
    const double wanted = (0.01 + 0.0036 - 2e-4) / 12 * glm::radians(90.0);
    EXPECT_NEAR(spin(), wanted, 0.05 * wanted) << name;
  }
}

TEST(LongLiquid, SurfaceTensionRoundsABlockAtAnySpacing) {
  for (const double spacing : {0.0015, 0.002}) {
    Simulation run(in_orbit + liquid({0.024, 0.012, 0.012}, spacing, "surface_tension = 0.072\nviscosity = 0.05"));
    const glm::dvec3 centre = liquid_centre(run.step(90));
    EXPECT_LT(glm::distance(centre, glm::dvec3(0.012, 0.006, 0.006)), 1e-4);
    const double radius = std::cbrt(0.024 * 0.012 * 0.012 * 3 / (4 * 3.14159));
    for (int axis = 0; axis < 3; ++axis) {
      const double variance = liquid_mean(run, [&](std::size_t i) { return std::pow((run.x(i) - centre)[axis], 2); });
      EXPECT_NEAR(std::sqrt(5 * variance), radius, 0.06 * radius) << spacing;
    }
  }
}

TEST(LongLiquid, OilRisesThroughWater) {
  Simulation run(liquid({0.3, 0.1, 0.05}, 0.0125, "material = 'oil'\nviscosity = 0.01") +
                 liquid({0.2, 0.15, 0.05}, 0.0125, "material = 'water'", {0, 0.1, 0}) + tank(0.3, 0.05));
  run.step(480);
  EXPECT_GT(liquid_centre(run, 0).y, liquid_centre(run, 1).y + 0.09);
}

TEST(Liquid, OilDoesNotSeepThroughAThinWall) {
  Simulation run(liquid({0.2, 0.06, 0.1}, 0.02, "density = 500") + liquid({0.2, 0.06, 0.1}, 0.02, {}, {0, 0.061, 0}) +
                 "[[collider]]\ntype = 'box'\ncenter = [0.1, 0.0605, 0.05]\nsize = [1, 0.001, 1]\n" + tank(0.2, 0.1));
  run.step(60);
  EXPECT_EQ(liquid_mean(run, [&](std::size_t i) { return run.x(i).y > 0.06 ? 1 : 0; }), 0);
}

TEST(LongLiquid, SolidsFloatOrSinkByTheirDensity) {
  for (const char* kind : {"'rigid'", "'jelly'\nmaterial = 'gelatin'\nradius = 0.003\nresolution = [3, 3, 3]"}) {
    for (const double density : {500, 2000}) {
      Simulation run(
          fmt::format("world.damping = 2\n[[body]]\ntype = {}\nsize = [0.12, 0.12, 0.12]\ncenter = [0.125, 0.27, "
                      "0.125]\ndensity = {}\n",
                      kind, density) +
          liquid({0.25, 0.2, 0.25}, 0.25 / 15) + tank(0.25, 0.25));
      const double afloat = 0.2 + 0.5 * std::pow(0.12, 3) / (0.25 * 0.25);
      // A sunken box lies on one layer of particles, which jostle it by a millimetre. So this is a second's mean.
      run.step(120);
      double height = 0;
      for (int frame = 0; frame < 60; ++frame) height += run.step().centre().y / 60;
      EXPECT_NEAR(height, density < 1000 ? afloat : 0.06, 0.025) << kind;
    }
  }
}

TEST(LongLiquid, ACorkRisesFromTheFloorAndFromACorner) {
  for (const char* shape : {"box", "sphere", "cylinder"}) {
    const std::string size = shape[0] == 'b'   ? "size = [0.1, 0.1, 0.1]"
                             : shape[0] == 's' ? "radius = 0.05"
                                               : "radius = 0.05\nlength = 0.1";
    for (const double place : {0.125, 0.05}) {
      for (const double density : {600, 1500}) {
        Simulation run(rigid("a", shape, {place, 0.05, place}, fmt::format("{}\ndensity = {}", size, density)) +
                       liquid({0.25, 0.35, 0.25}, 0.025) + tank(0.25, 0.25, 0.4));
        EXPECT_NEAR(run.step(150).x(0).y, density < 1000 ? 0.33 : 0.06, 0.03)
            << shape << ' ' << place << ' ' << density;
      }
    }
  }
}

TEST(LongLiquid, AClothSagsUnderItAndDoesNotLeak) {
  const std::string cloth =
      "world.damping = 3\n" + sheet(9, "triangles") + "pins = ['u0', 'u1', 'v0', 'v1']\nbu = 1.15\nbv = 1.15\n";
  const double empty = Simulation(cloth).step(90).x(40).y;
  for (const char* name : {"xpbd", "xpbd_bdf2", "symplectic_euler", "implicit_euler"}) {
    Simulation run(cloth + liquid({0.24, 0.12, 0.24}, 0.03, {}, {0.38, 0.03, 0.38}), {under(name)});
    EXPECT_LT(run.step(90).x(40).y, empty - 0.01) << name;
    for (std::size_t i = run.state.first_emitted(); i < run.count(); ++i) ASSERT_GT(run.x(i).y, run.x(40).y) << name;
  }
}

TEST(LongLiquid, ABalloonHoldsItUntilItIsCut) {
  Simulation run("water_balloon");
  const auto spilt = [&] {
    const glm::dvec3 centre = run.centre(1);
    return liquid_mean(run, [&](std::size_t i) { return glm::distance(run.x(i), centre) > 0.55 ? 1 : 0; });
  };
  run.step(120);
  EXPECT_EQ(spilt(), 0);
  wobble::cut(run.model, run.state, {{0, 0.2F, 5}, {0, -0.2F, -1}, {0, 0.2F, -1}});
  run.step(90);
  EXPECT_LT(liquid_centre(run).y, 0.08);
}

TEST(LongLiquid, AStreamTurnsAWheel) {
  Simulation run("water_wheel");
  double turned = 0;
  for (int frame = 0; frame < 300; ++frame) turned -= spin_in(run.step()).z / 60;
  EXPECT_GT(turned, 3);
}

TEST(Liquid, EveryEmitterPoursAtItsRateAndADrainTakesItAway) {
  for (const char* shape : {"fountain", "waterfall", "hemisphere", "explosion"}) {
    Simulation run(
        fmt::format("[[emitter]]\ntype = '{}'\nmaterial = 'water'\nposition = [0, 1, 0]\nrate = 1200\nburst = 0\n"
                    "max_particles = 1e5\n[[force]]\ntype = 'drain'\ncenter = [0, -2, 0]\nsize = [50, 0.001, 50]",
                    shape));
    EXPECT_NEAR(static_cast<double>(run.step(30).count()), 600, 1) << shape;
    // Nothing is born into what came before, which would make it burst.
    EXPECT_LT(run.fastest(), 2 + 0.5 * g + 0.3) << shape;
    EXPECT_GT(run.step(90).extent(1).low, -2) << shape;
    EXPECT_LT(run.count(), 1500) << shape;
  }
}

TEST(Liquid, NoSpeedTakesItThroughAThinWall) {
  for (const char* wall : {"[[collider]]\ntype = 'box'", "[[body]]\ntype = 'rigid'\nmass = 1e6"}) {
    Simulation run(in_orbit + liquid({0.06, 0.06, 0.06}, 0.02, "velocity = [60, 0, 0]") + wall +
                   "\ncenter = [0.5, 0, 0]\nsize = [0.002, 40, 40]");
    EXPECT_LT(run.step(4).extent(0).high, 0.501) << wall;
  }
}

TEST(Liquid, DraggingStirsIt) {
  Simulation run(liquid({0.4, 0.1, 0.1}, 0.02) + tank(0.4, 0.1));
  run.step(30);
  const Index held = 2 * 20 + 5 + 2 * 100;
  run.state.grab = Grab{held, run.x(held) + glm::dvec3(0.2, 0, 0), run.x(held)};
  run.step(6);
  EXPECT_GT(liquid_mean(run, [&](std::size_t i) { return run.v(i).x; }), 0.05);
}

TEST(Liquid, ItsSlidersAreLiveAndOtherEditsLeaveItWhereItIs) {
  const std::string text = liquid({0.2, 0.2, 0.1}, 0.02, "name = 'a'") + tank(0.6, 0.1);
  Simulator simulator(1);
  Frame frame = first_frame(scene_from(text), simulator);
  for (int k = 0; k < 10; ++k) frame = next_frame(frame, simulator);
  const Frame edited = edited_frame(
      frame, scene_from(rigid("b", "box", {5, 5, 5}) + text, {"body.a.density=2000", "body.a.viscosity=3"}), simulator);
  ASSERT_EQ(edited.state.births.size(), 500);
  for (std::size_t k = 0; k < 500; ++k) {
    const std::size_t i = edited.state.first_emitted() + k;
    ASSERT_EQ(xyz(edited.state.particles.position[i]), xyz(frame.state.particles.position[k]));
    ASSERT_FLOAT_EQ(edited.state.particles.mass[i], 2000 * 8e-6F);
  }
  EXPECT_FALSE(next_frame(edited, simulator).report.divergence);
  EXPECT_GT(edited_frame(frame, scene_from(text, {"body.a.spacing=0.01"}), simulator).state.births.size(), 3000);
}

TEST(LongLiquid, SnapshotsAndThreadsGiveTheSameBits) {
  for (const char* name : {"dam_break", "basin", "water_balloon", "water_wheel"}) {
    Simulation run(name);
    Start resumed = decode_snapshot(encode_snapshot(scene_from(name), run.step(100).state), "saved");
    Simulator simulator(2);
    for (int frame = 0; frame < 5; ++frame) simulator.advance(resumed.model, resumed.state);
    EXPECT_TRUE(resumed.state == run.step(5).state) << name;
  }
}

TEST(Liquid, TooManyParticlesAreRefusedAtOnce) {
  try {
    const Simulation run(liquid({1, 1, 1}, 0.007));
    FAIL();
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find(":5: "), std::string::npos) << error.what();
    EXPECT_NE(std::string(error.what()).find("2000000"), std::string::npos) << error.what();
  }
}

TEST(LiquidSurface, IsClosedAndHoldsTheVolume) {
  Simulation run(liquid({0.6, 0.5, 0.4}, 0.02, "round = true", {-0.31, -0.2, -0.1}));
  std::vector<glm::vec3> places{{7, 7, 7}};
  for (std::size_t i = 0; i < run.count(); ++i) places.emplace_back(run.x(i));
  Mesh mesh;
  EXPECT_EQ(add_liquid_surface(mesh, places, 0.02F).size(), 1);
  const std::size_t triangles = mesh.triangles.size();
  add_droplet(mesh, {0, 1, 0}, 0.01F);
  std::multiset<std::pair<Index, Index>> edges;
  std::array<double, 2> volumes{};
  for (std::size_t k = 0; k < mesh.triangles.size(); ++k) {
    const auto [a, b, c] = mesh.triangles[k];
    edges.insert({{a, b}, {b, c}, {c, a}});
    volumes[k < triangles ? 0 : 1] +=
        glm::determinant(glm::dmat3(mesh.vertices[a].position, mesh.vertices[b].position, mesh.vertices[c].position)) /
        6;
  }
  for (const auto& [a, b] : edges) ASSERT_EQ(edges.count({b, a}), 1);
  const double volume = 8e-6 * static_cast<double>(run.count());
  EXPECT_NEAR(volumes[0], volume, 0.04 * volume);
  EXPECT_NEAR(volumes[1], 2.536e-6, 1e-8);
}

TEST(LiquidSurface, IsExportedForEachFrame) {
  const ScratchFolder folder;
  const Scene scene = scene_from(in_orbit + liquid({0.2, 0.2, 0.2}, 0.02, "name = 'a'\nvelocity = [6, 0, 0]"));
  for (const char* name : {"frames/", "a.glb"}) {
    for (AnimationExport exporter(start_of(scene), folder / name, 2, 1); exporter.step();) {
    }
  }
  const SurfaceMesh mesh = parse_mesh(folder.read("frames/frame_0002.obj"), "a.obj");
  EXPECT_TRUE(mesh.closed);
  EXPECT_LT(glm::distance(mesh.bounds()[0], glm::dvec3(0.2, 0, 0)), 0.01);
  for (const char* part : {"a.0000", "a.0002", "STEP"}) EXPECT_NE(folder.read("a.glb").find(part), std::string::npos);
  EXPECT_THROW(AnimationExport(start_of(scene), folder / "a.pc2", 2, 1), InputError);
}

class LiquidScenes : public testing::TestWithParam<std::uint64_t> {};
INSTANTIATE_TEST_SUITE_P(Long, LiquidScenes, testing::Values(0, 10));

TEST_P(LiquidScenes, GainNoEnergyDoNotLeakAndKeepTheirVolume) {
  for (std::uint64_t seed = GetParam(); seed < GetParam() + 10; ++seed) {
    for (const Verdict& verdict : judge_liquid(liquid_scene(seed)))
      EXPECT_LE(verdict.error, 1) << liquid_scene(seed).text;
  }
}

}  // namespace
}  // namespace wobble::test
