// Going back, and going on after a blow-up.
#include "window/driver.h"

namespace wobble::test {
namespace {

class Recovery : public Driver {
 protected:
  // Or else the edits of the last window would come back.
  void start_afresh(const std::string& source, const Assignments& assignments) {
    app.reset();
    std::filesystem::remove_all(folder / "XDG_STATE_HOME");
    start(source, assignments);
  }
};

// The spring has 29 J. At its longest, the new stiffness would give it 150,000.
TEST_F(Recovery, BothRemediesGoOnFromASoundFrameAfterALargeOvershoot) {
  for (const char* remedy : {"recover with substeps", "recover implicitly"}) {
    start_afresh("spring", {});
    run_frames(30);
    enter("body.mass.stretch.stiffness", "1e6");
    click(remedy);
    run_frames(10);
    EXPECT_FALSE(shows("trouble"));
    EXPECT_EQ(scene()[Section::body].number("stretch.stiffness"), 1e6);
    EXPECT_LT(frame().measures.energy(), 100);
  }
}

// ω = 200,000 rad/s takes 1,667 substeps, and the automatic ones end at 1,000.
TEST_F(Recovery, WhereAutomaticSubstepsFailItOffersMoreOrNone) {
  start(oscillator(4e10, 1e-4), {"solver.integrator=symplectic_euler", "solver.sleep=false"});
  click("recover with substeps");
  run_frames(10);
  EXPECT_FALSE(shows("trouble"));
  EXPECT_GT(frame().model().solver.substeps, 1667);

  start_afresh(oscillator(1e12, 1e-4), {"solver.integrator=symplectic_euler"});
  rect_of("recover implicitly");
  EXPECT_FALSE(shows("recover with substeps"));
}

TEST_F(Recovery, AButtonThatIsLitDoesNotStartTheRunAgain) {
  start("spring");
  key("space");
  click("Compare");
  for (const char* button : {"Four integrators", "One view"}) {
    click(button);
    key("Right");
    click(button);
    EXPECT_EQ(workspace().runs().tick, 1) << button;
  }
}

TEST_F(Recovery, APaneIsMendedWithoutStartingTheOthersAgain) {
  start(oscillator(100, 0.1),
        {"solver.substeps=100", "compare.vary=solver.integrator", "compare.values=['rk4','explicit_euler']"});
  run_frames(30);
  enter("solver.substeps", "1");
  click("recover implicitly");
  EXPECT_EQ(frame(1).model().solver.integrator->name, "implicit_euler");
  const Series& series = workspace().view_state().series;
  EXPECT_EQ(series.at(25)->panes[1].value().integrator->name, "explicit_euler");
  EXPECT_EQ(frame(0).state.frame, frame(1).state.frame);
}

TEST_F(Recovery, UndoAfterARewindTakesTheEditAwayAndKeepsTheRecordingBeforeIt) {
  start("spring");
  run_frames(40);
  const std::int64_t before = workspace().runs().tick;
  click("world.damping", 0.9F);
  run_frames(5);
  click("timeline", 0);
  key("ctrl+z");
  EXPECT_EQ(scene()[Section::world].number("damping"), 0);
  EXPECT_EQ(workspace().runs().tick, 0);
  EXPECT_GE(workspace().view_state().last_tick, before - 1);
  click("timeline", 0.999F);
  key("Right");
  key("Right");
  EXPECT_EQ(frame().model().world.damping, 0);
  key("ctrl+y");
  EXPECT_GT(frame().model().world.damping, 1);
}

TEST_F(Recovery, ARunawayCurveLeavesTheOthersTheirScaleAndCurvesHideAndZoom) {
  start(oscillator(2500, 0.1), {"solver.substeps=2", "compare.plot=energy", "compare.vary=solver.integrator",
                                "compare.values=['rk4','explicit_euler']"});
  ASSERT_TRUE(until([&] { return frame(1).report.divergence.has_value(); }));
  key("space");
  EXPECT_TRUE(says_exactly("10") || says_exactly("20"));  // J, on the axis. It starts with 12.5.
  click("legend Runge-Kutta 4");
  EXPECT_FALSE(shows("curve 1 in 1 pieces"));
  click("legend Runge-Kutta 4");
  EXPECT_TRUE(shows("curve 1 in 1 pieces"));
  const Rect chart = rect_of("chart");
  move({chart.low.x + 2, chart.centre().y});
  xdotool({"click", "--repeat", "12", "--delay", "40", "4"});
  EXPECT_TRUE(says_exactly("0.1"));
  click("Fit");
  EXPECT_FALSE(shows("Fit") || says_exactly("0.1"));
}

TEST_F(Recovery, TimeAndThePhasePortraitFillDuringAReplay) {
  start(
      "world.gravity = [0, -0.1, 0]\ncompare.plot = 'phase'\n[[body]]\npositions = [[0, 0, 0], [1, 0, 0]]\nradius = "
      "0.1");
  run_frames(90);
  click("timeline", 0);
  click(on_screen(0));
  ASSERT_EQ(workspace().view_state().inspected.index, 0);
  EXPECT_TRUE(shows("curve 1 in 1 pieces"));
  click("Time");
  key("Right");
  EXPECT_TRUE(shows("Integration"));
  EXPECT_GE(workspace().view_state().last_tick, 90);
}

TEST_F(Recovery, AJointThatIsTiedAfterAFallStartsClosed) {
  start(
      "camera = { yaw = 0, target = [0, 0.5, 0], distance = 4 }\n[[collider]]\n[[body]]\ntype = 'rigid'\ncenter = "
      "[-0.4, 1, 0]\n"
      "[[body]]\ntype = 'rigid'\ncenter = [0.4, 0.2, 0]");
  ASSERT_TRUE(until([&] { return frame().report.at_rest; }));
  key("6");
  click("Glue");
  drag(on_screen(0), on_screen(2));
  ASSERT_EQ(frame().model().joints.size(), 1);
  key("space");
  key("r");
  EXPECT_NEAR(glm::distance(position(0), position(2)), 0.8, 1e-3);
  key("Right");
  EXPECT_FALSE(says("come open"));
}

}  // namespace
}  // namespace wobble::test
