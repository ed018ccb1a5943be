// Files as people really save and type them.
#include <gtest/gtest.h>

#include "io/input_file.h"
#include "io/meshes/mesh_file.h"
#include "io/scene_files.h"
#include "scene/build_model.h"
#include "support/run.h"

namespace wobble::test {
namespace {

// Each way of saving a text whose letters are all in Latin-1.
std::vector<std::string> saved_forms(const std::u16string& text) {
  std::vector<std::string> forms;
  for (const std::u16string_view line_end : {u"\n", u"\r\n", u"\r"}) {
    std::string utf8;
    std::string windows;
    std::string little;
    std::string big;
    for (const char16_t given : text) {
      for (const char16_t letter : given == u'\n' ? std::u16string(line_end) : std::u16string{given}) {
        const auto byte = static_cast<char>(letter);
        utf8 += letter < 0x80
                    ? std::string{byte}
                    : std::string{static_cast<char>(0xc0 | letter >> 6), static_cast<char>(0x80 | (letter & 0x3f))};
        windows += byte;
        little += {byte, '\0'};
        big += {'\0', byte};
      }
    }
    forms.insert(forms.end(),
                 {utf8, "\xef\xbb\xbf" + utf8, windows, little, "\xff\xfe" + little, big, "\xfe\xff" + big});
  }
  return forms;
}

std::string message_for(const std::string& text) {
  try {
    build_model(scene_from(text));
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

constexpr std::string_view triangle_obj = "v 0 0 0\nv 2 0 0\nv 0 0 1\nf 1 2 3\n";

TEST(Text, ASceneIsTheSameInEveryEncoding) {
  const ScratchFolder folder;
  for (const std::string& bytes : saved_forms(u"# 20 °C\n[[body]]\nname = \"gelée\"\nmass = 2.5\n")) {
    const Scene scene = load_scene(folder.write("ma scène.toml", bytes));
    EXPECT_EQ(scene[Section::body].name(), "gelée");
    EXPECT_EQ(scene[Section::body].number("mass"), 2.5);
  }
}

TEST(Text, LettersOfEveryLengthAreDecodedAndBrokenOnesRefused) {
  const auto bytes_of = [](const auto& text) {
    return std::string(reinterpret_cast<const char*>(text.data()), text.size() * sizeof text[0]);
  };
  EXPECT_EQ(decode_text(bytes_of(std::u16string(u"aé布🧵")), ""), "aé布🧵");
  EXPECT_EQ(decode_text(bytes_of(std::u32string(U"aé布🧵")), ""), "aé布🧵");
  EXPECT_EQ(decode_text("a\x80\x81\x93\x9c\x9f\xa0\xff", ""), "a€?“œŸ\u00a0ÿ");
  for (const std::u16string& broken : {std::u16string{u'a', 0xd83e}, {u'a', 0xd83e, u'b'}, {u'a', 0xddf5}})
    EXPECT_THROW(decode_text(bytes_of(broken), ""), InputError);
  EXPECT_THROW(decode_text(bytes_of(std::u32string{U'a', 0x110000}), ""), InputError);
}

TEST(Text, AMeshIsTheSameInEveryEncoding) {
  const std::array<std::pair<const char*, std::u16string>, 2> meshes{
      {{"a.OBJ", u"v 0 0 0\nV 2.0 0 0 # é\nv 0 0 1e0\nF 1 2.0 3\n"},
       {"a.stl",
        u"solid é\nfacet normal 0 1 0\nouter loop\nvertex 0 0 0\nVERTEX 2 0 0\nvertex 0 0 "
        u"1\nendloop\nendfacet\nendsolid\n"}}};
  for (const auto& [name, text] : meshes) {
    for (const std::string& bytes : saved_forms(text))
      EXPECT_TRUE(parse_mesh(bytes, name).vertices == (std::vector<glm::dvec3>{{0, 0, 0}, {2, 0, 0}, {0, 0, 1}}))
          << name;
  }
}

TEST(Text, NoVertexOfAnObjIsHiddenOrMisread) {
  const SurfaceMesh mesh = parse_mesh("v 0 0 0\n\ufeffv 2 0 0\n\u00a0 v 0 0 1.# the last\nv 9 9 9\nf 1 2 3", "a.obj");
  EXPECT_TRUE(mesh.vertices == (std::vector<glm::dvec3>{{0, 0, 0}, {2, 0, 0}, {0, 0, 1}}));
  EXPECT_THROW(parse_mesh("v 0 0 0\nv 2 0 0\nv 0 0 -1.#IND00\nf 1 2 3", "a.obj"), InputError);
}

TEST(Text, LetterCaseChangesNeitherMeaningNorOrder) {
  const auto scene = [](const char* second, const char* reference) {
    return scene_from(fmt::format(
        "[[body]]\nname = 'flag'\n{}\n[[body]]\nname = 'c'\n[[force]]\nacts_on = ['{}']\n[camera]\nfollow = '{}'",
        second, reference, reference));
  };
  EXPECT_TRUE(scene("[[Body]]\nTYPE = 'Rope'\nSegments = 5.0\nPins = ['END']", "FLAG") ==
              scene("[[body]]\ntype = 'rope'\nsegments = 5\npins = ['end']", "flag"));
  EXPECT_TRUE(message_for("[[body]]\nname = 'a'\n[camera]\nfollow = 'b'").starts_with("test.toml:4: follow: no body"));
}

TEST(Text, AWindowsPathIsFound) {
  const ScratchFolder folder;
  std::filesystem::create_directory(folder / "mes modèles");
  folder.write("mes modèles/table.obj", triangle_obj);
  for (const char* path : {R"('mes modèles\table.obj')", R"("mes modèles\\Table.OBJ")", R"("mes modèles\table.obj")",
                           R"('.\mes modèles/table.obj')"}) {
    const Scene scene = load_scene(folder.write("a.toml", fmt::format("[[collider]]\ntype = 'mesh'\nmesh = {}", path)));
    EXPECT_EQ(scene.meshes.begin()->second->triangles.size(), 1) << path;
  }
}

TEST(Text, AnAmbiguousFormIsRefusedWithItsCause) {
  const std::vector<std::pair<std::string, std::string>> cases{{"mass = 1,5", "decimal comma"},
                                                               {"name = “a”", "curly quotes"},
                                                               {"velocity = [−1, 0, 0]", "minus"},
                                                               {"mass = .5", "digit on each side"},
                                                               {"collides = True", "lower case"},
                                                               {"type = cloth", "quotes"},
                                                               {"velocity = (1, 0, 0)", "[x, y, z]"},
                                                               {"mass: 2", "equals sign"},
                                                               {"mass = 2kg", "without the unit"},
                                                               {"// heavy", "#"},
                                                               {"```toml", "Markdown"}};
  for (const auto& [line, cause] : cases) {
    const std::string message = message_for("[[body]]\n" + line);
    EXPECT_TRUE(message.starts_with("test.toml:2: ") && message.find(cause) != std::string::npos) << message;
  }
}

// Building any of these would take gigabytes.
TEST(Limits, AreCheckedOnTheWholeSceneBeforeAnyOfItIsBuilt) {
  const auto repeated = [](const std::string& text, int times) {
    std::string all;
    for (int k = 0; k < times; ++k) all += text;
    return all;
  };
  const std::vector<std::pair<std::string, std::string>> cases{
      {repeated("[[body]]\ntype = 'cloth'\nresolution = [1000, 1000]\n", 5),
       "test.toml:15: resolution: that makes 5000000 particles"},
      {repeated("[[collider]]\ntype = 'terrain'\nresolution = [2000, 2000]\n", 3),
       "test.toml:9: resolution: that makes 12000000 points"},
      {repeated("[[force]]\n", 1001), "test.toml:1001: force: a scene has at most 1000"},
      {"title = " + repeated("[", 33), "test.toml:1: it is nested more than 32"},
      {"solver.substeps = 100001", "test.toml:1: substeps: expected a whole number from 1 to 100000"},
      {"[[collider]]\ntype = 'terrain'\nheight = '" + repeated("x+", 1000) + "1'", "longer than 2000"}};
  for (const auto& [text, words] : cases)
    EXPECT_NE(message_for(text).find(words), std::string::npos) << message_for(text);
}

}  // namespace
}  // namespace wobble::test
