// Cloth, rope and jelly against each other.
#include <gtest/gtest.h>

#include "sim/collision/broadphase/patches.h"
#include "sim/collision/narrowphase/proximity.h"
#include "sim/core/random.h"
#include "sim/diagnostics/crossings.h"
#include "sim/tearing/cracks.h"
#include "support/run.h"

namespace wobble::test {
namespace {

std::size_t crossings(const Simulation& run) { return crossed_triangles(run.model, run.state).size(); }

testing::AssertionResult stays_uncrossed(Simulation& run, int frames) {
  for (int frame = 0; frame < frames; ++frame) {
    if (crossings(run.step()) > 0)
      return testing::AssertionFailure() << crossings(run) << " crossings at frame " << run.state.frame;
  }
  return testing::AssertionSuccess();
}

// A small sheet named "b" that cuts across the first one's diagonal, `height` above it.
std::string second_sheet(double height) {
  return fmt::format(
      "[[body]]\nname = 'b'\ntype = 'cloth'\norigin = [0.5, {}, 0.17]\nu = [0.3, 0.02, 0.31]\nv = [-0.31, 0.03, "
      "0.3]\nresolution = [4, 4]\nmass = 0.1\n"
      "stretch = {{ stiffness = 40, damping = 0.05 }}\nshear = {{ stiffness = 20, damping = 0.02 }}\nbend.damping = "
      "0.002\n",
      height);
}

TEST(Proximity, NoTwoPointsOfThePairAreNearer) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Random random(seed, 0, 0);
    Quad quad;
    for (glm::vec3& point : quad) point = random.unit() * random.direction();
    if (seed % 5 == 0) quad[3] = quad[2] + 0.7F * (quad[1] - quad[seed % 2 == 0 ? 2 : 0]);  // collinear, or parallel
    const bool with_triangle = seed % 2 == 0;
    // A plane that parts the two by the whole distance proves that it is the least.
    const auto [nearest, gap] = measure(quad, {}, with_triangle);
    EXPECT_NEAR(gap, nearest.distance, 8e-5) << seed;
    EXPECT_NEAR(nearest.weights.x + nearest.weights.y + nearest.weights.z + nearest.weights.w, 0, 2e-7);
    for (int k = 1; k < 4; ++k) EXPECT_LE(with_triangle || k > 1 ? nearest.weights[k] : -nearest.weights[k], 0) << seed;
  }
}

TEST(Crossings, AreCountedWhereAnEdgePiercesATriangle) {
  EXPECT_EQ(crossings(Simulation(sheet(2) +
                                 "[[body]]\ntype = 'rope'\nfrom = [0.2, 1, 0.7]\nto = [0.2, -1, 0.7]\nsegments = 3")),
            1);
  EXPECT_EQ(crossings(Simulation(sheet(2) +
                                 "[[body]]\ntype = 'rope'\nfrom = [1.2, 1, 0.7]\nto = [1.2, -1, 0.7]\nsegments = 3")),
            0);
  EXPECT_GT(crossings(Simulation(sheet(5) + second_sheet(-0.02))), 2);
}

TEST(Patch, IsSearchedWhenAVertexIsPulledRoundItsNeighbour) {
  // A flat fan of six triangles of 50°. Taken on to 370°, its last vertex lies in the first, and all still face up.
  const auto at = [](float degrees, float radius) {
    return radius * glm::vec4(std::cos(glm::radians(degrees)), std::sin(glm::radians(degrees)), 0, 0);
  };
  const float area = std::sin(glm::radians(50.0F));
  Patch fan{.vertices = {0, 1}, .simple = true, .area = 6 * area, .radius = 0.01F, .longest_edge = 1};
  Field position{at(0, 0), at(0, 1)};
  for (Index rim = 2; rim < 8; ++rim) {
    position.push_back(at(50.0F * static_cast<float>(rim - 1), 1));
    fan.vertices.push_back(rim);
    fan.triangles.push_back({0, rim - 1, rim});
    fan.inverse_areas.push_back(1 / area);
  }
  Field displacement(position.size(), glm::vec4(0));
  fan.measure_flatness(position, displacement, false);
  EXPECT_TRUE(too_flat_to_touch(fan, fan, 0));
  displacement.back() = at(370, 0.9F) - position.back();
  fan.measure_flatness(position, displacement, false);
  EXPECT_FALSE(too_flat_to_touch(fan, fan, 0));

  // Over several substeps, what only ends flat is searched too.
  position.back() += displacement.back();
  displacement.back() = -displacement.back();
  fan.measure_flatness(position, displacement, true);
  EXPECT_FALSE(too_flat_to_touch(fan, fan, 0));
}

