// The lessons and the tutorial, done as they are written.
#include "io/scene_files.h"
#include "window/driver.h"

namespace wobble::test {
namespace {

class Course : public Driver {
 protected:
  const LessonProgress& lesson() const { return workspace().lesson; }

  glm::vec2 on_a_body() const { return on_screen(static_cast<Index>(frame().state.particles.count - 1)); }

  void do_step() {
    const Table step = lesson().step();
    SCOPED_TRACE(step.text("say"));
    EXPECT_EQ(workspace().tool, ToolKind::grab);
    EXPECT_FALSE(workspace().view_state().can_undo);
    if (step.type() == "grab") {
      key("space");
      move(on_a_body());
      press();
      move(on_a_body() + glm::vec2(30, 0));
      key("space");
      move(on_a_body() + glm::vec2(40, 0));
      release();
    } else if (step.type() == "cut") {
      click("Cut");
      drag(rect_of("view").centre() - glm::vec2(0, 120), rect_of("view").centre() + glm::vec2(0, 120));
    } else if (step.gives("answer")) {
      click("Show me");
    }
    if (!lesson().done()) xdotool({"key", "--delay", "60", "Up", "Up"});
    ASSERT_TRUE(until([&] { return lesson().done(); }));
    EXPECT_FALSE(says("Follow ") && step.type() != "diverge");
  }
};

class EachLesson : public Course, public testing::WithParamInterface<std::string> {};

// The library's tests take all of them, without a window.
std::vector<std::string> lessons_to_take() {
  if (!environment("WOBBLE_FULL_LENGTH")) return {"lesson_stability", "lesson_friction"};
  std::vector<std::string> names;
  for (const SceneEntry& entry : built_in_scenes()) {
    if (entry.topic == "Lessons") names.push_back(entry.name);
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Lessons, EachLesson, testing::ValuesIn(lessons_to_take()),
                         [](const auto& name) { return name.param; });

TEST_P(EachLesson, CanBeDoneForwardAndBack) {
  start(GetParam());
  resize({900, 560});
  const std::size_t steps = scene().all(Section::step).size();
  for (std::size_t visit = 0; visit + 1 < 2 * steps; ++visit) {
    if (visit > 0) click(visit < steps ? "Next" : "Back");
    ASSERT_EQ(lesson().index(), visit < steps ? visit : 2 * steps - 2 - visit);
    ASSERT_NO_FATAL_FAILURE(do_step());
  }
}

TEST_F(Course, TheBannersMainButtonDoesTheStep) {
  start("lesson_stability");
  key("3");
  click("Skip");
  EXPECT_EQ(workspace().tool, ToolKind::grab);
  click("Skip");
  key("ctrl+z");
  EXPECT_EQ(scene()[Section::body].number("stretch.stiffness"), 2500);
  // The banner changes its size when the run diverges.
  ASSERT_TRUE(until([&] { return says("diverged"); }));
  move(rect_of("recover as the step says").centre());
  click("recover as the step says");
  EXPECT_TRUE(until([&] { return shows("step 3 done"); }));
}

TEST_F(Course, TheTutorial) {
  const auto open = [&](const std::string& words, const std::string& title) {
    key("g");
    type(words);
    key("Return");
    ASSERT_TRUE(until([&] { return scene()[Section::top].text("title") == title; }));
  };
  start("playground");
  resize({900, 560});
  scroll_to("label Gravity");
  click("label Gravity");
  type("1.62");
  key("Return");
  EXPECT_FLOAT_EQ(frame().model().world.gravity.y, -1.62F);

  open("curtain", "Curtain");
  click("Cut");
  drag(rect_of("view").centre() - glm::vec2(100, 0), rect_of("view").centre() + glm::vec2(100, 0));
  EXPECT_FALSE(frame().state.cracks.empty());
  click("Grab");

  open("Mass on a spring", "Mass on a spring");
  key("m");
  click("body.mass.stretch.stiffness", 0.9F);
  ASSERT_TRUE(until([&] { return shows("mode grows") && workspace().runs().stopped(); }));
  click("solver.substeps", 0.6F);
  run_frames(10);
  EXPECT_TRUE(shows("mode holds") && !shows("trouble"));

  open("Why Euler gains energy", "Why Euler gains energy");
  EXPECT_TRUE(shows("chart") && shows("pane 4"));

  for (const char* widget : {"File", "New", "Edit", "Add", "Sphere", "Add", "Sheet"}) click(widget);
  EXPECT_TRUE(shows("Move") && shows("Turn") && shows("Scale"));
  run_frames(40);
  EXPECT_GT(position(29 * 14 + 14).y, 0.7F);  // Its middle lies on the sphere.
}

}  // namespace
}  // namespace wobble::test
