// Measuring with the mouse.
#include "support/probes.h"
#include "window/driver.h"

namespace wobble::test {
namespace {

class MeasurePanel : public Driver {
 protected:
  double now(std::string_view name) const { return reading(frame().model(), frame().state, name); }

  void answer(double number) {
    const std::span range = workspace().lesson.step().items("range");
    click("answer", static_cast<float>((number - range[0].number()) / (range[1].number() - range[0].number())));
    click("Check");
  }
};

TEST_F(MeasurePanel, ALabIsDoneWithARulerAndARange) {
  start("lab_pendulum");
  resize({1100, 640});
  run_frames(1);
  key("space");
  EXPECT_TRUE(says("for you to find") && !says("3.71"));
  click("Ruler");
  drag(on_screen(0), on_screen(1));
  EXPECT_NEAR(now("ruler"), 0.8, 0.001);
  answer(1);
  EXPECT_TRUE(says("Not yet") && !workspace().lesson.done());
  answer(now("ruler"));
  ASSERT_TRUE(shows("step 1 done"));
  click("Next");
  xdotool({"key", "--delay", "60", "Up", "Up", "Up"});
  run_frames(480);
  const Rect chart = rect_of("chart");
  drag({chart.low.x + 2, chart.centre().y}, {chart.high.x - 2, chart.centre().y});
  EXPECT_TRUE(shows("range") && says("2.92"));
  click("Spectrum");
  EXPECT_TRUE(says("Frequency, Hz"));
}

TEST_F(MeasurePanel, AClickOnARodReadsItsTensionAndAModeIsShown) {
  start("lab_truss");
  resize({1100, 640});
  click("Tension");
  click((on_screen(7) + on_screen(8)) / 2.0F);
  ASSERT_TRUE(until([&] { return !frame().model().probes().empty() && std::abs(now("tension") - 339.4) < 2; }));
  EXPECT_TRUE(shows("chart") && says("tension"));
  click("remove tension");
  EXPECT_TRUE(frame().model().probes().empty());
  for (const char* widget : {"Modes", "Find the modes", "mode 1"}) click(widget);
  EXPECT_TRUE(workspace().modes.showing() && !workspace().view_state().playing);
  click("Run in this mode");
  EXPECT_TRUE(until([&] { return !workspace().modes.showing() && frame().measures.kinetic > 0; }));
}

TEST_F(MeasurePanel, AFileIsFitted) {
  std::string film = "t;x\n";
  for (int row = 0; row < 50; ++row) film += fmt::format("{};{}\n", row / 25.0, 1 + 0.2 * std::cos(7 * row / 25.0));
  const std::string file = folder.write("film.csv", film);
  start(spring_mass(36, 0.2) + probe("p", "position", "a", "particles = [1]"));
  for (const char* widget : {"Measure", "Fit data", "Open measurements…"}) click(widget);
  type(file);
  key("Return");
  for (const char* widget : {"fitted key", "a"}) click(widget);
  for (int turn = 0; turn < 60 && !shows("Stretch stiffness"); ++turn) {
    move(rect_of("fitted key").centre() + glm::vec2(0, 60));
    xdotool({"click", "5"});
  }
  for (const char* widget : {"Stretch stiffness", "Start the fit"}) click(widget);
  ASSERT_TRUE(until([&] { return shows("fitted") && workspace().settled(); }));
  EXPECT_NEAR(scene()[Section::body].number("stretch.stiffness"), 49, 0.05);
  EXPECT_TRUE(says("p.x, measured"));
}

}  // namespace
}  // namespace wobble::test
