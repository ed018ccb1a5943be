// Building a scene, keeping it, and taking things out of it.
#include "io/scene_files.h"
#include "support/models.h"
#include "window/driver.h"

namespace wobble::test {
namespace {

class Build : public Driver {
 protected:
  void answer(const std::string& path) {
    rect_of("file name");
    type(path);
    key("Return");
  }
  std::size_t pins() const { return frame().model().topology->bodies.at(0).pins.size(); }
};

TEST_F(Build, AddPinCutUndoSaveAndReopen) {
  start("empty", {"world.damping=6"});
  click("Edit");
  click("Add");
  click("Curtain");
  ASSERT_EQ(scene().all(Section::body).size(), 1);
  const std::size_t whole = frame().state.particles.count;
  run_frames(60);

  const double left = scene()[Section::body].vector("origin").x;
  drag(rect_of("handle x").centre(), rect_of("handle x").centre() + glm::vec2(80, 0));
  EXPECT_GT(scene()[Section::body].vector("origin").x, left + 0.2);
  run_frames(60);

  click("Pin");
  click(on_screen(20 * 29 + 3));
  EXPECT_EQ(pins(), 30);
  drag(on_screen(0) - 12.0F, on_screen(4) + glm::vec2(3, 4));
  EXPECT_GT(pins(), 24);
  const Scene pinned = scene();

  key("3");
  drag(on_screen(10 * 29) - glm::vec2(30, 0), on_screen(10 * 29 + 28) + glm::vec2(30, 0));
  EXPECT_GE(frame().state.particles.count, whole + 29);
  key("ctrl+z");
  EXPECT_EQ(frame().state.particles.count, whole);
  EXPECT_TRUE(scene() == pinned);

  click(rect_of("view").low + 30.0F, 4);
  const Camera camera = workspace().view.camera;
  key("ctrl+s");
  answer(folder / "mine");
  EXPECT_FALSE(workspace().document.modified());
  const std::size_t saved_pins = pins();

  key("ctrl+n");
  ASSERT_TRUE(scene().all(Section::body).empty());
  click("File");
  click("mine.toml");
  EXPECT_TRUE(scene()[Section::body] == pinned[Section::body]);
  EXPECT_EQ(pins(), saved_pins);
  EXPECT_TRUE(workspace().view.camera == camera);
}

TEST_F(Build, WhatWasBuiltIsSavedAndAskedAboutWhereverTheTimelineStands) {
  start("[[body]]\npositions = [[0, 0, 0]]");
  run_frames(10);
  for (const char* widget : {"Edit", "Add", "Curtain"}) click(widget);
  run_frames(10);
  drag(rect_of("timeline").centre(), rect_of("timeline").low - glm::vec2(20, 0));
  ASSERT_EQ(frame().model().bodies.size(), 1);
  EXPECT_TRUE(workspace().document.modified());
  key("ctrl+n");
  click("Cancel");
  key("ctrl+s");
  answer(folder / "lab 1.2");
  EXPECT_EQ(load_scene(folder / "lab 1.2.toml").all(Section::body).size(), 2);
  key("r");
  EXPECT_EQ(frame().model().bodies.size(), 2);
}

TEST_F(Build, ASceneWithAnImportedModelIsSavedAsOneFileThatOpensAlone) {
  start("empty");
  key("ctrl+i");
  answer(folder.write("cube.obj", cube_obj()));
  click("Rigid");
  key("ctrl+s");
  answer(folder / "mine");
  std::filesystem::remove(folder / "cube.obj");
  key("ctrl+n");
  click("File");
  click("mine.wobble");
  ASSERT_EQ(frame().model().topology->rigid_bodies.size(), 1);
  click("world.damping", 0.5F);
  key("ctrl+s");
  EXPECT_GT(load_scene(folder / "mine.wobble")[Section::world].number("damping"), 0);
}

TEST_F(Build, ASlidersDragIsOneStepAndAValueCanBeReset) {
  start("spring");
  const auto stiffness = [&] { return scene()[Section::body].number("stretch.stiffness"); };
  const Rect slider = rect_of("body.mass.stretch.stiffness");
  drag(slider.low + 8.0F, slider.centre());
  const double dragged = stiffness();
  EXPECT_GT(dragged, 100);
  click("Undo");
  EXPECT_EQ(stiffness(), 39.5);
  click("Redo");
  EXPECT_EQ(stiffness(), dragged);
  click(slider.centre(), 3);
  click("Reset to the scene's value");
  EXPECT_EQ(stiffness(), 39.5);
}

TEST_F(Build, ThrowBlowAndTie) {
  start(
      "world.gravity = [0, 0, 0]\nworld.damping = 3\n[[body]]\npositions = [[-0.5, 0, 0], [0.5, 0, 0]]\nradius = 0.1");
  key("6");
  drag(on_screen(0), on_screen(1));
  EXPECT_EQ(frame().model().ties.size(), 1);
  key("5");
  move(on_screen(0));
  press();
  EXPECT_TRUE(until([&] { return position(0).z < -0.1F; }));
  release();
  EXPECT_FALSE(frame().state.air_jet);
  key("4");
  click(on_screen(1));
  EXPECT_EQ(frame().model().topology->rigid_bodies.size(), 1);
  click("Pellet");
  click(on_screen(0));
  EXPECT_EQ(frame().model().topology->particle_count(frame().state.particles.count), 4);
}

TEST_F(Build, RigidBodiesAreHeldPinnedAndJoined) {
  start(
      "world.gravity = [0, 0, 0]\nworld.damping = 3\ncamera.yaw = 0\ncamera.distance = 3\n[[body]]\ntype = "
      "'rigid'\ncenter = [-0.4, 1, 0]\n[[body]]\ntype = 'rigid'\ncenter = [0.4, 1, 0]");
  move(on_screen(0) + glm::vec2(15, 15));
  press();
  ASSERT_TRUE(until([&] { return frame().state.grab.has_value(); }));
  EXPECT_NEAR(frame().state.grab->offset.z, 0.15, 0.002);
  release();
  key("6");
  click("Hinge");
  drag(on_screen(0), on_screen(2));
  ASSERT_EQ(frame().model().joints.size(), 1);
  EXPECT_EQ(frame().model().joints[0].kind, JointKind::hinge);
  key("2");
  click(on_screen(0));
  EXPECT_EQ(frame().model().joints.size(), 2);
  click(on_screen(0));
  EXPECT_EQ(frame().model().joints.size(), 1);
}

TEST_F(Build, ALiquidIsStirredTunedAndSeenAsParticles) {
  start("world.gravity = [0, 0, 0]\ncamera.yaw = 0\n[[body]]\ntype = 'liquid'\nname = 'a'\nspacing = 0.05");
  const glm::vec2 middle = on_screen(200);
  drag(middle, middle + glm::vec2(80, 0));
  EXPECT_GT(frame().measures.momentum.x, 0);
  click("body.a.viscosity", 0.8F);
  EXPECT_GT(frame().model().sources[0].liquid.value().viscosity, 1);
  click("Inside");
  click("liquid view");
  click("Pressure");
  EXPECT_EQ(workspace().view.insight.liquid, LiquidView::pressure);
}

TEST_F(Build, TheTimePanelListsStagesAndIslandsAndTimesOnlyWhileItIsOpen) {
  start(folder.write("a.toml",
                     "[[body]]\nname = 'near'\ntype = 'rope'\n[[body]]\nname = 'far'\npositions = [[50, 0, 0]]"));
  click("Time");
  EXPECT_TRUE(until([&] { return shows("Integration") && shows("time of near") && shows("time of far"); }));
  EXPECT_FALSE(shows("Liquid"));
  key("t");
  EXPECT_TRUE(until([&] { return !frame().report.profile; }));
}

TEST_F(Build, AFileEditedElsewhereReloadsAndABrokenOneChangesNothing) {
  start(folder.write("a.toml", "[[body]]\nmass = 2"));
  folder.write("a.toml", "[[body]]\nmass = 3");
  EXPECT_TRUE(until([&] { return scene()[Section::body].number("mass") == 3; }));
  folder.write("a.toml", "[[body]]\nmas = 4");
  ASSERT_TRUE(until([&] { return workspace().notice && workspace().notice->error; }));
  EXPECT_NE(workspace().notice.value().text.find("a.toml:2"), std::string::npos);
  EXPECT_EQ(scene()[Section::body].number("mass"), 3);
  run_frames(3);
}

TEST_F(Build, QuittingAsksAndEditsOutliveTheWindow) {
  start("spring");
  click("world.damping", 0.5F);
  const Scene edited = scene();
  key("ctrl+q");
  click("Cancel");
  EXPECT_TRUE(running);

  // Destroyed without a word, as by a kill.
  start("spring");
  EXPECT_TRUE(until([&] { return scene() == edited; }));
  key("ctrl+q");
  click("Discard them");
  EXPECT_FALSE(running);
  start("spring");
  EXPECT_FALSE(workspace().document.modified());
}

TEST_F(Build, ImportSnapshotExportRecordAndScreenshot) {
  start("empty");
  key("ctrl+i");
  answer((built_in_path("empty").parent_path() / "meshes/ball.obj").string());
  click("Balloon");
  ASSERT_TRUE(until([&] { return frame().state.particles.count == 642; }));
  key("space");
  const State saved = frame().state;
  const auto appears = [&](const char* name) {
    return until([&] { return std::filesystem::exists(folder / name) && !workspace().studio.working(); });
  };

  key("F5");
  answer(folder / "moment");
  EXPECT_TRUE(read_snapshot(folder / "moment.wobble").state == saved);
  key("ctrl+e");
  click("export length", 0.1F);
  click("Animated GLB");
  answer(folder / "moves");
  EXPECT_TRUE(appears("moves.glb"));
  click("Record");
  answer(folder / "film");
  EXPECT_TRUE(workspace().studio.recording());
  click("Record");
  EXPECT_TRUE(appears("film.mp4"));
  folder.write("HOME/Pictures/note", "");
  key("F12");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / "HOME/Pictures"), {}), 2);
  key("Tab");
  EXPECT_EQ(rect_of("view").size(), glm::vec2(1280, 720));
}

}  // namespace
}  // namespace wobble::test
