// Rigid bodies touch as their shapes do: over seams, when thin, when finely meshed, in piles and in a grip.
#include <gtest/gtest.h>

#include <numbers>

#include "sim/collision/narrowphase/rigid_pair.h"
#include "sim/core/random.h"
#include "support/models.h"
#include "support/rigid_scenes.h"

namespace wobble::test {
namespace {

// Three ways to pave y = 0 from x = -0.25 to 2.75, with a friction of 0.3.
std::vector<std::string> tiled_floors(const ScratchFolder& folder) {
  std::string colliders;
  std::string bodies = "[[collider]]\npoint = [0, -0.1, 0]\n";
  for (int k = 0; k < 12; ++k) {
    const std::string tile =
        fmt::format("center = [{}, -0.05, 0]\nsize = [0.25, 0.1, 1]\nfriction = 0.3\n", 0.25 * k - 0.125);
    colliders += "[[collider]]\ntype = 'box'\n" + tile;
    bodies += "[[body]]\ntype = 'rigid'\nmass = 40\n" + tile;
  }
  const std::string grid = surface_obj(40, 5, [](double u, double v) { return glm::dvec3(3 * u - 0.25, 0, 0.5 - v); });
  return {colliders, bodies,
          fmt::format("[[collider]]\ntype = 'mesh'\nfriction = 0.3\nmesh = '{}'\n", folder.write("floor.obj", grid))};
}

double highest_in(Simulation& run, int frames) {
  double highest = run.x(0).y;
  while (run.state.frame < frames) highest = std::max(highest, run.step().x(0).y);
  return highest;
}

TEST(Seams, DoNotTripWhatSlides) {
  const ScratchFolder folder;
  const std::string sliding = "velocity = [3.5, 0, 0]\nfriction = 0.3\n";
  const std::string fine = fmt::format("mesh = '{}'\n", folder.write("a.obj", box_obj({0.15, 0.06, 0.15}, 4)));
  for (const std::string& floor : tiled_floors(folder)) {
    for (const std::string& body :
         {rigid("a", "box", {0, 0.03, 0}, sliding + "size = [0.15, 0.06, 0.15]\nrotation = [0, 20, 0]"),
          rigid("a", "cylinder", {0, 0.03, 0}, sliding + "radius = 0.08\nlength = 0.06"),
          rigid("a", "mesh", {0, 0.03, 0}, sliding + fine),
          "[[body]]\npositions = [[0, 0.03, 0]]\nradius = 0.03\n" + sliding}) {
      Simulation run(body + floor);
      EXPECT_NEAR(highest_in(run, 80), 0.03, 5e-4) << body << floor.substr(0, 60);
      EXPECT_NEAR(run.x(0).x, 3.5 * 3.5 / (2 * 0.3 * g), 0.03) << body << floor.substr(0, 60);
    }
  }
}

// Its rim reaches each seam at another phase of a substep.
TEST(Seams, DoNotTripALoadedCup) {
  for (const double side : {0.08, 0.11, 0.15, 0.19}) {
    const std::string sliding = "velocity = [2, 0, 0]\nfriction = 0.9\n";
    std::string scene =
        rigid("cup", "cylinder", {0, 0.025, 0}, sliding + "radius = 0.1\nlength = 0.05\nwall = 0.004\ndensity = 1050") +
        rigid("load", "box", {0, 0.014, 0}, sliding + "size = [0.05, 0.02, 0.05]\ndensity = 7860");
    for (int k = -1; k * side < 1.1; ++k)
      scene +=
          fmt::format("[[collider]]\ntype = 'box'\nsize = [{}, 0.02, 0.6]\ncenter = [{}, -0.01, 0]\nfriction = 0.25\n",
                      side, k * side);
    EXPECT_NEAR(Simulation(scene).step(60).x(0).x, 2 * 2 / (2 * 0.25 * g), 0.005) << side;
  }
}

TEST(Seams, DoNotSlowWhatRolls) {
  const ScratchFolder folder;
  const std::string rolling = fmt::format(
      "radius = 0.03\nrotation = [90, 0, 0]\nvelocity = [2.5, 0, 0]\nspin = [0, 0, {}]\n", -glm::degrees(2.5 / 0.03));
  for (const std::string& floor : tiled_floors(folder)) {
    for (const std::string_view shape : {"sphere", "capsule", "cylinder"}) {
      Simulation run(rigid("a", shape, {0, 0.03, 0}, rolling) + floor);
      EXPECT_NEAR(highest_in(run, 60), 0.03, 5e-4) << shape << floor.substr(0, 60);
      EXPECT_NEAR(run.v(0).x, 2.5, 0.02) << shape << floor.substr(0, 60);
    }
  }
}

TEST(Seams, AStepStillStopsABox) {
  Simulation run(rigid("a", "box", {0, 0.02, 0}, "size = [0.4, 0.04, 0.2]\nvelocity = [1, 0, 0]\nfriction = 0") +
                 "[[collider]]\ntype = 'box'\ncenter = [0, -0.05, 0]\nsize = [1, 0.1, 1]\nfriction = 0\n"
                 "[[collider]]\ntype = 'box'\ncenter = [1, -0.045, 0]\nsize = [1, 0.1, 1]\nfriction = 0\n");
  EXPECT_NEAR(run.step(60).x(0).x, 0.3, 0.01);
}

TEST(ThinThings, CardsKeepTheirOrderWhenDropped) {
  constexpr double thickness = 2.5e-4;
  for (const double gap : {1e-4, 0.01}) {
    std::string deck = "[[collider]]\n";
    for (int k = 0; k < 16; ++k)
      deck += rigid(fmt::format("c{}", k), "box", {0.0005 * k, (thickness + gap) * (k + 0.5), 0},
                    fmt::format("size = [0.088, {}, 0.063]\ndensity = 800\nrotation = [0, {}, 0]", thickness, 7 * k));
    Simulation run(deck);
    run.step(60);
    for (int k = 0; k < 16; ++k) EXPECT_NEAR(pose_in(run, k).centre.y / thickness, k + 0.5, 0.3) << gap << ' ' << k;
  }
}

// A tilted box slaps the plate, and friction must hold it. The crowd is near enough to share its island.
TEST(ThinThings, CarryALoadThousandsOfTimesTheirWeight) {
  std::string crowd;
  for (int k = 0; k < 24; ++k) {
    const glm::ivec2 node(k % 6, k / 6);
    crowd += rigid(fmt::format("c{}", k), "box", {0.075 + 0.0401 * node.x, 0.02 + 0.04 * node.y, 0},
                   "size = [0.04, 0.04, 0.04]\nmass = 0.05");
  }
  for (const std::string& more : {std::string(), crowd}) {
    for (const int tilt : {0, 4}) {
      Simulation run("[[collider]]\n" + rigid("a", "box", {0, 1e-4, 0}, "size = [0.05, 0.0002, 0.04]\nmass = 0.0003") +
                     rigid("b", "box", {0, 0.3, 0},
                           fmt::format("size = [0.08, 0.08, 0.08]\nmass = 4\nrotation = [{}, 20, 0]", tilt)) +
                     more);
      EXPECT_NEAR(run.step(60).x(0).y, 1e-4, 1e-5) << tilt << more.size();
      // Sweeps leave such a blow partly unsolved, so in a crowd it is only kept from being crushed or shot out.
      EXPECT_LT(glm::length(run.x(0)), more.empty() ? 0.001 : 0.01) << tilt << more.size();
      if (tilt != 0) continue;  // It tumbles off.
      EXPECT_NEAR(pose_in(run, 1).centre.y, 0.0402, 3e-5) << more.size();
    }
  }
}

TEST(ThinThings, LinkedRingsCarryAHeavyLoad) {
  const ScratchFolder folder;
  const std::string ring = fmt::format("mesh = '{}'\n", folder.write("ring.obj", torus_obj(0.05, 0.01, 16)));
  std::string chain;
  for (int k = 0; k < 4; ++k)
    chain += rigid(fmt::format("r{}", k), "mesh", {0, -0.078 * k, 0},
                   ring + fmt::format("rotation = [90, {}, 0]\n", 90 * (k % 2)) + (k == 0 ? "held = true" : "") +
                       (k == 3 ? "mass = 80\nvelocity = [1, 0, 0.5]" : ""));
  Simulation run(chain);
  while (run.state.frame < 60) {
    run.step();
    for (int k = 0; k < 3; ++k)
      ASSERT_LT(glm::distance(pose_in(run, k).centre, pose_in(run, k + 1).centre), 2 * (0.05 - 0.01) + 0.002)
          << run.state.frame;
  }
}

TEST(RigidMeshes, BarsMeetEdgeOnEdgeHoweverTheyAreCut) {
  const ScratchFolder folder;
  for (const int cuts : {1, 7, 20}) {
    const std::string bar =
        fmt::format("mesh = '{}'\n", folder.write(fmt::format("{}.obj", cuts), box_obj({0.5, 0.08, 0.08}, cuts)));
    Simulation run(rigid("a", "mesh", {0.013, 0.15, 0.007}, bar + "rotation = [45, 0, 0]") +
                   rigid("b", "mesh", {0, 0, 0}, bar + "rotation = [45, 90, 0]\nheld = true") +
                   joint("slider", "'a'", "axis = [0, 1, 0]"));
    EXPECT_NEAR(run.step(30).x(0).y, 0.08 * std::numbers::sqrt2, 3e-4) << cuts;
  }
}

// The fast path of convex meshes, against the one that any mesh takes.
TEST(RigidMeshes, AConvexOneIsFoundWhereItsTrianglesAre) {
  const ScratchFolder folder;
  const std::string gem = fmt::format("mesh = '{}'", folder.write("gem.obj", ball_obj(0.1, 6)));
  const Simulation run(
      rigid("a", "mesh", {0, 0, 0}, gem) +
      rigid("b", "mesh", {1, 0, 0}, fmt::format("mesh = '{}'", folder.write("ring.obj", torus_obj(0.1, 0.03, 12)))));
  const RigidBody& body = *run.model.topology->bodies[0].rigid;
  ASSERT_TRUE(body.polyhedron);
  EXPECT_FALSE(run.model.topology->bodies[1].rigid->polyhedron);
  Random dice(1, 0, 0);
  const auto turned = [&](const glm::dvec3& centre) {
    return RigidPose{centre, glm::mat3_cast(turn_by(3.0 * dice.direction()))};
  };
  for (int trial = 0; trial < 200; ++trial) {
    const PairQuery query{.margin = 0.003};
    std::array meshes{RigidShape(body, turned(0.25 * dice.direction())), RigidShape(body, turned(glm::dvec3(0)))};
    RigidPairSearch search;
    const auto least_gap = [&](const std::array<RigidShape, 2>& shapes) {
      const double clearance = search.find(shapes[0], shapes[1], query);
      return search.points.empty() ? clearance : std::ranges::min(search.points, {}, &Separation::gap).gap;
    };
    // They are brought together until they overlap by a little.
    double gap = 0;
    for (int round = 0; round < 30; ++round) {
      meshes[0].convex.pose.centre -= (round > 0 ? gap + 2e-4 : 0) * glm::normalize(meshes[0].convex.pose.centre);
      std::array convex = meshes;
      std::ranges::for_each(convex, &RigidShape::take_as_convex);
      gap = least_gap(convex);
    }
    EXPECT_NEAR(gap, -2e-4, 1e-5) << trial;
    EXPECT_NEAR(least_gap(meshes), gap, 3e-5) << trial;
  }
}

TEST(RigidMeshes, APolygonLosesWhatItsCornersTakeAndNoMore) {
  // Each new corner is a plastic impact, which keeps the angular momentum about it. For a prism of radius r, that
  // leaves (I + m r² cos a) / (I + m r²) of the spin, where a is the angle between two corners.
  constexpr int corners = 24;
  constexpr double radius = 0.5;
  const double angle = 2 * std::numbers::pi / corners;
  const std::string prism = surface_obj(corners, 3, [&](double u, double v) {
    const double turn = angle * std::round(corners * glm::fract(u));
    return glm::dvec3(glm::dvec2(std::sin(turn), -std::cos(turn)) * (v > 0.1 && v < 0.9 ? radius : 0),
                      v > 0.5 ? 0.2 : -0.2);
  });
  const ScratchFolder folder;
  Simulation run(
      "[[collider]]\nfriction = 1\n" +
      rigid(
          "a", "mesh", {0, radius, 0},
          fmt::format("mesh = '{}'\ninertia = [0.2, 0.2, 0.25]\nfriction = 1\nvelocity = [1, 0, 0]\nspin = [0, 0, {}]",
                      folder.write("a.obj", prism), -glm::degrees(1 / radius))));
  // J, of its motion at the top of a corner. It starts with 1, and gains `dip` on the way to each impact.
  const double kept = std::pow((1 + std::cos(angle)) / 2, 2);
  const double dip = g * radius * (1 - std::cos(angle / 2));
  double energy = 1;
  for (int corner = 0; corner < 4; ++corner) energy = kept * (energy + dip) - dip;
  const double start = run.measures().potential;
  while (run.x(0).x < 4 * 2 * radius * std::sin(angle / 2) && run.state.frame < 200) run.step();
  EXPECT_NEAR(run.measures().energy() - start, energy, 0.02);
}

TEST(Piles, AreNotPressedTogetherByABlow) {
  for (const bool of_bodies : {true, false}) {
    std::string pile = "[[collider]]\ntype = 'box'\nsize = [0.46, 1, 0.46]\ncenter = [0, 0.48, 0]\nwall = 0.02\n" +
                       rigid("hammer", "sphere", {0.01, 1, 0}, "radius = 0.12\nmass = 30\nvelocity = [0, -7, 0]");
    for (int k = 0; k < 96; ++k) {
      const glm::ivec3 node(k % 4, k / 16, k / 4 % 4);
      const glm::dvec3 place = 0.102 * (glm::dvec3(node) - glm::dvec3(1.5, -0.5, 1.5)) +
                               0.0008 * glm::dvec3(std::sin(k), 0, std::cos(3 * k));
      pile += of_bodies
                  ? rigid(fmt::format("b{}", k), "sphere", place, "radius = 0.05\nmass = 0.2")
                  : fmt::format("[[body]]\npositions = [{}]\nradius = 0.05\nmass = 0.2\n", Value(place).to_toml());
    }
    Simulation run(pile);
    double nearest = 1;
    while (run.state.frame < 30) {
      run.step();
      for (std::size_t a = 1; a <= 96; ++a) {
        for (std::size_t b = 1; b < a; ++b) nearest = std::min(nearest, glm::distance(run.centre(a), run.centre(b)));
      }
    }
    EXPECT_GT(nearest, 0.098) << of_bodies;
  }
}

TEST(Grips, ALineOfContactResistsTwist) {
  for (const std::string_view shape : {"capsule", "cylinder"}) {
    std::string text = rigid("a", shape, {0, 0, 0},
                             "radius = 0.004\nlength = 0.05\nrotation = [90, 0, 0]\nmass = 0.1\nfriction = 0.5");
    for (const int side : {-1, 1}) {
      const std::string name = fmt::format("pad{}", side + 1);
      text += rigid(name, "box", {0.009 * side, 0, 0}, "size = [0.01, 0.2, 0.1]\nmass = 0.05\nfriction = 0.5") +
              joint("slider", '\'' + name + '\'',
                    fmt::format("axis = [1, 0, 0]\nmotor = {{ speed = {}, force = {} }}", -0.1 * side, 1.1 * 0.1 * g));
    }
    Simulation run(text);
    EXPECT_NEAR(run.step(180).x(0).y, 0, 2e-4) << shape;
    EXPECT_NEAR(pose_in(run).axes[1].y, 0, 0.01) << shape;
  }
}

TEST(ManyColliders, EachBodyFindsItsOwn) {
  std::string text;
  for (int k = 0; k < 400; ++k) {
    const glm::dvec3 place = glm::dvec3(glm::ivec3(k % 20, 0, k / 20)) + glm::dvec3(0, 0.001 * k, 0);
    text += fmt::format("[[collider]]\ntype = 'box'\nsize = [0.4, 0.2, 0.4]\ncenter = {}\n", Value(place).to_toml());
    const glm::dvec3 above = place + glm::dvec3(0, 0.4, 0);
    text += k % 2 == 0 ? rigid(fmt::format("b{}", k), "box", above, "size = [0.1, 0.1, 0.1]")
                       : fmt::format("[[body]]\npositions = [{}]\nradius = 0.05\n", Value(above).to_toml());
  }
  Simulation run(text);
  run.step(30);
  for (int k = 0; k < 400; ++k) ASSERT_NEAR(run.centre(k).y, 0.001 * k + 0.15, 1e-3) << k;
}

}  // namespace
}  // namespace wobble::test
