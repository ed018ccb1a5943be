// Rigid bodies: their mass, their contact with everything, and what is stored of them.
#include <gtest/gtest.h>

#include <numbers>

#include "io/snapshot.h"
#include "lab/export.h"
#include "sim/core/random.h"
#include "support/models.h"
#include "support/rigid_scenes.h"

namespace wobble::test {
namespace {

const std::string no_gravity = "world.gravity = [0, 0, 0]\n";
const std::string level_floor = "[[collider]]\nname = 'floor'\nfriction = 0.6\n";
constexpr std::array convex_shapes{"box", "sphere", "capsule", "cylinder"};

std::string rigid_model(std::string_view name, const std::string& path, const glm::dvec3& centre,
                        std::string_view keys = {}) {
  return rigid(name, "mesh", centre, fmt::format("mesh = '{}'\n{}", path, keys));
}

// A ring about y, of radius 0.2 m and 0.05 m thick to its core.
TEST(Rigid, EachShapeHasTheMassAndInertiaOfItsVolume) {
  for (const char* shape : convex_shapes) {
    const Simulation run(rigid("a", shape, {0, 0, 0}, "density = 500"));
    const BodyShape& body = run.model.topology->bodies[0];
    constexpr int cells = 50;
    const double side = 0.62 / cells;
    double mass = 0;
    glm::dvec3 inertia(0);
    Random random(1, 0, 0);
    for (int k = 0; k < cells * cells * cells; ++k) {
      const glm::dvec3 cell(k % cells, k / cells % cells, k / cells / cells);
      const glm::dvec3 p = side * (cell + glm::dvec3{random.unit(), random.unit(), random.unit()}) - 0.31;
      if (body.rigid->convex.surface_near(p).distance > 0) continue;
      mass += 500 * side * side * side;
      inertia += 500 * side * side * side * (glm::dot(p, p) - p * p);
    }
    EXPECT_NEAR(body.mass, mass, 0.01 * mass) << shape;
    for (int axis = 0; axis < 3; ++axis)
      EXPECT_NEAR(body.rigid->inertia[axis][axis], inertia[axis], 0.015 * inertia[axis]) << shape;
  }
}

TEST(Rigid, AMeshHasThemToo) {
  const ScratchFolder folder;
  const Simulation run(rigid_model("a", folder.write("cube.obj", cube_obj()), {1, 2, 3},
                                   "fit = 0.5\ndensity = 800\nrotation = [10, 20, 30]"));
  const BodyShape& body = run.model.topology->bodies[0];
  EXPECT_NEAR(body.mass, 100, 1e-3);
  for (int axis = 0; axis < 3; ++axis) EXPECT_NEAR(body.rigid->inertia[axis][axis], 100 * 0.25 / 6, 1e-4);
  EXPECT_LT(glm::distance(run.x(0), glm::dvec3(1, 2, 3)), 1e-6);
  EXPECT_LT(glm::distance(degrees_of(pose_in(run).axes), glm::dvec3(10, 20, 30)), 1e-4);
}

TEST(Rigid, AFreeBodyKeepsItsAngularMomentumAndEnergy) {
  for (const char* integrator : {"xpbd", "xpbd_bdf2", "symplectic_euler", "vbd", "rk4"}) {
    Simulation run(no_gravity + rigid("a", "box", {0, 0, 0}, "size = [0.01, 0.2, 0.9]\nspin = [300, 500, 200]"),
                   {under(integrator)});
    const glm::dvec3 momentum = angular_momentum(run);
    const double energy = run.measures().kinetic;
    EXPECT_LT(glm::distance(angular_momentum(run.step(300)), momentum), 1e-3 * glm::length(momentum)) << integrator;
    EXPECT_NEAR(run.measures().kinetic, energy, 1e-3 * energy) << integrator;
  }
}

TEST(Rigid, ABoxHoldsOnASlopeOrSlidesAsCoulombSays) {
  for (const std::string_view integrator : all_integrators()) {
    for (const double degrees : {29.0, 40.0}) {
      const glm::dvec3 gravity = g * glm::dvec3(0.6 * std::sin(glm::radians(degrees)), -std::cos(glm::radians(degrees)),
                                                0.8 * std::sin(glm::radians(degrees)));
      Simulation run(level_floor + rigid("a", "box", {0, 0.05, 0}, "size = [0.4, 0.1, 0.3]"),
                     {under(integrator), "world.gravity=" + Value(gravity).to_toml()});
      const double speed = std::max(std::hypot(gravity.x, gravity.z) + 0.6 * gravity.y, 0.0);
      EXPECT_LT(glm::distance(run.step(60).v(0), speed * glm::dvec3(0.6, 0, 0.8)), 0.005) << integrator << degrees;
      EXPECT_LT(glm::length(spin_in(run)), 0.01) << integrator;
    }
  }
}

TEST(Rigid, AnImpactKeepsBothMomentaAndAddsNoEnergy) {
  for (const char* first : convex_shapes) {
    for (const char* second : convex_shapes) {
      Simulation run(no_gravity +
                     rigid("a", first, {-0.8, 0.1, 0.05},
                           "velocity = [3, 0, 0]\nrotation = [20, 30, 40]\nrestitution = 0.9\nmass = 3") +
                     rigid("b", second, {0, 0, 0}, "rotation = [50, 0, 10]\nspin = [0, 100, 0]\nrestitution = 0.9"));
      const Measures before = run.measures();
      const glm::dvec3 turning = angular_momentum(run);
      run.step(40);
      EXPECT_GT(velocity_in(run, 1).x, 0.5) << first << second;
      EXPECT_LT(glm::distance(run.measures().momentum, before.momentum), 1e-3) << first << second;
      EXPECT_LT(glm::distance(angular_momentum(run), turning), 0.02 * glm::length(turning)) << first << second;
      EXPECT_LE(run.measures().kinetic, before.kinetic) << first << second;
    }
  }
}

TEST(Rigid, EveryShapeComesToRestOnEveryColliderAndSleeps) {
  const ScratchFolder folder;
  const std::string cube = folder.write("cube.obj", cube_obj());
  const std::string tiles = folder.write(
      "tiles.obj", surface_obj(20, 20, [](double u, double v) { return glm::dvec3(4 * u - 2, 0, 4 * v - 2); }));
  std::vector<std::string> bodies{rigid_model("a", cube, {0.03, 0.5, 0.02}, "fit = 0.3")};
  for (const char* shape : convex_shapes) bodies.push_back(rigid("a", shape, {0.03, 0.5, 0.02}));
  for (const std::string& ground :
       {std::string("type = 'plane'"), std::string("type = 'box'\nsize = [4, 1, 4]\ncenter = [0, -0.5, 0]"),
        std::string("type = 'terrain'\nheight = '0'\ncenter = [0, 0, 0]"),
        fmt::format("type = 'mesh'\nmesh = '{}'", tiles)}) {
    for (const std::string& body : bodies) {
      Simulation run(fmt::format("{}rotation = [80, 10, 15]\nrolling_friction = 0.1\n[[collider]]\nfriction = 0.6\n{}",
                                 body, ground));
      run.step(200);
      EXPECT_NEAR(run.x(0).y, 0.15, 0.004) << body << ground;
      EXPECT_TRUE(run.report.at_rest) << body << ground;
    }
  }
}

TEST(Rigid, TheInnerEdgesOfAFlatMeshAreNoBumps) {
  const ScratchFolder folder;
  const std::string tiles = folder.write(
      "tiles.obj", surface_obj(30, 30, [](double u, double v) { return glm::dvec3(6 * u - 1, 0, 6 * v - 3); }));
  for (const char* shape : {"box", "sphere", "cylinder"}) {
    Simulation run(rigid("a", shape, {0, 0.15, 0}, "velocity = [4, 0, 1]") +
                   fmt::format("[[collider]]\ntype = 'mesh'\nfriction = 0\nmesh = '{}'", tiles));
    EXPECT_LT(glm::distance(run.step(60).v(0), glm::dvec3(4, 0, 1)), 0.01) << shape;
    EXPECT_NEAR(run.x(0).y, 0.15, 5e-4) << shape;
  }
}

TEST(Rigid, ABallRollsInABowlWithItsPeriod) {
  Simulation run(rigid("a", "sphere", {0.05, -std::sqrt(0.81 - 0.0025), 0}, "radius = 0.1") +
                 "[[collider]]\ntype = 'bowl'\ncenter = [0, 0, 0]\nradius = 1\nfriction = 1");
  EXPECT_NEAR(period_of(run, [&] { return run.x(0).x; }), 2 * std::numbers::pi * std::sqrt(1.4 * 0.9 / g), 0.005);
}

TEST(Rigid, AConcaveMeshHasItsHollow) {
  const ScratchFolder folder;
  const std::string ring = folder.write("ring.obj", torus_obj(0.2, 0.05, 24));
  Simulation on_a_peg(rigid_model("a", ring, {0.02, 0.8, 0}) + level_floor +
                      "[[collider]]\ntype = 'capsule'\nfrom = [0, 0, 0]\nto = [0, 0.5, 0]\nradius = 0.1");
  EXPECT_NEAR(on_a_peg.step(90).x(0).y, 0.048, 0.003);

  Simulation linked(rigid_model("a", ring, {0, 1, 0}, "rotation = [90, 0, 0]") +
                    rigid_model("b", ring, {0, 0.75, 0}, "rotation = [0, 0, 90]") +
                    "[[joint]]\ntype = 'fixed'\nbodies = ['a']");
  EXPECT_NEAR(pose_in(linked.step(90), 1).centre.y, 0.7, 0.01);
}

TEST(Rigid, NoSpeedTunnels) {
  const ScratchFolder folder;
  const std::string pane = folder.write(
      "pane.obj", surface_obj(2, 2, [](double u, double v) { return glm::dvec3(0, 4 * u - 2, 4 * v - 2); }));
  const std::array walls{std::string("[[collider]]\ntype = 'box'\ncenter = [0, 0, 0]\nsize = [0.005, 4, 4]"),
                         fmt::format("[[collider]]\ntype = 'mesh'\nmesh = '{}'", pane),
                         rigid("wall", "box", {0, 0, 0}, "size = [0.01, 4, 4]\nmass = 50")};
  for (const char* shape : convex_shapes) {
    for (const std::string& wall : walls) {
      for (const double speed : {30.0, 900.0, 9000.0}) {
        for (const char* substeps : {"solver.substeps=auto", "solver.substeps=1"}) {
          Simulation run(fmt::format("{}{}{}", no_gravity,
                                     rigid("a", shape, {-1.3, 0.1, 0},
                                           fmt::format("velocity = [{}, 0, 0]\nrotation = [20, 30, 40]", speed)),
                                     wall),
                         {substeps});
          run.step(speed > 100 ? 2 : 5);
          const RigidPose barrier = run.model.bodies.size() > 1 ? pose_in(run, 1) : RigidPose();
          const glm::dvec3 seen = barrier.to_local(run.x(0));
          EXPECT_TRUE(seen.x < 0 || std::max(std::abs(seen.y), std::abs(seen.z)) > 2)
              << shape << speed << substeps << wall;
        }
      }
    }
  }
}

TEST(Rigid, ANearMissAtSpeedIsNoTouch) {
  for (const char* shape : {"sphere", "box"}) {
    Simulation run(no_gravity + "solver.substeps = 2\n" + rigid("a", shape, {-2, 0.32, 0}, "velocity = [300, 0, 0]") +
                   rigid("b", shape, {0, 0, 0}));
    EXPECT_EQ(run.step(2).v(0), glm::dvec3(300, 0, 0)) << shape;
  }
}

TEST(Rigid, AMovingColliderCarriesIt) {
  Simulation run(rigid("a", "box", {0.5, 0.15, 0}) + level_floor + "turn = ['0', '20*t^2', '0']");
  const glm::dvec3 end = run.step(90).x(0);
  EXPECT_NEAR(glm::degrees(std::atan2(-end.z, end.x)), 45, 0.5);
}

TEST(Rigid, TradesMomentumWithEverySoftKindUnderEveryIntegrator) {
  for (const char* soft :
       {"type = 'cloth'\norigin = [0, -0.3, -0.3]\nu = [0, 0.6, 0]\nv = [0, 0, 0.6]\nresolution = [3, 3]",
        "type = 'rope'\nfrom = [0, -0.5, 0]\nto = [0, 0.5, 0]\nsegments = 3", "positions = [[0, 0.02, 0]]",
        "type = 'jelly'\ncenter = [0.1, 0, 0]\nsize = [0.2, 0.6, 0.6]\nresolution = [2, 2, 2]"}) {
    for (const std::string_view integrator : physical_integrators()) {
      Simulation run(no_gravity +
                         rigid("a", "box", {-0.2, 0.01, 0.03}, "size = [0.1, 0.1, 0.1]\nvelocity = [1, 0, 0]") +
                         "[[body]]\nmass = 0.5\nstretch.damping = 1\n" + soft,
                     {under(integrator)});
      run.step(20);
      EXPECT_LT(run.v(0).x, 0.95) << soft << integrator;
      EXPECT_LT(glm::distance(run.measures().momentum, glm::dvec3(1, 0, 0)), 0.01) << soft << integrator;
    }
  }
}

TEST(LongRigid, ACrateSinksIntoAHammockAlikeUnderEveryMethod) {
  const std::string scene = "world.damping = 5\n" + rigid("crate", "box", {0.5, 0.16, 0.5}, "mass = 4") +
                            sheet(9, "triangles") + "pins = ['u0', 'u1', 'v0', 'v1']";
  const double converged = 0.155 - Simulation(scene, {under("rk4")}).step(120).x(0).y;
  ASSERT_GT(converged, 0.05);
  for (const char* integrator : {"xpbd", "xpbd_bdf2", "implicit_euler", "vbd"})
    EXPECT_NEAR(0.155 - Simulation(scene, {under(integrator)}).step(120).x(0).y, converged, 0.05 * converged)
        << integrator;
}

TEST(Rigid, TheGrabHoldsTheClickedPoint) {
  Simulation run(rigid("a", "box", {0, 1, 0}));
  const glm::vec3 corner(0.15F);
  run.state.grab = Grab{0, {0.5F, 1.5F, 0}, corner + glm::vec3(0, 1, 0), corner};
  const RigidPose pose = pose_in(run.step(400));
  EXPECT_LT(glm::distance(pose.to_world(corner), glm::dvec3(0.5, 1.5, 0)), 0.01);
  EXPECT_NEAR(pose.to_world(corner).y - pose.centre.y, glm::length(corner), 0.003);
}

TEST(LongRigid, SnapshotsAndThreadsGiveTheSameBits) {
  for (const char* name : {"wrecking_ball", "cart", "clay", "telephone_cord", "sand"}) {
    Simulation run(name);
    run.step(name[0] == 'w' ? 55 : 28);
    Start resumed = decode_snapshot(encode_snapshot(scene_from(name), run.state), "saved");
    Simulator simulator(2);
    for (int frame = 0; frame < 5; ++frame) simulator.advance(resumed.model, resumed.state);
    EXPECT_TRUE(resumed.state == run.step(5).state) << name;
  }
}

TEST(Rigid, IsExportedWhereItStands) {
  const ScratchFolder folder;
  const Scene scene =
      scene_from(no_gravity + rigid("a", "box", {1, 2, 3}, "size = [0.2, 0.4, 0.8]\nspin = [2700, 0, 0]"));
  for (const char* name : {"frames/", "a.glb"}) {
    for (AnimationExport exporter(start_of(scene), folder / name, 2, 1); exporter.step();) {
    }
  }
  const auto size_of = [&](const char* name) {
    const SurfaceMesh mesh = parse_mesh(folder.read(name), name);
    EXPECT_TRUE(mesh.closed) << name;
    EXPECT_LT(glm::distance((mesh.bounds()[0] + mesh.bounds()[1]) / 2.0, glm::dvec3(1, 2, 3)), 1e-4) << name;
    return mesh.bounds()[1] - mesh.bounds()[0];
  };
  EXPECT_LT(glm::distance(size_of("a.glb"), glm::dvec3(0.2, 0.4, 0.8)), 1e-3);
  EXPECT_LT(glm::distance(size_of("frames/frame_0002.obj"), glm::dvec3(0.2, 0.8, 0.4)), 1e-3);
}

class RigidScenes : public testing::TestWithParam<std::uint64_t> {};
INSTANTIATE_TEST_SUITE_P(Long, RigidScenes, testing::Values(0, 10, 20, 30));

// A bouncy disc with no friction, between a jelly and a heavy capsule. Then a light box, under heavy bars.
TEST(LongWedgedBody, GainsNoEnergyByBouncing) {
  for (const std::uint64_t seed : {244, 2314}) EXPECT_LE(judge_rigid(rigid_scene(seed))[0].error, 1) << seed;
}

// A heavy box falls on a plate that lies in a bowl.
TEST(LongThinPlate, IsNotDrivenThroughABowl) { EXPECT_LE(judge_rigid(rigid_scene(508))[1].error, 1); }

// A box slides over a disc, a spinning plate strikes a ball, a ball is driven into the mouth of a tube, and two crossed
// bars lie on one edge of a jelly. In the last, a plate is struck in a frame's last substep.
TEST(LongThinThings, AreNotPressedIntoTheirNeighbours) {
  for (const std::uint64_t seed : {427, 221, 899, 680, 2387})
    EXPECT_LE(judge_rigid(rigid_scene(seed))[1].error, 1) << seed;
}

TEST_P(RigidScenes, GainNoEnergyNeverOverlapAndKeepTheirJoints) {
  for (std::uint64_t seed = GetParam(); seed < GetParam() + 10; ++seed) {
    for (const Verdict& verdict : judge_rigid(rigid_scene(seed))) EXPECT_LE(verdict.error, 1) << rigid_scene(seed).text;
  }
}

}  // namespace
}  // namespace wobble::test
