// Each shortcut against the plain way.
#include <gtest/gtest.h>
#include <hwy/highway.h>

#include <map>
#include <numeric>

#include "sim/collision/broadphase/cell_boxes.h"
#include "sim/core/random.h"
#include "sim/kernels/sparse_hessian.h"
#include "sim/stepping/free_flight.h"
#include "sim/tearing/cracks.h"
#include "support/run.h"

namespace wobble::test {
namespace {

void forget_chains(Simulation& run) {
  Topology plain = *run.model.topology;
  plain.chains.clear();
  for (ElementSet& set : plain.sets) set.in_chains = false;
  run.model.topology = std::make_shared<const Topology>(std::move(plain));
}

TEST(Chains, SolveTheSameEquationsAsIteratingWhenPinnedGrabbedOrTorn) {
  // XPBD's result depends on the directions that its iterations pass through, so the two agree as the step shrinks.
  const Assignments settings{"body.a.pins=[0,18]", "solver.substeps=96", "solver.iterations=40",
                             "body.a.bend.stiffness=0"};
  std::array<Simulation, 2> runs{Simulation(sheet(19), settings), Simulation(sheet(19), settings)};
  ASSERT_EQ(runs[0].model.topology->chains.size(), 2);
  for (Simulation& run : runs) {
    wobble::cut(run.model, run.state, {{0.5, 5, 0.5}, {-1, -5, 0}, {0.1, -5, 0.1}});
    run.state.grab = Grab{360, {1, 0.2, 1.1}, run.x(360)};
  }
  forget_chains(runs[1]);
  runs[0].step(4);
  EXPECT_LT(distance_apart(runs[0], runs[1].step(4)), 2e-6);
}

TEST(Chains, KeepAStiffCurtainTautWithFewSubsteps) {
  const Assignments settings{"body.a.pins=['v0']",     "solver.substeps=6", "body.a.stretch={stiffness=1e9,damping=0}",
                             "world.damping=5",        "body.a.v=[0,-1,0]", "body.a.shear.stiffness=0",
                             "body.a.bend.stiffness=0"};
  Simulation whole(sheet(24), settings);
  Simulation plain(sheet(24), settings);
  forget_chains(plain);
  EXPECT_LT(whole.step(60).measures().max_strain, 5e-6);
  EXPECT_GT(plain.step(60).measures().max_strain, 0.02);
}

TEST(Chains, StayCalmAtOneStepAFrameWhateverTheLoad) {
  for (const char* scene : {"heavy_rope", "rope", "hung_cloth"}) {
    Simulation run(scene, {"solver.substeps=1"});
    const double energy = run.measures().energy();
    for (int frame = 0; frame < 200; ++frame)
      ASSERT_LT(run.step().measures().kinetic + run.measures().potential, energy + 0.1 * std::abs(energy)) << scene;
  }
}

// Two boxes with two balls on top, a ball beside them, and one that hangs by a limit on length.
TEST(Sweeps, FindTheForcesOfStaticsForEachKindOfRowAsNewtonsMethodDoes) {
  Random dice(1, 0, 0);
  for (int trial = 0; trial < 4; ++trial) {
    std::array<double, 6> m{};
    for (double& mass : m) mass = std::pow(10, dice.centred());
    const std::string scene = fmt::format(R"(
      world.damping = 10
      body = [{{ type = "rigid", center = [0, 0.1, 0], size = [0.4, 0.2, 0.4], mass = {} }},
              {{ type = "rigid", center = [0, 0.3, 0], size = [0.3, 0.2, 0.3], mass = {} }},
              {{ positions = [[0, 0.45, 0], [0, 0.55, 0], [1, 0.05, 0]], masses = [{}, {}, {}], radius = 0.05, self_collision = true }},
              {{ type = "rope", from = [2, 0.2, 0], to = [2, 0.1, 0], segments = 1, mass = {}, pins = [0], max_stretch = 0, stretch = {{ stiffness = 1e-3, damping = 0 }} }}]
      collider = [{{}}])",
                                          m[0], m[1], m[2], m[3], m[4], m[5]);
    for (const char* integrator : {"xpbd", "newton"}) {
      std::map<ContactKind, double> borne;
      Simulation run(scene, {under(integrator), "solver.sleep=false"});
      for (const ContactForce& contact : run.step(60).state.contacts)
        borne[contact.kind] += std::abs(contact.force.y) / g;
      for (const auto& [kind, mass] : {std::pair(ContactKind::manifold, m[0] + 2 * (m[1] + m[2] + m[3])),
                                       {ContactKind::rigid_soft, m[2] + m[3]},
                                       {ContactKind::spheres, m[3]},
                                       {ContactKind::collider, m[4]},
                                       {ContactKind::length, m[5] / 2}})
        EXPECT_NEAR(borne[kind] / mass, 1, 0.005) << integrator << ' ' << static_cast<int>(kind) << scene;
    }
  }
}

TEST(SparseHessian, GivesTheElementsOwnProductOnEveryVectorTarget) {
  Simulation run(sheet(19, "triangles") +
                 "spin = [90, 200, 0]\nstart_scale = [1.1, 1, 0.9]\n[[body]]\ntype = 'jelly'\nmodel = 'neo_hookean'\n"
                 "center = [4, 0, 0]\nresolution = [3, 4, 3]\nstart_scale = [1.2, 0.8, 1]\n"
                 "[[body]]\ntype = 'rope'\nmodel = 'rod'\nfrom = [0, 3, 0]\nto = [1, 3, 0]\npins = [0]");
  wobble::cut(run.model, run.state, {{0.5, 2, 0.5}, {-1, -2, 0}, {0.1, -2, 0.1}});
  ASSERT_FALSE(run.step(3).state.cracks.empty());
  const Field& position = run.state.particles.position;
  const std::vector<ElementSet>& sets = run.model.topology->sets;
  Field vector(position.size(), glm::vec4(0));
  for (std::size_t i = 0; i < run.count(); ++i) vector[i] = entry(Random(1, 0, i).direction());

  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    Field expected(position.size(), glm::vec4(0));
    Field product = expected;
    SparseHessian matrix{find_couplings(sets, run.count())};
    matrix.clear();
    for (std::size_t set = 0; set < sets.size(); ++set) {
      if (sets[set].slot == MaterialSlot::strain_edge) continue;
      matrix.add(run.model.run_of(sets[set], 0), set, position, {2, 0.7F});
      add_hessian_product(run.model.run_of(sets[set], 0), position, {2, 0.7F}, vector, expected);
    }
    matrix.finish({0, run.count()});
    matrix.add_product({0, run.count()}, vector, product);
    hwy::SetSupportedTargetsForTest(0);
    for (std::size_t i = 0; i < run.count(); ++i)
      ASSERT_LT(glm::distance(product[i], expected[i]), 4e-6 * (1 + glm::length(expected[i])))
          << hwy::TargetName(target) << ' ' << i;
  }
}

