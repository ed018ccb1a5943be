// Whatever is saved opens again, and replaces nothing that it needs.
#include <gtest/gtest.h>

#include "io/inputs.h"
#include "io/output_file.h"
#include "io/recovery.h"
#include "io/save_scene.h"
#include "io/scene_files.h"
#include "io/snapshot.h"
#include "support/models.h"

namespace wobble::test {
namespace {

namespace fs = std::filesystem;

class SavedModels : public testing::Test {
 protected:
  SavedModels() {
    for (const char* name : {"work", "out"}) fs::create_directory(folder / name);
    folder.write("work/skin.png", four_colours_png());
    folder.write("work/flag.png", four_colours_png() + ' ');
    folder.write("work/ball.mtl", "newmtl skin\nmap_Kd skin.png\n");
    folder.write("work/ball.obj", "mtllib ball.mtl\nusemtl skin\n" + ball_obj(0.3, 4));
    for (const char* name : {"work/cube.obj", "work/later.obj"}) folder.write(name, cube_obj());
    folder.write("work/two.toml", "");
    scene = load_scene(folder.write("work/one.toml", R"(next = "two.toml"
      compare = { vary = "body.a.mesh", values = ["ball.obj", "cube.obj"] }
      body = [{ name = "a", type = "rigid", mesh = "ball.obj" }, { type = "cloth", texture = "flag.png" }]
      step = [{ set = ["body.a.mesh = later.obj"] }])"));
  }

  static void expect_models(const Scene& opened) {
    const auto triangles = [&](const std::string& text) { return opened.meshes.at(text)->triangles.size(); };
    const PolygonSoup& ball = *opened.meshes.at(opened[Section::body].text("mesh"))->soup;
    EXPECT_EQ(ball.materials.at(0).maps[0].texture->bytes, four_colours_png());
    EXPECT_EQ(opened.textures.at(opened.all(Section::body)[1].text("texture"))->bytes, four_colours_png() + ' ');
    EXPECT_EQ(triangles(opened[Section::compare].items("values")[1].text()), 12);
    EXPECT_EQ(triangles(named_files(opened).at(4).text), 12);
  }

  Scene from_snapshot() const { return decode_scene(encode_snapshot(scene, State()), ""); }

  ScratchFolder folder;
  Scene scene;
};

TEST_F(SavedModels, EveryPathLeadsFromTheNewPlace) {
  save_scene(scene, folder / "out/a.toml");
  const Scene opened = load_scene(folder / "out/a.toml");
  expect_models(opened);
  EXPECT_EQ(opened[Section::top].text("next"), "../work/two.toml");
}

TEST_F(SavedModels, UnderASnapshotsEndingItOpensAlone) {
  save_scene(scene, folder / "out/a.wobble");
  fs::remove_all(folder / "work");
  expect_models(load_scene(folder / "out/a.wobble"));
}

TEST_F(SavedModels, AModelThatHasNoFileIsGivenOneWithItsLooks) {
  fs::remove_all(folder / "work");
  for (const Scene& homeless : {scene, from_snapshot()}) {
    save_scene(homeless, folder / "out/lab 1.2.toml");
    fs::rename(folder / "out", folder / "moved");
    expect_models(load_scene(folder / "moved/lab 1.2.toml"));
    fs::rename(folder / "moved", folder / "out");
  }
}

TEST_F(SavedModels, ASnapshotTakesAFileOfItsModelsNameOnlyIfItIsTheSame) {
  folder.write("work/cube.obj", ball_obj(1, 4));
  save_scene(from_snapshot(), folder / "work/again.toml");
  const Scene opened = load_scene(folder / "work/again.toml");
  expect_models(opened);
  EXPECT_EQ(opened[Section::body].text("mesh"), "ball.obj");
}

TEST_F(SavedModels, UnsavedEditsOfASnapshotComeBackAndCanBeSaved) {
  set_environment("XDG_STATE_HOME", folder / "state");
  fs::remove_all(folder / "work");
  Recovery().keep(from_snapshot(), "");
  Recovery recovery;
  save_scene(recovery.adopt(std::nullopt).value(), folder / "out/a.toml");
  recovery.discard();
  expect_models(load_scene(folder / "out/a.toml"));
}

TEST_F(SavedModels, NoneOfItsFilesIsReplaced) {
  for (const char* name : {"ball.obj", "ball.mtl", "skin.png", "flag.png", "cube.obj", "later.obj", "two.toml"}) {
    const std::string path = folder / ("work/" + std::string(name));
    EXPECT_THROW(save_scene(scene, path), InputError) << name;
    EXPECT_THROW(refuse_to_replace_inputs(path, scene), InputError) << name;
  }
  EXPECT_NO_THROW(save_scene(scene, scene.file));
}

TEST_F(SavedModels, ASecondImportOfOneNameLeavesTheFirstAsItWas) {
  Scene stage;
  drop_model(stage, folder / "work/cube.obj", MeshRole::rigid);
  folder.write("work/cube.obj", ball_obj(1, 4));
  drop_model(stage, folder / "work/cube.obj", MeshRole::rigid);
  save_scene(stage, folder / "out/a.toml");
  for (const Scene& each : {stage, load_scene(folder / "out/a.toml")}) {
    EXPECT_EQ(each.meshes.at(each.all(Section::body)[0].text("mesh"))->vertices.size(), 8);
    EXPECT_GT(each.meshes.at(each.all(Section::body)[1].text("mesh"))->vertices.size(), 8);
  }
}

TEST(Saving, ABuiltInMeshIsFoundWhereverWobbleIs) {
  const ScratchFolder folder;
  save_scene(load_built_in("rabbit"), folder / "a.toml");
  EXPECT_EQ(load_scene(folder / "a.toml")[Section::body].text("mesh"), "wobble/scenes/meshes/rabbit.obj");
  // As release 1.1.0 wrote it in a browser.
  folder.write("b.toml", "[[body]]\ntype = 'cloth'\nmesh = '../wobble/share/wobble/scenes/meshes/ball.obj'");
  EXPECT_EQ(load_scene(folder / "b.toml").meshes.begin()->second->vertices.size(), 642);
}

TEST(Saving, FilesThatBelongTogetherAreAllPutBackIfOneFails) {
  const ScratchFolder folder;
  folder.write("old", "before");
  {
    OutputFiles files;
    for (const char* name : {"old", "new", "blocked"}) files.add(folder / name, "after");
    fs::create_directories(folder / "blocked/full");
    EXPECT_THROW(files.commit(), std::system_error);
  }
  EXPECT_EQ(folder.read("old"), "before");
  EXPECT_EQ(folder.names().size(), 2);
}

}  // namespace
}  // namespace wobble::test
