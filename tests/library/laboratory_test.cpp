// Panes, history and plots.
#include <gtest/gtest.h>

#include "lab/quantities.h"
#include "lab/runner.h"
#include "lab/sweep.h"
#include "support/run.h"

namespace wobble::test {
namespace {

// A bit of everything that has a state.
std::string busy_scene() {
  return sheet(6) +
         "pins = ['v0']\n[[emitter]]\nposition = [0.5, 0.3, 0.5]\nspeed = 1\nrate = 200\nlifetime = "
         "0.4\nself_collision = true\nfriction = 0.9\n"
         "[[collider]]\npoint = [0, -0.2, 0]\n[[force]]\ntype = 'wind'\ngust = 1\n";
}

void advance(Laboratory& lab, int frames) {
  for (int frame = 0; frame < frames; ++frame) lab.advance();
}

const State& state_of(const Laboratory& lab, std::size_t pane = 0) { return lab.runs().panes[pane]->state; }

command::SetValue edit(const Laboratory& lab, std::string_view path, const Value& value) {
  return {lab.runs().scene->resolve(path, ""), value};
}

TEST(Panes, EachEqualsTheSameSceneRunAlone) {
  for (const char* text : {"solver.integrator=xpbd,rk4,implicit_euler,vbd", "body.a.stretch.stiffness=100,200,400"}) {
    Laboratory lab(start_of(scene_from(busy_scene())), 2);
    const Variation variation = parse_variation(*lab.runs().scene, text);
    lab.apply(command::Compare{variation});
    advance(lab, 30);
    ASSERT_EQ(lab.runs().panes.size(), variation.values.size());
    for (std::size_t pane = 0; pane < variation.values.size(); ++pane) {
      EXPECT_TRUE(
          Simulation(busy_scene(), {variation.path + '=' + plain_text(variation.values[pane])}).step(30).state ==
          state_of(lab, pane))
          << text << pane;
    }
  }
}

TEST(Panes, OneThatDivergesStopsWhileTheOthersGoOn) {
  Laboratory lab(start_of(scene_from(oscillator(1e5, 0.1), {"solver.substeps=1"})));
  lab.apply(command::Compare{{"solver.integrator", {"explicit_euler", "xpbd"}}});
  advance(lab, 50);
  EXPECT_TRUE(lab.runs().panes[0]->report.divergence);
  EXPECT_LT(state_of(lab, 0).frame, 10);
  EXPECT_EQ(state_of(lab, 1).frame, 50);
  EXPECT_TRUE(lab.playing());
  EXPECT_FALSE(lab.view_state().series.back()->panes[0]);
}

// With the larger budget every frame is kept. With the smaller, most are found again by stepping.
TEST(History, RewindAndReplayRepeatTheRunBitForBit) {
  for (const std::size_t budget : {history_bytes, std::size_t{1} << 20U}) {
    Laboratory lab(start_of(scene_from(busy_scene())), 1, budget);
    std::vector<State> states{state_of(lab)};
    for (int frame = 1; frame <= 50; ++frame) {
      lab.advance();
      if (frame == 12) lab.apply(command::Hold{{0, 35}, {1, 0.5, 1}});
      if (frame == 17) lab.apply(command::MoveHold{{0, 0.5, 1}});
      if (frame == 25) lab.apply(edit(lab, "body.a.mass", 0.4));
      if (frame == 31) lab.apply(command::Release{});
      states.push_back(state_of(lab));
    }
    for (const int tick : {49, 3, 26, 25, 0, 17}) {
      lab.apply(command::Seek{tick});
      EXPECT_TRUE(state_of(lab) == states[tick]) << tick;
    }
    lab.apply(command::Step{-1});
    EXPECT_TRUE(state_of(lab) == states[16]);
    for (int tick = 17; tick <= 50; ++tick) {
      lab.advance();
      ASSERT_TRUE(state_of(lab) == states[tick]) << tick;
    }
  }
}

TEST(History, AnySimulatorContinuesAnyStateToTheSameBits) {
  for (const std::string_view name : all_integrators()) {
    Simulation first(busy_scene(), {under(name), "solver.order=jacobi"});
    Simulation second(busy_scene(), {under(name), "solver.order=jacobi"});
    second.state = first.step(26).state;
    EXPECT_TRUE(first.step(4).state == second.step(4).state) << name;
  }
}

TEST(History, AChangeInThePastStartsANewFuture) {
  Laboratory lab(start_of(scene_from("[[body]]\npositions = [[0, 0, 0]]")));
  advance(lab, 60);
  lab.apply(command::Seek{30});
  lab.apply(edit(lab, "world.gravity", glm::dvec3(0)));
  EXPECT_EQ(lab.history().last(), 30);
  advance(lab, 30);
  EXPECT_NEAR(state_of(lab).particles.velocity[0].y, -g / 2, 2e-5);
}

TEST(History, HoldsTenSecondsWithinItsMemory) {
  constexpr std::size_t budget = 2U << 20U;
  Laboratory lab(start_of(scene_from("solver.substeps = 1\n[[body]]\nresolution = [10, 10, 10]")), 1, budget);
  for (int frame = 1; frame <= 2000; ++frame) {
    lab.advance();
    ASSERT_LE(lab.history().bytes(), budget);
    ASSERT_GE(lab.history().last() - lab.history().first(), std::min(frame, 600));
  }
  EXPECT_GT(lab.history().first(), 0);
}

TEST(Edits, ALiveChangeGivesNoJolt) {
  Laboratory lab(start_of(scene_from(busy_scene())));
  advance(lab, 20);
  const State before = state_of(lab);
  for (const auto& [path, value] : {std::pair<const char*, Value>{"body.a.stretch.stiffness", 900},
                                    {"solver.integrator", "verlet"},
                                    {"solver.substeps", 50}}) {
    lab.apply(edit(lab, path, value));
    State after = state_of(lab);
    for (std::size_t source = 0; source < after.sources.size(); ++source)
      EXPECT_EQ(after.sources[source].warm_start, before.sources[source].warm_start) << path;
    after.sources = before.sources;  // The step is chosen afresh.
    EXPECT_TRUE(after == before) << path;
  }
  EXPECT_EQ(lab.runs().panes[0]->report.plan.substeps, 50);
}

TEST(Edits, ARefusedOneChangesNothing) {
  Laboratory lab(start_of(scene_from(busy_scene())));
  const SharedFrame before = lab.runs().panes[0];
  lab.apply(edit(lab, "body.a.pins", Value::list({9999})));
  EXPECT_EQ(lab.runs().panes[0], before);
  EXPECT_NE(lab.view_state().refusal.find("9999"), std::string::npos);
}

TEST(Recovery, BothRemediesRewindAndGoOn) {
  for (const auto remedy : {command::Recover::Remedy::more_substeps, command::Recover::Remedy::implicit_method}) {
    Laboratory lab(
        start_of(scene_from(sheet(6), {"body.a.pins=['v0']", under("symplectic_euler"), "solver.substeps=8"})));
    advance(lab, 40);
    lab.apply(edit(lab, "body.a.stretch.stiffness", 2e4));
    advance(lab, 60);
    ASSERT_TRUE(lab.runs().stopped());
    ASSERT_FALSE(lab.playing());
    lab.apply(command::Recover{0, remedy});
    EXPECT_LE(lab.runs().tick, 40);
    advance(lab, 60);
    EXPECT_TRUE(lab.playing());
    EXPECT_EQ((*lab.runs().scene)[Section::body].number("stretch.stiffness"), 2e4);
    EXPECT_LT(lab.runs().panes[0]->measures.max_strain, 0.005);
  }
}

TEST(Plots, EnergiesAndThePhasePortraitMatchClosedForms) {
  // A mass of 1 kg on 25 N/m, with gravity along the spring: x = x0 (1 - cos 5t), where x0 = g/25.
  Laboratory lab(start_of(scene_from(oscillator(25, 0), {under("rk4"), "world.gravity=[9.81,0,0]"})));
  advance(lab, 90);
  const ViewState view_state = lab.view_state();
  const auto curve = [&](PlotKind kind) { return curve_of(view_state.series, 0, kind, view_state.inspected, 0); };
  ASSERT_EQ(curve(PlotKind::energy).size(), 91);
  for (std::size_t k = 0; k <= 90; k += 9) {
    const double x = g / 25 * (1 - std::cos(5 * static_cast<double>(k) / 60));
    const double v = g / 5 * std::sin(5 * static_cast<double>(k) / 60);
    EXPECT_NEAR(curve(PlotKind::kinetic)[k].y, v * v / 2, 6e-6);
    EXPECT_NEAR(curve(PlotKind::elastic)[k].y, 25 * x * x / 2, 2e-5);
    EXPECT_NEAR(curve(PlotKind::potential)[k].y, g * (1 - x), 7e-6);
    EXPECT_NEAR(curve(PlotKind::energy)[k].y, g, 9e-6);
    EXPECT_NEAR(curve(PlotKind::momentum)[k].y, std::abs(v), 4e-6);
    EXPECT_NEAR(curve(PlotKind::max_strain)[k].y, x, 2e-6);
    EXPECT_NEAR(curve(PlotKind::phase)[k].x, x, 2e-6);
    EXPECT_NEAR(curve(PlotKind::phase)[k].y, v, 4e-6);
  }
  EXPECT_EQ(std::ranges::count(series_as_csv(view_state.series), '\n'), 92);
}

TEST(Plots, TheErrorIsTheDistanceFromTheTrueMotion) {
  // Symplectic Euler falls g h t/2 too far.
  Laboratory lab(
      start_of(scene_from("[[body]]\npositions = [[0, 0, 0]]", {under("symplectic_euler"), "solver.substeps=1"})));
  lab.apply(command::UseReference{true});
  advance(lab, 60);
  EXPECT_NEAR(curve_of(lab.view_state().series, 0, PlotKind::error, {}, 0).back().y, g / 120, 5e-5);
}

TEST(LongLessons, StretchFallsWithTheSquareOfSubstepsAndInProportionToIterations) {
  const auto strain = [](int substeps, int iterations) {
    return Simulation("substeps_iterations",
                      {fmt::format("solver.substeps={}", substeps), fmt::format("solver.iterations={}", iterations)})
        .step(400)
        .measures()
        .mean_strain;
  };
  EXPECT_NEAR(strain(4, 1) / strain(8, 1), 4, 0.4);
  EXPECT_NEAR(strain(4, 1) / strain(4, 4), 4, 0.4);
}

TEST(Sweep, RunsEveryCombinationAndKeepsDivergingRows) {
  const Scene scene = scene_from(oscillator(100, 0.1), {"solver.substeps=1"});
  const std::array variations{parse_variation(scene, "solver.integrator=explicit_euler,rk4"),
                              parse_variation(scene, "body.a.stretch.stiffness=36,1e6")};
  const std::vector<SweepRow> rows = run_sweep(scene, variations, {.frames = 60, .threads = 2});
  ASSERT_EQ(rows.size(), 4);
  EXPECT_NEAR(rows[0].energy_drift, 0.18 * (std::pow(1.01, 60) - 1), 2e-6);
  EXPECT_TRUE(rows[1].diverged);
  EXPECT_LT(rows[2].error.value(), 2e-6);
  EXPECT_GT(rows[0].error.value(), 0.01);
}

// Each frame is finished up to 3 ms late. What is shown must move on evenly at each refresh.
TEST(FrameClock, MotionIsEvenAtAnyRefreshRate) {
  for (const double refresh_rate : {60.0, 75.0, 144.0, 240.0}) {
    for (const double period : {1.0 / 60, 1.0 / 25}) {  // The second has not kept up.
      FrameClock clock;
      int frames = 0;
      const auto finished = [&] { return frames * period + 0.003 * std::fmod(frames * 0.618, 1); };
      double shown = 0;
      double squares = 0;
      for (int refresh = 1; refresh <= 1000; ++refresh) {
        const double now = refresh / refresh_rate;
        for (; finished() <= now; ++frames) clock.note_frame(finished(), 1.0 / 60);
        const double next = frames - clock.lag(now);
        const double pace = (next - std::exchange(shown, next)) * period * refresh_rate;
        ASSERT_GE(pace, 0);
        if (refresh > 500) squares += (pace - 1) * (pace - 1);
      }
      // In s. Two frames' own times differ by 1.2 ms.
      EXPECT_LT(std::sqrt(squares / 500) / refresh_rate, 0.0008) << refresh_rate << ' ' << period;
    }
  }
}

TEST(Runner, AppliesCommandsInOrderOnItsOwnThread) {
  Runner runner(start_of(scene_from(busy_scene())), 2, [] {});
  runner.send(command::Play{false});
  runner.send(command::Restart{});
  runner.send(command::Step{20});
  while (runner.busy()) std::this_thread::yield();
  EXPECT_TRUE(runner.latest()->view_state.runs.panes[0]->state == Simulation(busy_scene()).step(20).state);
}

}  // namespace
}  // namespace wobble::test