// Two blocks of balls are thrown at each other, and their front layers meet just where the cut is.
TEST(Slabs, MissNoPairAtTheSeamAndGiveTheSameBitsOnAnyThreads) {
  std::string scene = "world.gravity = [0, 0, 0]\n";
  for (const double side : {-1, 1}) {
    scene += fmt::format(
        "[[body]]\ncenter = [0, 0, {}]\nsize = [1.5, 1.5, 2.4]\nresolution = [16, 16, 9]\nradius = 0.04\n"
        "velocity = [0, 0, {}]\nrestitution = 1\nself_collision = true\n",
        1.25 * side, -side);
  }
  Simulation run(scene, {}, 2);
  std::vector<Index> all(run.count());
  std::iota(all.begin(), all.end(), 0);
  const Slabs slabs(run.state.particles.position, all);
  ASSERT_EQ(slabs.count(), 2);
  for (const Index i : all) ASSERT_EQ(slabs.slab_of(run.state.particles.position[i]), run.state.particles.source[i]);

  EXPECT_TRUE(run.step(2).state == Simulation(scene, {}, 1).step(2).state);
  // Equal balls that meet head on swap their velocities.
  const auto bounced = [&](Index i) { return std::abs(run.v(i).z - (run.x(i).z > 0 ? 1 : -1)) < 1e-3; };
  EXPECT_EQ(std::ranges::count_if(all, bounced), 2 * 16 * 16);
}

