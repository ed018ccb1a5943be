#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "sim/core/random.h"
#include "sim/tearing/cracks.h"
#include "support/run.h"

namespace wobble::test {
namespace {

// The piece that each particle is in, going by the cells alone.
std::vector<Index> pieces(const Topology& topology) {
  std::vector<Index> piece(topology.start.count);
  std::iota(piece.begin(), piece.end(), 0);
  const auto join = [&](Index a, Index b) { std::ranges::replace(piece, Index{piece[a]}, Index{piece[b]}); };
  for (const auto& [a, b, c] : topology.bodies[0].triangles) join(a, b), join(a, c);
  for (const auto& [a, b] : topology.bodies[0].segments) join(a, b);
  return piece;
}

std::size_t piece_count(const Simulation& run) {
  const std::vector<Index> piece = pieces(*run.model.topology);
  return std::set(piece.begin(), piece.end()).size();
}

void expect_sound(const Simulation& run, const Topology& whole) {
  const Topology& torn = *run.model.topology;
  const auto mass = std::span(run.state.particles.mass).first(run.count());
  EXPECT_NEAR(std::accumulate(mass.begin(), mass.end(), 0.0), whole.bodies[0].mass, 1e-6);
  ASSERT_EQ(torn.bodies[0].triangles.size(), whole.bodies[0].triangles.size());
  for (std::size_t k = 0; k < whole.bodies[0].triangles.size(); ++k) {
    for (std::size_t corner = 0; corner < 3; ++corner) {
      ASSERT_EQ(torn.rest_position[torn.bodies[0].triangles[k][corner]],
                whole.rest_position[whole.bodies[0].triangles[k][corner]]);
    }
  }
  const std::vector<Index> piece = pieces(torn);
  for (const ElementSet& set : torn.sets) {
    for (const Element& element : set.elements()) {
      for (std::size_t k = 1; k < set.type.corners; ++k)
        ASSERT_EQ(piece[element.particles[k]], piece[element.particles[0]]);
    }
  }
}

void cut(Simulation& run, const glm::vec3& from, const glm::vec3& to) {
  const glm::vec3 eye(0.5F, 5, 0.5F);
  wobble::cut(run.model, run.state, {eye, from - eye, to - eye});
}

TEST(Cutting, AnyStrokeRightAcrossPartsTheCloth) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed, 0, 0);
    Simulation run(sheet(9, seed % 2 == 0 ? "springs" : "triangles"), {"body.a.pins=['v0']"});
    const std::shared_ptr<const Topology> whole = run.model.topology;
    cut(run, {-0.2, 0, 0.3 + 0.5 * random.unit()}, {1.2, 0, 0.3 + 0.5 * random.unit()});
    EXPECT_EQ(piece_count(run), 2) << seed;
    expect_sound(run, *whole);
    // The loose piece falls freely, so nothing holds it.
    EXPECT_NEAR(run.step(12).v(80).y, -g / 5, 4e-5) << seed;
  }
}

TEST(Cutting, RandomStrokesLeaveASoundBody) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed, 1, 0);
    Simulation run(sheet(8, seed % 2 == 0 ? "springs" : "triangles"),
                   {"body.a.pins=['corners']", "body.a.tethers=true"});
    const std::shared_ptr<const Topology> whole = run.model.topology;
    for (int stroke = 0; stroke < 8; ++stroke, run.step())
      cut(run, {random.unit(), 0, random.unit()}, {random.unit(), 0, random.unit()});
    EXPECT_GT(run.count(), 64);
    expect_sound(run, *whole);
  }
}

TEST(Cutting, PartsRopesRodsAndSticks) {
  for (const char* model : {"springs", "rod"}) {
    Simulation rope(fmt::format(
        "[[body]]\ntype = 'rope'\nmodel = '{}'\nfrom = [0, 0, 0.5]\nto = [1, 0, 0.5]\nsegments = 8\npins = ['start']",
        model));
    const std::shared_ptr<const Topology> whole = rope.model.topology;
    cut(rope, {0.4, 0, 0}, {0.4, 0, 1});
    EXPECT_EQ(piece_count(rope), 2);
    expect_sound(rope, *whole);
  }
  Simulation stick(oscillator(100, 0.1));
  cut(stick, {-0.5, 0, -1}, {-0.5, 0, 1});
  EXPECT_EQ(stick.step(10).v(1).x, 0);
}

