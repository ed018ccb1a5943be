// Each shortcut against the plain way.
#include <gtest/gtest.h>

#include "sim/free_flight.h"
#include "sim/tearing/cracks.h"
#include "support/run.h"

namespace wobble::test {
namespace {

void forget_threads(Simulation& run) {
  Structure plain = *run.model.structure;
  plain.threads.clear();
  for (ElementSet& set : plain.sets) set.in_threads = false;
  run.model.structure = std::make_shared<const Structure>(std::move(plain));
}

TEST(Threads, SolveTheSameEquationsAsIteratingWhenPinnedGrabbedOrTorn) {
  // XPBD's result depends on the directions that its iterations pass through, so the two agree as the step shrinks.
  const Assignments settings{"body.a.pins=[0,18]", "solver.substeps=96", "solver.iterations=40",
                             "body.a.bend.stiffness=0"};
  std::array<Simulation, 2> runs{Simulation(sheet(19), settings), Simulation(sheet(19), settings)};
  ASSERT_EQ(runs[0].model.structure->threads.size(), 2);
  for (Simulation& run : runs) {
    add_cracks(run.model, run.state, cut_by(run.model, run.state, {{0.5, 5, 0.5}, {-1, -5, 0}, {0.1, -5, 0.1}}));
    run.state.grab = Grab{360, {1, 0.2, 1.1}, run.x(360)};
  }
  forget_threads(runs[1]);
  runs[0].step(4);
  EXPECT_LT(distance_apart(runs[0], runs[1].step(4)), 2e-5);
}

TEST(Threads, KeepAStiffCurtainTautWithFewSubsteps) {
  const Assignments settings{"body.a.pins=['v0']",     "solver.substeps=6", "body.a.stretch={stiffness=1e9,damping=0}",
                             "world.damping=5",        "body.a.v=[0,-1,0]", "body.a.shear.stiffness=0",
                             "body.a.bend.stiffness=0"};
  Simulation whole(sheet(24), settings);
  Simulation plain(sheet(24), settings);
  forget_threads(plain);
  EXPECT_LT(whole.step(60).measures().max_strain, 1e-3);
  EXPECT_GT(plain.step(60).measures().max_strain, 0.02);
}

TEST(Threads, StayCalmAtOneStepAFrameWhateverTheLoad) {
  for (const char* scene : {"heavy_rope", "rope", "hung_cloth"}) {
    Simulation run(scene, {"solver.substeps=1"});
    const double energy = run.measures().energy();
    for (int frame = 0; frame < 200; ++frame)
      ASSERT_LT(run.step().measures().kinetic + run.measures().potential, energy + 0.1 * std::abs(energy)) << scene;
  }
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

}  // namespace
}  // namespace wobble::test