class SurfacesUnder : public testing::TestWithParam<std::string_view> {};
INSTANTIATE_TEST_SUITE_P(All, SurfacesUnder, testing::ValuesIn(all_integrators()),
                         [](const auto& test) { return std::string(test.param); });

TEST_P(SurfacesUnder, SheetsMeetAtSpeedWithoutCrossingAndKeepMomentum) {
  Simulation run(sheet(5) + second_sheet(0.1) + "velocity = [0.5, -15, 0]",
                 {under(GetParam()), "world.gravity=[0,0,0]", "solver.substeps=30"});
  const glm::dvec3 momentum = run.measures().momentum;
  EXPECT_TRUE(stays_uncrossed(run, 10));
  EXPECT_LT(glm::distance(run.measures().momentum, momentum),
            (GetParam() == "vbd" ? 0.01 : 5e-4) * glm::length(momentum));
  EXPECT_LT(run.centre(0).y, -0.3);
}

TEST_P(SurfacesUnder, ARopeAndASmallBallLieOnCoarseCloth) {
  Simulation run(
      sheet(4) +
          "pins = ['u0', 'u1', 'v0', 'v1']\n[[body]]\npositions = [[0.55, 0.3, 0.42]]\nradius = 0.01\nmass = 0.02\n"
          "[[body]]\ntype = 'rope'\nfrom = [0.2, 0.1, 0.6]\nto = [0.8, 0.1, 0.62]\nsegments = 3\nmass = 0.02\nstretch "
          "= { stiffness = 50, damping = 0.05 }\nbend.damping = 0.001",
      {under(GetParam()), "world.damping=3"});
  EXPECT_TRUE(stays_uncrossed(run, 45));
  EXPECT_GT(run.extent(1).low, -0.2);
}

TEST(SurfaceContact, DoesNotSlowAFallOrAThrow) {
  const std::string thrown =
      sheet(8) + "velocity = [60, 5, 0]\nself_collision = true\n" + second_sheet(0.011) + "velocity = [60, 5, 0]";
  const std::string method = under("xpbd");
  EXPECT_LT(
      distance_apart(Simulation(thrown, {method}).step(30),
                     Simulation(thrown, {method, "body.a.self_collision=false", "body.a.collides=false"}).step(30)),
      1e-5);
}

TEST(SurfaceContact, RopesCatchOnEachOther) {
  Simulation run(
      "world.damping = 3\n[[body]]\ntype = 'rope'\nfrom = [-0.5, 0, 0]\nto = [0.5, 0, 0]\nsegments = 3\npins = "
      "['start', 'end']\n"
      "[[body]]\ntype = 'rope'\nfrom = [0, 0.2, -0.5]\nto = [0, 0.2, 0.5]\nsegments = 5\nmass = 0.05");
  EXPECT_GT(run.step(90).centre(1).y, -0.5);
}

TEST(SurfaceContact, ABallBouncesOffClothByItsRestitution) {
  Simulation run("world.gravity = [0, 0, 0]\n" + sheet(2) +
                 "pins = ['corners']\nrestitution = 0.4\n[[body]]\npositions = [[0.3, 0.2, 0.6]]\nvelocity = [0, -3, "
                 "0]\nrestitution = 0.8");
  EXPECT_NEAR(run.step(10).v(4).y, 1.8, 1e-6);
}