TEST(Slabs, APileThatIsCutUpStillComesToRestAndRemembersWhereItSticks) {
  const std::string scene =
      "[[body]]\ncenter = [0, 0.045, 0]\nsize = [1.96, 0.045, 1.96]\nresolution = [50, 2, 50]\nradius = 0.02\nfriction "
      "= 0.5\n"
      "self_collision = true\n[[collider]]\nfriction = 0.5";
  Simulation run(scene, {}, 2);
  Simulation resumed(scene);
  resumed.state = run.step(20).state;
  EXPECT_GE(run.state.contacts.size(), 2 * 50 * 50);
  EXPECT_TRUE(resumed.step(2).state == run.step(2).state);
  EXPECT_LT(run.fastest(), 0.01);
}

TEST(FreeFlight, GivesTheSameBitsAsSteppingAllTogether) {
  const std::string scene =
      "[[emitter]]\nburst = 5000\nrate = 3000\nspeed = 1\nlifetime = 0.3\nlifetime_spread = "
      "0.7\n[[collider]]\nrestitution = 0.5\n[[force]]\ntype = 'turbulence'\n";
  for (const char* name : {"xpbd", "rk4", "vbd", "implicit_euler"}) {
    Simulation blocks(scene, {under(name)}, 2);
    // An emitter that gives nothing, but could collide, rules the shortcut out.
    Simulation together(scene + "[[emitter]]\nrate = 0", {under(name)});
    ASSERT_TRUE(flies_freely(blocks.model, blocks.state));
    ASSERT_FALSE(flies_freely(together.model, together.state));
    EXPECT_TRUE(blocks.step(8).state.particles == together.step(8).state.particles) << name;
    EXPECT_TRUE(blocks.state.births == together.state.births);
  }
}

TEST(CellBoxes, OverlapAsTheyDoOneByOne) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (std::size_t count = 1; count <= CellBoxes::most_cells; ++count) {
      Random random(count, 0, 0);
      Field position(30);
      Field displacement(30);
      for (glm::vec4& point : position) point = entry(random.direction());
      for (glm::vec4& move : displacement) move = entry(0.2 * random.direction());
      std::vector<std::array<Index, 2>> edges(count);
      for (auto& edge : edges) edge = {static_cast<Index>(30 * random.unit()), static_cast<Index>(30 * random.unit())};
      CellBoxes boxes(edges);
      boxes.fit(position, displacement, glm::vec3(0));

      const auto box_of = [&](std::size_t edge) {
        Box box;
        for (const Index end : edges[edge]) {
          for (const glm::vec4& point : {position[end], position[end] + displacement[end]}) box.include(four(point));
        }
        return box;
      };
      std::vector<BoxPair> expected;
      for (std::size_t a = 0; a < count; ++a) {
        for (std::size_t b = a; b < count; ++b) {
          if (box_of(a).gap(box_of(b)) < 0.1F && std::ranges::find_first_of(edges[a], edges[b]) == edges[a].end())
            expected.push_back({static_cast<std::uint8_t>(a), static_cast<std::uint8_t>(b)});
        }
      }
      BoxPairs room{};
      EXPECT_TRUE(
          std::ranges::equal(find_overlaps(boxes, boxes, Box{Four{}, Four{}}.grown(0.1F), true, room), expected))
          << count;
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(KeptPairs, OfASettlingPileAreThoseThatANewSimulatorFinds) {
  Simulation run(
      "solver.sleep = false\n[[body]]\ncenter = [0, 0.1, 0]\nsize = [0.3, 0.15, 0.3]\nresolution = [8, 4, 8]\n"
      "radius = 0.02\njitter = 0.002\nself_collision = true\nfriction = 0.9\n[[collider]]\nfriction = 0.9");
  for (int frame = 0; frame < 150; ++frame) {
    State anew = run.state;
    Simulator(1).advance(run.model, anew);
    ASSERT_TRUE(run.step().state == anew) << frame;
  }
  EXPECT_LT(run.fastest(), 0.05);
}

}  // namespace
}  // namespace wobble::test
