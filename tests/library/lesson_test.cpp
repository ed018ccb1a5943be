// Every built-in lesson is taken, step by step, and what the stability chart shows is checked against closed forms.
#include "lab/lesson.h"

#include <gtest/gtest.h>

#include <numbers>

#include "io/scene_files.h"
#include "lab/laboratory.h"
#include "lab/titles.h"
#include "support/run.h"

namespace wobble::test {
namespace {

class Pupil {
 public:
  explicit Pupil(const Scene& scene) : lesson_(scene), laboratory_(start_of(scene)) {}

  void change(const Table& step, std::string_view key) {
    laboratory_.apply(command::Edit{[&](Scene& scene, const Frame&) { apply_changes(step, key, scene); }});
  }

  void begin(std::size_t step, bool back) {
    watch_ = {};
    laboratory_.apply(command::SetUp{[&](Scene& scene) { set_up_step(scene, lesson_, step, true); },
                                     back || lesson_.all(Section::step)[step].flag("restart")});
  }

  bool finishes_within(const Table& step, double seconds) {
    const double frames = seconds * laboratory_.runs().panes[0]->model().solver.frame_rate;
    for (int frame = 0; frame < frames && !watch_.observe(step, laboratory_.runs()); ++frame) laboratory_.advance();
    return watch_.done();
  }

  void do_as_told(const Table& step) {
    change(step, "answer");
    if (step.text("say").find("(R)") != std::string::npos) laboratory_.apply(command::Restart{});
    const ParticleId held = laboratory_.view_state().inspected;
    if (step.type() == "cut") laboratory_.apply(command::Cut{{{0.3F, 0.6F, 3}, {0, -1, -1}, {0, 1, -1}}});
    if (step.type() != "grab") return;
    const Frame& frame = *laboratory_.runs().panes[0];
    const ParticleId id = find_particle(frame.model(), frame.state, held) ? held : ParticleId{};
    const glm::vec3 place = xyz(frame.state.particles.position[find_particle(frame.model(), frame.state, id).value()]);
    for (const Intervention& move :
         {Intervention(command::Hold{id, place}), Intervention(command::MoveHold{place + 0.05F})}) {
      laboratory_.apply(move);
      EXPECT_FALSE(finishes_within(step, 0.2));
    }
    laboratory_.apply(command::Release{});
  }

  std::string refusal() const { return laboratory_.view_state().refusal; }

 private:
  Scene lesson_;
  Laboratory laboratory_;
  StepWatch watch_;
};

std::vector<std::string> lesson_names() {
  std::vector<std::string> names;
  for (const SceneEntry& entry : built_in_scenes()) {
    if (entry.topic == "Lessons") names.push_back(entry.name);
  }
  return names;
}

class Lesson : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(Long, Lesson, testing::ValuesIn(lesson_names()), [](const auto& name) { return name.param; });

TEST_P(Lesson, EachStepWaitsForThePupilAndCanBeDoneForwardAndBack) {
  const Scene scene = scene_from(GetParam());
  check_lesson(scene);
  Pupil pupil(scene);
  const std::size_t steps = scene.all(Section::step).size();
  for (std::size_t visit = 0; visit + 1 < 2 * steps; ++visit) {
    const std::size_t index = visit < steps ? visit : 2 * steps - 2 - visit;
    const Table& step = scene.all(Section::step)[index];
    SCOPED_TRACE(step.text("say"));
    EXPECT_FALSE(step.text("explain").empty());
    pupil.begin(index, visit >= steps);
    if (step.gives("answer") || step.type() != "try") {
      EXPECT_FALSE(pupil.finishes_within(step, step.number("seconds") + 1));
    }
    pupil.do_as_told(step);
    EXPECT_TRUE(pupil.finishes_within(step, 20));
    EXPECT_EQ(pupil.refusal(), "");
  }
}

TEST(Lessons, AStepOfAUsersOwnFileRestoresItsKeysAndKeepsOtherWork) {
  const Scene lesson = scene_from(R"(
    [[body]]
    name = "a"
    [[step]]
    until = ["world.gravity < 2"]
    [[step]]
    answer = ["body.a.mass = 5"]
    [[step]]
    set = ["world.damping = 2"])");
  Scene scene = lesson;
  for (const char* change : {"world.gravity=[0,-1,0]", "body.a.radius=0.2", "body.a.mass=9"})
    apply_assignment(scene, change);
  set_up_step(scene, lesson, 2, false);
  EXPECT_EQ(scene[Section::body].number("mass"), 5);
  set_up_step(scene, lesson, 1, false);
  EXPECT_EQ(scene[Section::body].number("mass"), 1);
  EXPECT_EQ(scene[Section::world].number("damping"), 0);
  EXPECT_EQ(scene[Section::world].vector("gravity").y, -1);
  EXPECT_EQ(scene[Section::body].number("radius"), 0.2);
}

TEST(Lessons, EachLeadsToTheNext) {
  const std::vector<std::string> names = lesson_names();
  ASSERT_GE(names.size(), 8);
  for (std::size_t k = 1; k < names.size(); ++k)
    EXPECT_EQ(scene_from(names[k - 1])[Section::top].text("next"), names[k]);
}

TEST(Lessons, ATeachersMistakeIsNamedWithItsLine) {
  for (const char* keys : {"until = ['solver.substeps']", "until = ['solver.substep > 3']", "until = ['speed > fast']",
                           "until = ['solver.integrator = rk5']", "until = ['energy = 1']", "set = ['body.b.mass = 1']",
                           "answer = ['world.damping = -1']"}) {
    try {
      check_lesson(scene_from(std::string("[[step]]\n") + keys));
      ADD_FAILURE() << keys;
    } catch (const InputError& error) {
      EXPECT_TRUE(std::string(error.what()).starts_with("test.toml:2")) << error.what();
    }
  }
}

TEST(StabilityChart, TheGrowthThatItShowsIsThatOfARun) {
  constexpr double omega = 0.6;
  constexpr double gamma = 0.05;
  for (const std::string_view name : physical_integrators()) {
    Simulation run(oscillator(omega * omega, 1e-3, gamma),
                   {under(name), "solver.frame_rate=1", "solver.substeps=1", "solver.sleep=false"});
    const double growth = growth_at(*find_integrator(name), Vibration{omega * omega, gamma}.rates()[0]).value();
    // Any solution of a recurrence with the roots r and its conjugate has x₁² - x₀ x₂ multiplied by |r|² a step.
    std::array<double, 4> x{};
    run.step(6);
    for (double& value : x) value = run.step().last().x;
    EXPECT_NEAR(std::sqrt((x[2] * x[2] - x[1] * x[3]) / (x[1] * x[1] - x[0] * x[2])), growth, 0.01) << name;
  }
  EXPECT_FALSE(growth_at(*find_integrator("pbd"), 0));
}

TEST(Messages, TheWindowNamesAnIntegratorByItsTitleAndLeavesABodysName) {
  EXPECT_EQ(with_integrator_titles("rk4 damps \"a vbd b\" and \"pbd\" by 0.5; use xpbd_bdf2, or xpbd."),
            "Runge-Kutta 4 damps \"a vbd b\" and \"pbd\" by 0.5; use XPBD, second order, or XPBD.");
  EXPECT_EQ(with_integrator_titles("under verlet"), "under Velocity Verlet");
}

}  // namespace
}  // namespace wobble::test