TEST(SurfaceContact, FrictionHoldsClothOnASlopeOfClothAndThenLetsItSlide) {
  const std::string slope = "world.gravity = [3, -9, 0]\n" + sheet(2) + "pins = ['corners']\nfriction = 0.5\n" +
                            second_sheet(0.012) + "friction = 0.5";
  Simulation rough(slope);
  const glm::dvec3 settled = rough.step(90).centre(1);
  EXPECT_LT(glm::distance(rough.step(300).centre(1), settled), 1e-6);
  Simulation smooth(slope, {"body.a.friction=0.1", "body.b.friction=0.3"});
  // The floor's push and its friction cancel in this direction, however the sheet flaps.
  const glm::dvec3 across(1, 0.2, 0);
  const glm::dvec3 first = smooth.step(12).centre(1);
  const glm::dvec3 second = smooth.step(9).centre(1);
  EXPECT_NEAR(glm::dot(smooth.step(9).centre(1) - 2.0 * second + first, across) / (0.15 * 0.15), 3 - 0.2 * 9, 0.004);
}

TEST(SurfaceContact, ACollidersCornersAndEdgesDoNotPokeThroughCoarseCloth) {
  const ScratchFolder folder;
  const std::string spike =
      "type = 'mesh'\nmesh = '" +
      folder.write("spike.obj",
                   "v 0.47 -0.1 0.52\nv 0.4 -1 0.45\nv 0.55 -1 0.45\nv 0.5 -1 0.6\nf 1 2 3\nf 1 3 4\nf 1 4 2") +
      "'";
  // Each is narrower than a cell, so no particle touches it.
  for (const std::string& collider :
       {std::string("type = 'box'\ncenter = [0.5, -0.6, 0.5]\nsize = [0.1, 1, 0.1]"),
        std::string("type = 'sphere'\ncenter = [0.5, -0.15, 0.5]\nradius = 0.05"),
        std::string("type = 'capsule'\nfrom = [0.5, -0.12, -1]\nto = [0.5, -0.12, 2]\nradius = 0.02"), spike}) {
    Simulation run(sheet(4) + "[[collider]]\nfriction = 1\n" + collider, {"world.damping=4"});
    EXPECT_GT(run.step(60).extent(1).high, -0.15) << collider;
  }
}

TEST(SurfaceContact, AnIntersectingStartDoesNotExplode) {
  for (const double height : {-0.02, -0.0201, -0.0202}) {
    Simulation run(
        "world.gravity = [0, 0, 0]\n" + sheet(6) + second_sheet(height) +
        "[[body]]\ntype = 'jelly'\ncenter = [0.3, 0.03, 0.6]\nsize = [0.3, 0.3, 0.3]\nresolution = [3, 3, 3]");
    for (int frame = 0; frame < 60; ++frame) ASSERT_LT(run.step().fastest(), 2) << height << ' ' << frame;
  }
}

TEST(SurfaceContact, TheCutPiecesOfAClothMeetEachOther) {
  Simulation run(sheet(9) + "v = [0, -1, 0.05]\nself_collision = true\n[[collider]]\npoint = [0, -1.05, 0]",
                 {"world.damping=1"});
  wobble::cut(run.model, run.state, {{0.5, -0.5, 3}, {-1, 0.1, -3}, {1, -0.1, -3}});
  ASSERT_GT(run.count(), 81);
  EXPECT_TRUE(stays_uncrossed(run, 60));
}

TEST(LongSurfaceContact, TheCachesAndTheThreadsChangeNoBit) {
  Simulation warm("ribbon", {}, 1);
  Simulation cold("ribbon", {}, 2);
  cold.state = warm.step(70).state;
  EXPECT_TRUE(warm.step(15).state == cold.step(15).state);
}

