// Sharing work between threads, and the profile of a frame.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <numeric>
#include <thread>

#include "sim/core/random.h"
#include "sim/stepping/mean_profile.h"
#include "sim/stepping/thread_choice.h"
#include "support/run.h"

namespace wobble::test {
namespace {

TEST(Workers, RunEachTaskOnceAlsoAfterAPause) {
  Workers workers(0);
  for (std::size_t job = 0; job < 20'000; ++job) {
    if (job % 4000 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(3));
    std::vector<int> calls(job % 11);
    workers.for_each(calls.size(), [&](std::size_t index) { ++calls[index]; });
    ASSERT_EQ(calls, std::vector<int>(calls.size(), 1));
  }
}

TEST(Workers, PassAnErrorOnAndMayBeNested) {
  Workers workers(2);
  for (std::size_t failing = 0; failing < 4; ++failing) {
    const auto task = [&](std::size_t index) {
      if (index == failing) throw std::runtime_error("failed");
    };
    EXPECT_THROW(workers.for_each(4, task), std::runtime_error);
  }
  std::atomic<int> calls = 0;
  workers.for_each(3, [&](std::size_t) { workers.for_each(5, [&](std::size_t) { ++calls; }); });
  EXPECT_EQ(calls, 15);
}

TEST(ThreadChoice, KeepsTheQuickerWayThroughNoiseAndAChangingLoad) {
  for (const double gain : {0.6, 0.85, 1.2, 1.9}) {
    ThreadChoice choice;
    Random random(1, 0, 0);
    int right = 0;
    for (int frame = 0; frame < 1000; ++frame) {
      right += choice.shares() == (gain > 1) ? 1 : 0;
      choice.record((2 + std::sin(frame / 20.0)) * (1 + 0.1 * random.centred()) / (choice.shares() ? gain : 1));
    }
    EXPECT_GT(right, 950) << gain;
  }
}

TEST(LongThreads, ChangeNoBitOfContactOrSolids) {
  const std::array<std::string, 3> scenes{
      "[[body]]\ntype = 'cloth'\nmaterial = 'cotton'\norigin = [0, 0.02, 0]\nv = [0.1, 0.4, 0.1]\nresolution = [48, "
      "36]\n"
      "self_collision = true\n[[collider]]",
      "[[body]]\ntype = 'jelly'\nmaterial = 'silicone'\ncenter = [0, 0.6, 0]\nresolution = [8, 8, 24]\n[[collider]]",
      "[[body]]\ncenter = [0, 0.2, 0]\nsize = [1, 0.3, 1]\nresolution = [25, 8, 25]\nradius = 0.02\njitter = 0.001\n"
      "self_collision = true\n[[collider]]"};
  for (const std::string& scene : scenes)
    EXPECT_TRUE(Simulation(scene, {}, 1).step(20).state == Simulation(scene, {}, 2).step(20).state) << scene;
}

TEST(Profile, NamesStagesAndIslandsAndChangesNoBit) {
  const std::string scene = "solver.integrator = 'xpbd'\n" + sheet(8) +
                            "[[body]]\nname = 'far'\npositions = [[50, 0, 0]]\n[[collider]]\npoint = [0, -0.02, 0]";
  Simulation plain(scene);
  Simulation timed(scene);
  timed.simulator.set_profiling(true);
  MeanProfile profile;
  for (int frame = 0; frame < 10; ++frame) profile.add(timed.model, *timed.step().report.profile);
  EXPECT_TRUE(plain.step(10).state == timed.state);
  EXPECT_EQ(plain.report.profile, nullptr);

  const StageTimes stages = profile.stages();
  for (std::size_t stage = 0; stage < stage_count; ++stage)
    EXPECT_EQ(stages[stage] > 0, stage != static_cast<std::size_t>(FrameStage::liquid)) << stage_words[stage].name;
  std::map<std::string, std::size_t> particles;
  double total = 0;
  for (const MeanProfile::Island& island : profile.islands()) {
    particles[island.name] = island.particles;
    total += island.total;
    EXPECT_GE(island.substeps, 8);
  }
  EXPECT_EQ(particles, (std::map<std::string, std::size_t>{{"a", 64}, {"far", 1}}));
  EXPECT_LT(total, std::accumulate(stages.begin(), stages.end(), 0.0));
}

}  // namespace
}  // namespace wobble::test
