// Islands and sleep.
#include <gtest/gtest.h>

#include <functional>
#include <thread>

#include "lab/runner.h"
#include "sim/model/tolerance.h"
#include "sim/stepping/sleep.h"
#include "support/run.h"

namespace wobble::test {
namespace {

const std::string& dropped_jelly() {
  static const std::string scene =
      "[[collider]]\nname = 'floor'\n[[body]]\nname = 'a'\ntype = 'jelly'\nresolution = [4, 4, 4]\ncenter = [0, 0.5, "
      "0]\n";
  return scene;
}

Simulation& put_to_sleep(Simulation& run) {
  while (!run.step().report.at_rest && run.state.frame < 1200) continue;
  return run;
}

TEST(Islands, ADistantStiffRodChangesNothing) {
  const std::string rod =
      "[[body]]\ntype = 'rope'\nmaterial = 'steel'\nradius = 0.004\nsegments = 10\nfrom = [100, 2, 0]\nto = [101, 2, "
      "0]\npins = ['root']";
  for (const char* name : {"xpbd", "xpbd_bdf2", "vbd", "pbd", "implicit_euler"}) {
    Simulation alone(dropped_jelly(), {under(name)});
    Simulation both(dropped_jelly() + rod, {under(name)});
    EXPECT_EQ(distance_apart(alone.step(30), both.step(30)), 0) << name;
    EXPECT_EQ(both.report.islands, 2) << name;
  }
}

TEST(Islands, BodiesThatMeetBecomeOneAndKeepTheirMomentum) {
  Simulation run(R"(
    world.gravity = [0, 0, 0]
    [[body]]
    type = "jelly"
    resolution = [4, 4, 4]
    center = [-2, 0, 0]
    velocity = [8, 0, 0]
    mass = 1
    [[body]]
    type = "jelly"
    resolution = [4, 4, 4]
    center = [0, 0.05, 0.05]
    mass = 3)");
  EXPECT_EQ(run.step().report.islands, 2);
  EXPECT_EQ(run.step(12).report.islands, 1);
  EXPECT_LT(run.step(30).centre(0).x, run.centre(1).x);
  EXPECT_NEAR(run.measures().momentum.x, 8, 1e-3);
}

TEST(Sleep, ABodyAtRestStaysWhereItWouldHaveStayed) {
  Simulation run(dropped_jelly(), {"world.damping=2"});
  ASSERT_TRUE(put_to_sleep(run).report.at_rest);
  Simulation awake(dropped_jelly(), {"world.damping=2", "solver.sleep=false"});
  awake.step(static_cast<int>(run.state.frame) + 60);
  EXPECT_EQ(run.step(60).report.plan.substeps, 0);
  EXPECT_FALSE(awake.report.at_rest);
  EXPECT_LT(distance_apart(run, awake), 1e-4);
}

TEST(Sleep, ASlowCreepIsNotRest) {
  Simulation run(
      "world.gravity = [0, 0, 0]\n[[body]]\ntype = 'jelly'\nresolution = [3, 3, 3]\nvelocity = [2e-4, 0, 0]");
  const double start = run.centre().x;
  EXPECT_NEAR(run.step(300).centre().x - start, 1e-3, 1e-6);
}

// Whether a sheet of 100 particles falls asleep in 2 s when they are moved by `shift(particle, frame)`, given in the
// distance that a still particle may go in a frame.
bool sleeps_when_moved(const std::function<float(std::size_t, int)>& shift) {
  Simulation run(sheet(10));
  const float unit = tolerance::still_speed * run.model.topology->bodies[0].size / 60;
  SleepWatch watch;
  for (int frame = 0; frame < 120; ++frame) {
    watch.begin_frame(run.model, run.state);
    for (std::size_t i = 0; i < run.count(); ++i) run.state.particles.position[i].y += unit * shift(i, frame);
    watch.end_frame(run.model, run.state);
    if (run.state.sources[0].still_frames >= tuning::time_to_sleep * 60) return true;
  }
  return false;
}

TEST(Sleep, NothingThatTremblesSlidesOrTurnsFallsAsleep) {
  const auto trembling = [](std::size_t count, float speed) {
    return [=](std::size_t i, int frame) { return i >= count ? 0 : frame % 2 == 0 ? speed : -speed; };
  };
  EXPECT_TRUE(sleeps_when_moved(trembling(4, 0.5F)));
  EXPECT_FALSE(sleeps_when_moved(trembling(1, 1.5F)));
  const auto a_corner_slides = [](std::size_t i, int) { return i < 4 ? 3.0F : 0.0F; };
  EXPECT_FALSE(sleeps_when_moved(a_corner_slides));
  const auto it_turns = [](std::size_t i, int) { return 0.4F * (static_cast<float>(i % 10) - 4.5F); };
  EXPECT_FALSE(sleeps_when_moved(it_turns));
}

TEST(Sleep, AHandAColliderOrAnotherBodyWakesIt) {
  Simulation held(dropped_jelly(), {"world.damping=2"});
  ASSERT_TRUE(put_to_sleep(held).report.at_rest);
  held.state.grab = Grab{63, held.last() + glm::dvec3(0, 1, 0), held.last()};
  EXPECT_GT(held.step(30).centre().y, 0.6);

  for (const char* visitor :
       {"[[collider]]\ntype = 'box'\ncenter = [-9, 0.5, 0]\nsize = [1, 1, 1]\npath = ['t', '0', '0']",
        "[[body]]\npositions = [[-21, 0.25, 0]]\nradius = 0.25\nmass = 50\nvelocity = [0, 0, 0]\n[[force]]\ntype = "
        "'field'\nacceleration = ['x < -1 ? 6 : 0', '0', '0']\nacts_on = ['particles']"}) {
    Simulation run(dropped_jelly() + visitor, {"world.damping=2", "collider.floor.friction=0.1"});
    bool slept = false;
    for (int frame = 0; frame < 660; ++frame) slept = run.step().report.sleeping > 0 || slept;
    EXPECT_TRUE(slept) << visitor;
    EXPECT_GT(run.centre().x, 0.1) << visitor;
  }
}

TEST(Sleep, TheClockStopsAtRestUntilAnEdit) {
  Runner runner(start_of(scene_from(dropped_jelly(), {"world.damping=4"})), 1, [] {});
  runner.send(command::SetSpeed{100});
  const auto at_rest = [&] {
    while (runner.busy() || (!runner.latest()->resting && runner.latest()->view_state.runs.tick < 2000))
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return runner.latest()->view_state.runs.panes[0];
  };
  const SharedFrame before = at_rest();
  ASSERT_TRUE(runner.latest()->resting);
  runner.send(command::SetValue{{{Section::collider, 0}, "point"}, Value(glm::dvec3(0, -0.2, 0))});
  while (runner.latest()->view_state.runs.tick == before->state.frame) std::this_thread::yield();
  EXPECT_NEAR(at_rest()->state.particles.position[0].y, before->state.particles.position[0].y - 0.2, 2e-6);
}

}  // namespace
}  // namespace wobble::test