// Counts the turns of the rope about itself (Gauss's writhe), which is near 3 for an overhand knot and 0 for none.
double writhe(const Simulation& run) {
  double sum = 0;
  for (std::size_t i = 1; i < run.count(); ++i) {
    for (std::size_t j = i + 2; j < run.count(); ++j) {
      const glm::dvec3 line = (run.x(i) + run.x(i - 1) - run.x(j) - run.x(j - 1)) / 2.0;
      sum +=
          glm::dot(glm::cross(run.x(i) - run.x(i - 1), run.x(j) - run.x(j - 1)), line) / std::pow(glm::length(line), 3);
    }
  }
  return std::abs(sum) / (2 * std::numbers::pi);
}

// WOBBLE_FULL_LENGTH=1 runs these for ten seconds each.
int length_in_frames(int usual) { return std::getenv("WOBBLE_FULL_LENGTH") != nullptr ? 600 : usual; }

TEST(LongSurfaceContact, TheKnotStaysTied) {
  Simulation run("knot");
  EXPECT_GT(writhe(run.step(length_in_frames(240))), 2.5);
  run.state.grab = Grab{static_cast<Index>(run.count() - 1), {1, -9, 0}, run.last()};
  EXPECT_GT(writhe(run.step(60)), 2.5);
  EXPECT_LT(writhe(Simulation("knot", {"body.rope.self_collision=false"}).step(120)), 1);
}

class SceneWithContact : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Long, SceneWithContact,
                         testing::Values("tablecloth", "sheets", "towel", "ribbon", "knot", "stack", "hammock"),
                         [](const auto& test) { return test.param; });

TEST_P(SceneWithContact, HasNoCrossingInAnyFrame) {
  Simulation run(GetParam());
  EXPECT_TRUE(stays_uncrossed(run, length_in_frames(150)));
}

TEST_P(SceneWithContact, HasNoCrossingUnderARoughDrag) {
  Simulation run(GetParam());
  Random random(3, 0, 0);
  run.step(40);
  for (int jerk = 0; jerk < length_in_frames(90) / 10; ++jerk) {
    if (jerk % 6 == 0) {
      auto particle = static_cast<Index>(random.unit() * static_cast<double>(run.state.first_emitted()));
      while (run.state.particles.position[particle].w == 0) ++particle;
      run.state.grab = Grab{particle, {}, run.x(particle)};
    }
    run.state.grab.value().target = glm::dvec3(0, 0.7, 0) + 0.9 * random.direction();
    ASSERT_TRUE(stays_uncrossed(run, 10));
  }
}

// Each nudge gives other folds. Friction that fed their vibration would keep it at over 0.1 m/s.
TEST(LongSurfaceContact, FrictionFeedsNoVibrationInTightFolds) {
  for (const double gravity : {9.8101, 9.8105}) {
    Simulation run("ribbon", {"body.ribbon.friction=1.5", fmt::format("world.gravity=[0, {}, 0]", -gravity)});
    run.step(360);
    for (int frame = 0; frame < 10; ++frame) EXPECT_LT(run.step().fastest(), 0.03) << gravity;
  }
}

// The folds are chaotic, so the least change of gravity gives another heap.
// A heap is chaotic, so each run has a slightly different gravity. Still is a thousandth of a body's size in a second.
TEST(LongSurfaceContact, HeapsComeToRestWithSleepOff) {
  Random dice(1, 0, 0);
  for (const char* scene : {"ribbon", "ribbon", "ribbon", "stack"}) {
    const std::string nudge = fmt::format("world.gravity=[0, {}, 0]", -g + 0.01 * dice.centred());
    SCOPED_TRACE(scene + (' ' + nudge));
    Simulation run(scene, {nudge, "solver.sleep=false"});
    const Particles settled = run.step(360).state.particles;
    EXPECT_LT(run.step(120).fastest(), 0.0015);
    for (std::size_t i = 0; i < run.count(); ++i)
      ASSERT_LT(glm::distance(run.x(i), glm::dvec3(settled.position[i])), 0.001);
  }
}

}  // namespace
}  // namespace wobble::test
