// No output replaces an input, or a file of the user's that was not named.
#include "io/picture.h"
#include "program/program.h"
#include "support/models.h"

namespace wobble::test {
namespace {

class Outputs : public Program {
 protected:
  void SetUp() override {
    for (const char* name : {"work", "work/frames", "elsewhere"}) std::filesystem::create_directory(folder / name);
    folder.write("work/shirt.obj", square);
    folder.write("work/s.toml", scene);
  }

  void expect_refused(const std::vector<std::string>& words) const {
    const ProcessResult result = wobble(words);
    EXPECT_TRUE(result.status == 2 && has(result.errors, "would overwrite")) << words.back() << ": " << result.errors;
    EXPECT_EQ(folder.read("work/shirt.obj"), square);
    EXPECT_EQ(folder.read("work/s.toml"), scene);
  }

  const std::string square = "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nf 1 2 3 4\n";
  const std::string scene = "[[body]]\ntype = 'cloth'\nmesh = 'shirt.obj'\n";
};

TEST_F(Outputs, NoneReplacesTheSceneOrAMeshByAnyName) {
  std::filesystem::create_hard_link(folder / "work/s.toml", folder / "twin.png");
  std::vector<const char*> pictures{"twin.png"};
#ifndef _WIN32  // There only some users may make one.
  std::filesystem::create_symlink(folder / "work/s.toml", folder / "link.png");
  pictures.push_back("link.png");
#endif
  for (const char* input : {"work/s.toml", "work/../work/shirt.obj", pictures.back()}) {
    for (const char* option : {"--trace", "--stats", "--snapshot"})
      expect_refused({"run", "work/s.toml", option, input});
    expect_refused({"compare", "work/s.toml", "--vary", "solver.substeps=1,2", "-o", input});
  }
  for (const char* picture : pictures) expect_refused({"render", "work/s.toml", "-o", picture});
  expect_refused({"export", "work/s.toml", "-o", "work/shirt.pc2"});
  folder.write("work/frames/frame_0003.obj", square);
  expect_refused({"export", "work/frames/frame_0003.obj", "-o", "work/frames/"});
}

TEST_F(Outputs, NoneReplacesAFileThatIsVariedOrSetAside) {
  folder.write("work/other.obj", "mtllib other.mtl\nusemtl a\n" + square);
  folder.write("work/other.mtl", "newmtl a");
  for (const char* input : {"work/other.obj", "work/other.mtl"})
    expect_refused({"compare", "work/s.toml", "--vary", "body.0.mesh=shirt.obj,other.obj", "-o", input});
  folder.write("work/skin.png", "mine");
  expect_refused({"render", "work/s.toml", "--vary", "body.0.texture=skin.png,skin.png", "-o", "work/skin.png"});
  expect_refused({"run", "work/s.toml", "--set", "body.0.mesh=other.obj", "--trace", "work/shirt.obj"});
}

TEST_F(Outputs, ASequenceReplacesOnlyFramesThatWobbleWrote) {
  for (const std::string ending : {"obj", "png"}) {
    const auto write = [&](const char* frames) {
      std::vector<std::string> words{ending == "obj" ? "export" : "render", "spring", "--frames", frames, "-o", "seq/"};
      if (ending == "png") words.insert(words.end(), {"--size", "32x32"});
      return wobble(words);
    };
    const auto frame = [&](int number) { return fmt::format("seq/frame_{:04}.{}", number, ending); };
    ASSERT_EQ(write("4").status, 0);
    std::filesystem::remove(folder / frame(3));
    ASSERT_EQ(write("1").status, 0);
    EXPECT_FALSE(std::filesystem::exists(folder / frame(2)) || std::filesystem::exists(folder / frame(4)));

    const std::string own = folder.read(frame(0));
    const std::string edited = ending == "obj" ? own + "v 1 2 3\n" : four_colours_png();
    for (const int number : {0, 9}) {
      folder.write(frame(number), edited);
      const ProcessResult result = write("2");
      EXPECT_TRUE(result.status == 2 && has(result.errors, frame(number).substr(4))) << result.errors;
      EXPECT_EQ(folder.read(frame(number)), edited);
      EXPECT_FALSE(std::filesystem::exists(folder / frame(2)));
      std::filesystem::remove(folder / frame(number));
    }
  }
  EXPECT_EQ(load_picture(folder / "seq/frame_0001.png").value().width, 32);
}

TEST_F(Outputs, ASnapshotIsKnownByItsFirstBytes) {
  for (const char* name : {"state.bin", "state.obj", "state.toml", "lab 1.2"}) {
    ASSERT_EQ(wobble({"run", "spring", "--frames", "2", "--snapshot", name}).status, 0);
    EXPECT_TRUE(has(wobble({"run", name, "--frames", "0", "--trace", "-"}).output, "\n2,")) << name;
  }
}

TEST_F(Outputs, NoneReplacesTheBufferOfAGltf) {
  folder.write("a.bin", std::string(14, '\0') + "\x80\x3f" + std::string(14, '\0') + "\x80\x3f" + std::string(4, '\0'));
  folder.write("a.gltf", R"({"asset": {"version": "2.0"}, "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"byteLength": 36, "uri": "a.bin"}]})");
  expect_refused({"run", "a.gltf", "--snapshot", "a.bin"});
}

TEST_F(Outputs, ASnapshotIsReplacedOnlyByItsOwnLaterState) {
  ASSERT_EQ(wobble({"run", "work/s.toml", "--frames", "1", "--snapshot", "elsewhere/s.wobble"}).status, 0);
  expect_refused({"export", "elsewhere/s.wobble", "-o", "work/shirt.pc2"});
  expect_refused({"run", "elsewhere/s.wobble", "--trace", "work/shirt.obj"});
  expect_refused({"run", "elsewhere/s.wobble", "--trace", "elsewhere/s.wobble"});
  EXPECT_EQ(wobble({"run", "elsewhere/s.wobble", "--frames", "1", "--snapshot", "elsewhere/s.wobble"}).status, 0);
}

TEST_F(Outputs, APointCacheReplacesOnlyAMeshThatWobbleWrote) {
  expect_refused({"export", "rope", "-o", "work/shirt.pc2"});
  for (int again = 0; again < 2; ++again)
    EXPECT_EQ(wobble({"export", "rope", "--frames", "1", "-o", "a.pc2"}).status, 0);
}

}  // namespace
}  // namespace wobble::test