TEST(Tearing, AnOverloadedBodyPartsUnderEveryIntegrator) {
  const std::string rope =
      "[[body]]\nname = 'a'\ntype = 'rope'\nfrom = [0, 0, 0]\nto = [0, -1, 0]\nsegments = 8\npins = ['start']\nstretch "
      "= { stiffness = 60, damping = 0.05 }\nbend.damping = 0.001";
  const std::string hung = "pins = ['v0']\nv = [0, -1, 0]";
  for (const std::string& body : {sheet(6) + hung, sheet(6, "triangles") + hung, rope}) {
    for (const std::string_view name : all_integrators()) {
      Simulation run(body, {under(name), "body.a.tear_at=0.2", "world.gravity=[0,-90,0]", "world.damping=4"});
      const std::shared_ptr<const Topology> whole = run.model.topology;
      EXPECT_LT(run.step(45).extent(1).low, -5) << name << body;
      EXPECT_GT(piece_count(run), 1) << name << body;
      expect_sound(run, *whole);
    }
  }
}

// A crack runs between cells, so the least that can come loose is a whole one, with its mass and all of its elements.
TEST(Tearing, LeavesNoPieceWithoutMassOrStiffness) {
  for (const char* model : {"springs", "neo_hookean"}) {
    Simulation run(
        fmt::format("world.gravity = [0, -400, 0]\n[[body]]\nname = 'a'\ntype = 'jelly'\nmodel = '{}'\n"
                    "center = [0, 0, 0]\nsize = [0.3, 0.3, 0.3]\nresolution = [4, 4, 4]\ntear_at = 0.05\n"
                    "pins = [{{ min = [-1, 0.14, -1], max = [1, 1, 1] }}]",
                    model));
    const float cell_mass = run.model.topology->bodies[0].mass / 27;
    const float lightest = std::ranges::min(std::span(run.state.particles.mass).first(run.count()));
    run.step(20);
    ASSERT_GT(run.count(), 64) << model;
    const Topology& torn = *run.model.topology;
    std::vector<std::set<Index>> joined(run.count());
    for (const ElementSet& set : torn.sets) {
      for (const Element& element : set.slot == MaterialSlot::barrier ? std::vector<Element>() : set.elements()) {
        const std::span corners = std::span(element.particles).first(set.type.corners);
        for (const Index corner : corners) joined[corner].insert(corners.begin(), corners.end());
      }
    }
    for (std::size_t i = 0; i < run.count(); ++i) {
      EXPECT_GE(run.state.particles.mass[i], 0.999F * std::min(lightest, cell_mass) / 8) << model;
      // Itself, and the three edges and three face diagonals of a cell's corner.
      EXPECT_GE(joined[i].size(), 7) << model;
    }
  }
}

TEST(Tearing, ABodyBelowItsLimitStaysWhole) {
  Simulation run(sheet(6) + "pins = ['v0']\ntear_at = 0.2");
  EXPECT_EQ(run.step(90).count(), 36);
}

TEST(Ties, HoldABodyByHookesLawUnderEveryIntegrator) {
  const std::string scene =
      "world.damping = 8\n[[body]]\nname = 'a'\npositions = [[0, 0, 0]]\npins = [0]\n[[body]]\nname = 'b'\npositions = "
      "[[0, -1, 0]]\n[[tie]]\nbodies = ['a', 'b']\nstiffness = 50";
  for (const std::string_view name : physical_integrators())
    EXPECT_NEAR(Simulation(scene, {under(name)}).step(150).x(1).y, -1 - g / 50, 7e-6) << name;
  for (const char* name : {"pbd", "relaxation"})
    EXPECT_NEAR(Simulation(scene, {under(name)}).step(150).x(1).y, -1 - g / 50, 0.03) << name;
}

}  // namespace
}  // namespace wobble::test
