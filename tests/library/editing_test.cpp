// Edits, undo and saving.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "io/platform/places.h"
#include "io/recovery.h"
#include "io/save_scene.h"
#include "io/scene_files.h"
#include "io/scene_paths.h"
#include "lab/pinning.h"
#include "scene/edits.h"
#include "scene/toml_reader.h"
#include "scene/toml_writer.h"
#include "support/random_edits.h"
#include "support/run.h"

namespace wobble::test {
namespace {

const Scene& scene_of(const Laboratory& lab) { return lab.scene(); }
const Frame& frame_of(const Laboratory& lab) { return *lab.runs().panes[0]; }

TEST(Saving, RandomScenesReadBackEqual) {
  EXPECT_TRUE(rc::check([](std::uint32_t seed) {
    Random random(seed, 0, 0);
    Scene scene;
    for (std::size_t index = 0; index < section_names.size(); ++index) {
      const auto section = static_cast<Section>(index);
      if (!repeats(section)) scene[section] = random_table(random, section);
      for (std::size_t count = repeats(section) ? pick(random, 3) : 0; count > 0; --count)
        add_table(scene, random_table(random, section));
    }
    const std::string text = scene_to_toml(scene);
    RC_ASSERT(parse_scene(text, "saved") == scene);
    RC_ASSERT(scene_to_toml(scene, text) == text);
  }));
}

TEST(Saving, EveryBuiltInSceneReadsBackFromAnotherFolder) {
  const ScratchFolder folder;
  for (const SceneEntry& entry : built_in_scenes()) {
    const Scene scene = load_built_in(entry.name);
    save_scene(scene, folder / (entry.name + ".toml"));
    EXPECT_TRUE(as_if_saved_in(load_scene(folder / (entry.name + ".toml")), scene.file) == scene) << entry.name;
  }
}

TEST(Saving, KeepsEveryComment) {
  const std::string before =
      "# My scene\nversion = 1\ntitle = \"not # a comment\"\n\n# The ball\n[[body]]  # first\nname = 'a'\nmass = 2  # "
      "heavy\n"
      "positions = [\n  [0, 0, 0],  # origin\n]\n\n[[body]]\nname = 'b'\n# Will go\nmass = 3\n# The end\n";
  Scene scene = parse_scene(before, "");
  scene[Section::body].set("mass", 5);
  remove_table(scene, {Section::body, 1});
  EXPECT_EQ(scene_to_toml(scene, before),
            "# My scene\nversion = 1\ntitle = \"not # a comment\"\n\n# The ball\n[[body]]  # first\nname = \"a\"\n"
            "# origin\npositions = [[0, 0, 0]]\nmass = 5  # heavy\n\n# Will go\n# The end\n");
  EXPECT_NE(scene_to_toml(scene, "[[body\nmass = = # from a broken file").find("# from a broken file"),
            std::string::npos);
}

TEST(Editing, NamesAndNumbersFollowAnEdit) {
  Scene scene = scene_from(sheet(5) +
                           "pins = [4, 22]\n[[body]]\nname = 'b'\n[[tie]]\nbodies = ['a', 'b']\nparticles = [24, "
                           "0]\n[[force]]\nacts_on = ['a', 'b']");
  set_key(scene, {{Section::body, 0}, "name"}, "flag");
  set_key(scene, {{Section::body, 0}, "resolution"}, Value::list({9, 9}));
  EXPECT_EQ(scene[Section::body].find("pins")->to_toml(), "[8, 76]");
  EXPECT_EQ(scene[Section::tie].find("bodies")->to_toml(), R"(["flag", "b"])");
  EXPECT_EQ(scene[Section::tie].find("particles")->to_toml(), "[80, 0]");
  remove_table(scene, {Section::body, 1});
  EXPECT_TRUE(scene.all(Section::tie).empty());
  EXPECT_EQ(scene[Section::force].find("acts_on")->to_toml(), R"(["flag"])");
}

TEST(Editing, EveryPartOfTheMenuRuns) {
  Simulation all((data_directory() / "assets/parts.toml").string(), {"solver.substeps=2"});
  EXPECT_TRUE(all.survives(1));
}

TEST(Editing, APinHoldsWhereItWasPutAndIsSavedThere) {
  Laboratory lab(start_of(scene_from(sheet(4) + "pins = ['v0']", {under("xpbd")})));
  lab.apply(command::Step{20});
  // A scene has its pins to 0.1 mm.
  const glm::vec3 place = glm::round(1e4F * xyz(frame_of(lab).state.particles.position[15])) / 1e4F;
  lab.apply(
      command::ReplaceScene{with_pins(scene_of(lab), frame_of(lab), std::array{PinChange{15, place}, PinChange{1}})});
  lab.apply(command::Step{20});
  EXPECT_LT(glm::distance(xyz(frame_of(lab).state.particles.position[15]), place), 1e-6F);
  Simulation reopened(scene_to_toml(scene_of(lab)));
  EXPECT_LT(glm::distance(reopened.step(60).x(15), glm::dvec3(place)), 1e-6);
  EXPECT_EQ(reopened.x(0).y, 0);
  EXPECT_GT(reopened.state.particles.position[1].w, 0);
}

TEST(Editing, GrabbingWhilePausedMovesTheBodyAndNotTheClock) {
  Laboratory lab(start_of(scene_from(sheet(4))));
  lab.apply(command::Hold{{0, 0}, {0, 0, 0}});
  for (int event = 0; event < 12; ++event) lab.apply(command::MoveHold{{-1, 0, 0}, true});
  EXPECT_EQ(frame_of(lab).state.frame, 0);
  EXPECT_LT(frame_of(lab).state.particles.position[0].x, -0.9F);
  EXPECT_LT(frame_of(lab).measures.max_strain, 0.2);  // The rest has come along.
  EXPECT_EQ(frame_of(lab).measures.kinetic, 0);
}

TEST(Undo, AGestureIsOneStepAndACutHeals) {
  Laboratory lab(start_of(scene_from(sheet(6) + "pins = ['v0']")));
  const Scene start = scene_of(lab);
  for (const double mass : {0.3, 0.4, 0.5}) lab.apply(command::SetValue{{{Section::body, 0}, "mass"}, mass});
  lab.apply(command::EndGesture{});
  lab.apply(command::Cut{{{0.5, 5, 0.5}, {-1, -5, 0}, {1, -5, 0}}});
  lab.apply(command::Step{20});
  ASSERT_EQ(frame_of(lab).state.particles.count, 42);

  lab.apply(command::Undo{});
  EXPECT_EQ(frame_of(lab).state.particles.count, 36);
  EXPECT_LT(frame_of(lab).measures.max_strain, 2e-6);
  lab.apply(command::Undo{});
  EXPECT_TRUE(scene_of(lab) == start);
  EXPECT_FALSE(lab.view_state().can_undo);
  lab.apply(command::Redo{});
  lab.apply(command::Redo{});
  EXPECT_EQ(scene_of(lab)[Section::body].number("mass"), 0.5);
  EXPECT_EQ(frame_of(lab).state.particles.count, 42);
}

TEST(Undo, ABodyThatWasDeletedOrReshapedComesBackWithItsCuts) {
  const std::array<Command, 2> edits{
      command::Edit{[](Scene& scene, const Frame&) { remove_table(scene, {Section::body, 0}); }},
      command::SetValue{{{Section::body, 0}, "resolution"}, Value::list({4, 4})}};
  for (const Command& edit : edits) {
    Laboratory lab(start_of(scene_from(sheet(6) + "pins = ['v0']")));
    const Scene whole = scene_of(lab);
    lab.apply(command::Cut{{{0.5, 5, 0.5}, {-1, -5, 0}, {1, -5, 0}}});
    lab.apply(command::EndGesture{});
    lab.apply(edit);
    ASSERT_TRUE(frame_of(lab).state.cracks.empty());
    lab.apply(command::Undo{});
    EXPECT_EQ(frame_of(lab).state.particles.count, 42);

    // A restart heals the cut, but the edit can still be undone.
    lab.apply(command::Redo{});
    lab.apply(command::Restart{});
    lab.apply(command::Undo{});
    EXPECT_TRUE(scene_of(lab) == whole);
    EXPECT_FALSE(lab.view_state().can_undo);
  }
}

TEST(Timeline, NoEditIsLostByGoingBackOrByWhatIsDoneThere) {
  const std::vector<std::pair<const char*, Command>> next{
      {"reset", command::Restart{}},
      {"compare", command::Compare{{"solver.substeps", {4, 8}}}},
      {"tune", command::SetValue{{{Section::world, 0}, "damping"}, 1}},
      {"grab", command::Hold{{0, 3}, {0, 1, 0}}},
      {"cut", command::Cut{{{0.5, 5, 0.5}, {-1, -5, 0}, {1, -5, 0}}}},
      {"recover", command::Recover{0, command::Recover::Remedy::implicit_method}}};
  for (const auto& [name, command] : next) {
    Laboratory lab(start_of(scene_from(sheet(4))));
    lab.apply(command::Step{5});
    lab.apply(command::Edit{[](Scene& scene, const Frame&) { add_table(scene, Table(Section::body)); }});
    lab.apply(command::EndGesture{});
    lab.apply(command::Step{5});
    lab.apply(command::Seek{0});
    EXPECT_EQ(frame_of(lab).model().bodies.size(), 1);
    EXPECT_EQ(scene_of(lab).all(Section::body).size(), 2);
    lab.apply(command);
    EXPECT_EQ(scene_of(lab).all(Section::body).size(), 2) << name;
    EXPECT_EQ(frame_of(lab).model().bodies.size(), 2) << name;
  }
}

TEST(Timeline, APinInThePastFindsItsBodyByName) {
  Laboratory lab(start_of(scene_from("[[body]]\nname = 'gone'\npositions = [[9, 0, 0]]\n" + sheet(3))));
  lab.apply(command::Step{2});
  lab.apply(command::Edit{[](Scene& scene, const Frame&) { remove_table(scene, {Section::body, 0}); }});
  lab.apply(command::Seek{0});
  const auto pin = [&](Index particle) {
    lab.apply(command::Edit{[=](Scene& scene, const Frame& frame) {
      scene = with_pins(scene, frame, std::array{PinChange{particle, xyz(frame.state.particles.position[particle])}});
    }});
  };
  pin(0);
  EXPECT_NE(lab.view_state().refusal.find("\"gone\" has been changed or deleted"), std::string::npos);
  pin(5);
  EXPECT_EQ(scene_of(lab)[Section::body].find("pins")->to_toml(), "[4]");
}

TEST(Undo, TenThousandRandomCommandsAreAllTakenBack) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Scene start =
        scene_from(sheet(4) + "pins = ['v0']\ntear_at = 0.5\n[[collider]]\npoint = [0, -1, 0]", {"solver.substeps=2"});
    Laboratory lab(start_of(start), 1);
    Random random(seed, 0, 0);
    for (int count = 0; count < 1000; ++count) lab.apply(random_command(random, lab));
    EXPECT_FALSE(scene_of(lab) == start);
    while (lab.view_state().can_undo) lab.apply(command::Undo{});
    EXPECT_TRUE(scene_of(lab) == start) << seed;
  }
}

TEST(Recovery, EditsOfAWindowThatStillRunsAreLeftAlone) {
  const ScratchFolder folder;
  set_environment("XDG_STATE_HOME", folder / "state");
  const Scene edited = scene_from("rabbit", {"body.rabbit.density=500"});
  std::optional<Recovery> running(std::in_place);
  running->keep(edited, edited.file);
  EXPECT_FALSE(Recovery().adopt(std::nullopt));
  running.reset();
  EXPECT_FALSE(Recovery().adopt(folder / "other.toml"));
  EXPECT_TRUE(Recovery().adopt(edited.file) == edited);
}

}  // namespace
}  // namespace wobble::test
