// A model keeps its vertices, faces and looks through a run, a snapshot and an export.
#include <gtest/gtest.h>

#include "io/texture.h"
#include "lab/export.h"
#include "scene/meshes/render_mesh.h"
#include "support/models.h"

namespace wobble::test {
namespace {

class ModelLooks : public testing::Test {
 protected:
  // It has a vertex that no face uses, two vertices at each place along a seam, and two materials.
  ModelLooks() {
    folder.write("my picture.png", four_colours_png());
    folder.write("m.mtl", "newmtl skin\nKd 0.5 0.5 0.5\nmap_Kd C:\\art\\My Picture.png\nnewmtl red\nKd 1 0 0\n");
    std::string ball = ball_obj(0.3, 6);
    ball.insert(ball.find("f ", ball.size() - 400), "usemtl red\n");
    file = folder.write("m.obj", "mtllib m.mtl\nv 0.1 0 0\nusemtl skin\n" + ball);
  }

  std::string body(std::string_view type) const {
    return fmt::format("[[body]]\nname = 'a'\ntype = '{}'\nmesh = '{}'\n", type, file);
  }
  void write(const std::string& scene, const std::string& name, int frames, const ExportOptions& options = {}) const {
    for (AnimationExport animation(start_of(scene_from(scene)), folder / name, frames, 1, options); animation.step();) {
    }
  }
  PolygonSoup read(const std::string& name) const { return *load_mesh(folder / name).soup; }

  // The vertices of an exported GLB, as a player shows them.
  std::vector<glm::dvec4> played(const std::string& name, int frame) const {
    const PolygonSoup soup = read(name);
    std::vector<glm::dvec4> posed;
    soup.rig->pose(soup.rig->clips.data(), frame / 60.0, posed);
    return posed;
  }

  void expect_as_in_file(const PolygonSoup& out) const {
    const PolygonSoup in = read("m.obj");
    ASSERT_EQ(out.vertices.size(), in.vertices.size());
    ASSERT_EQ(out.corners.size(), in.corners.size());
    for (std::size_t k = 0; k < in.vertices.size(); ++k)
      ASSERT_LT(glm::distance(out.vertices[k], in.vertices[k]), 1e-5) << k;
    for (std::size_t k = 0; k < in.corners.size(); ++k) {
      ASSERT_EQ(out.corners[k].vertex, in.corners[k].vertex);
      ASSERT_EQ(out.uvs[out.corners[k].uv], in.uvs[in.corners[k].uv]);
    }
    EXPECT_TRUE(
        std::ranges::equal(out.faces, in.faces, {}, &PolygonSoup::Face::material, &PolygonSoup::Face::material));
    expect_materials(out);
  }

  static void expect_materials(const PolygonSoup& out) {
    ASSERT_EQ(out.materials.size(), 2);
    ASSERT_TRUE(out.materials[0].maps[0].texture);
    EXPECT_EQ(out.materials[0].maps[0].texture->bytes, four_colours_png());
    EXPECT_EQ(out.materials[1].name, "red");
    EXPECT_EQ(out.materials[1].colour, glm::vec4(1, 0, 0, 1));
  }

  ScratchFolder folder;
  std::string file;
};

TEST_F(ModelLooks, AnExportHasTheFilesVerticesFacesAndMaterials) {
  for (const std::string& scene :
       {body("cloth"), body("cloth") + "edge_length = 0.07", body("jelly") + "resolution = 4"}) {
    write(scene, "out.pc2", 1);
    expect_as_in_file(read("out.obj"));
    write(scene, "frames/", 0);
    expect_as_in_file(read("frames/frame_0000.obj"));
    write(scene, "out.glb", 1);
    expect_materials(read("out.glb"));
  }
}

TEST_F(ModelLooks, AGlbComesBackWithItsVerticesInOrderAndItsTextureTheSameWayUp) {
  write(body("cloth"), "first.glb", 0);
  file = folder / "first.glb";
  write(body("cloth"), "second.glb", 0);
  const PolygonSoup second = read("second.glb");
  EXPECT_EQ(second.vertices, read("first.glb").vertices);
  for (const PolygonSoup::Corner& corner : second.corners)
    ASSERT_NEAR(second.vertices[corner.vertex].y, 0.3 * std::cos(3.14159265 * second.uvs[corner.uv].y), 1e-6);
}

TEST_F(ModelLooks, ASnapshotHoldsThemWithoutTheFiles) {
  const std::string plate = folder.write("plate.glb", animated_plate("weights", "LINEAR", {0, 1, 0}).bytes());
  const std::string scene =
      body("cloth") +
      fmt::format("edge_length = 0.2\n[[collider]]\ntype = 'mesh'\nmesh = '{}'\nanimation = 0\ncenter = [0, -0.31, 0]",
                  plate);
  Simulation run(scene);
  const std::string bytes = encode_snapshot(scene_from(scene), run.step(5).state);
  std::filesystem::remove(plate);
  std::filesystem::remove(folder / "m.mtl");
  Start saved = decode_snapshot(bytes, "a.wobble");
  expect_materials(*saved.scene.meshes.at(file)->soup);
  Simulator(1).advance(saved.model, saved.state);
  EXPECT_TRUE(saved.state == run.step().state);
}

TEST_F(ModelLooks, HardEdgesStayHardAndSmoothOnesSmooth) {
  const auto normals = [](const std::string& obj) {
    return ShadedMesh(shaded_triangles(parse_mesh(obj, "a.obj"))).normal_count;
  };
  EXPECT_EQ(normals(cube_obj()), 24);
  EXPECT_EQ(normals("s 1\n" + cube_obj()), 8);
  EXPECT_EQ(normals(ball_obj(1, 8)), 7 * 16 + 2);
  EXPECT_EQ(normals("s off\n" + ball_obj(1, 8)), 4 * 6 * 16 + 3 * 2 * 16);
  const std::string fold = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nvn 0 1 1\nvn 0 0 1\n";
  EXPECT_EQ(normals(fold + "f 1//1 2//1 3//2\nf 2//1 1//1 4//2"), 4);
  EXPECT_EQ(normals(fold + "s 1\nf 1//2 2//2 3//2\nf 2//1 1//1 4//1"), 6);
}

TEST_F(ModelLooks, ACubeOfEightVerticesBulgesAndIsExportedSoOnRequest) {
  file = folder.write("cube.obj", cube_obj());
  const std::string scene = body("jelly") +
                            "fit = 0.3\nresolution = 4\nmaterial = 'gelatin'\ncenter = [0, 0.155, "
                            "0]\n[[collider]]\nfriction = 2\n[world]\ndamping = 10";
  Simulation run(scene);
  const std::vector<glm::vec3> points = run.step(20).shown_points();
  const auto widest = [](std::span<const glm::vec3> some) {
    return std::ranges::max(some, {}, [](const glm::vec3& p) { return p.x; }).x;
  };
  EXPECT_GT(widest(points), widest(std::span(points).first(8)) + 0.002F);
  write(scene, "plain.pc2", 0);
  EXPECT_EQ(read("plain.obj").vertices.size(), 8);
  write(body("jelly") + "subdivide = true\nresolution = 4", "fine.pc2", 0);
  EXPECT_EQ(read("fine.obj").vertices.size(), points.size());
  EXPECT_TRUE(load_mesh(folder / "fine.obj").closed);
}

TEST_F(ModelLooks, EachBodyGetsAPointCacheThatReplacesNothingForeign) {
  const std::string scene = body("cloth") + "[[body]]\nname = '../b'\ntype = 'rope'";
  for (int again = 0; again < 2; ++again) write(scene, "out.pc2", 2, {.each_body = true});
  expect_as_in_file(read("out.a.obj"));
  const std::size_t points = read("m.obj").vertices.size();
  EXPECT_EQ(folder.read("out.a.pc2").size(), 32 + 36 * points);
  EXPECT_EQ(folder.read("out..._b.pc2").size(), 32 + 36 * 31);
  EXPECT_EQ(folder.read("out.pc2").size(), 32 + 36 * (points + 31));
  for (const char* name : {"x.a.pc2", "x.a.obj", "x.mtl"}) {
    folder.write(name, "mine");
    EXPECT_THROW(write(scene, "x.pc2", 0, {.each_body = true}), InputError) << name;
    EXPECT_EQ(folder.read(name), "mine");
    std::filesystem::remove(folder / name);
  }
}

TEST_F(ModelLooks, AGlbPlaysATearAsItHappened) {
  for (const std::string& scene :
       {sheet(5) + "pins = ['v0']\ntear_at = 0.005", body("cloth") + "pins = [0]\nmass = 3\ntear_at = 0.05"}) {
    write(scene, "out.glb", 30);
    Simulation run(scene);
    for (int frame = 10; frame <= 30; frame += 10) {
      const std::vector<glm::dvec4> posed = played("out.glb", frame);
      run.step(10);
      for (std::size_t i = 0; i < run.count(); ++i)
        ASSERT_TRUE(std::ranges::any_of(posed, [&](const glm::dvec4& p) {
          return glm::distance(glm::dvec3(p), run.x(i)) < 1e-5;
        })) << frame;
    }
    EXPECT_FALSE(run.state.cracks.empty());
  }
}

TEST_F(ModelLooks, AGlbPlaysEmittersAndColliders) {
  const std::string scene =
      "[[emitter]]\nburst = 2\nrate = 90\nlifetime = 0.1\n[[collider]]\ntype = 'box'\ncenter = [5, 0, 0]\npath = ['t', "
      "'0', '0']";
  write(scene, "out.glb", 30);
  Simulation run(scene);
  const std::vector<glm::dvec4> posed = played("out.glb", 30);
  run.step(30);
  std::size_t living = 0;
  for (std::size_t slot = 0; slot < posed.size(); slot += 6) {
    if (glm::distance(posed[slot], posed[slot + 1]) < 1e-4) continue;
    ++living;
    double nearest = 1;
    for (std::size_t i = 0; i < run.count(); ++i)
      nearest = std::min(nearest, glm::distance(run.x(i), glm::dvec3(posed[slot] + posed[slot + 1]) / 2.0));
    EXPECT_LT(nearest, 1e-5);
  }
  EXPECT_EQ(living, run.count());
  EXPECT_LT(posed.size(), 6 * 16);  // Slots are used again.
  write(scene, "all.glb", 30, {.colliders = true});
  EXPECT_NEAR(std::ranges::max(played("all.glb", 30), {}, [](const glm::dvec4& p) { return p.x; }).x, 6, 1e-5);
}

TEST_F(ModelLooks, AGlbGrowsInProportionToItsFrames) {
  const auto size = [&](int frames) {
    write("solver.substeps = 1\n[[body]]\ntype = 'rope'\nsegments = 4", "out.glb", frames);
    return static_cast<double>(folder.read("out.glb").size());
  };
  EXPECT_NEAR(size(1000) / size(100), 10, 1);
}

TEST_F(ModelLooks, BodiesWhoseNamesLookAlikeStayApart) {
  const std::string scene =
      "body = [{ name = 'a b', positions = [[1, 0, 0]] }, { name = 'a_b', positions = [[2, 0, 0]] }]";
  write(scene, "frames/", 0);
  for (const char* object : {"o a_b_2\nv 1 0 0\n", "o a_b\nv 2 0 0\n"})
    EXPECT_NE(folder.read("frames/frame_0000.obj").find(object), std::string::npos) << object;
  write(scene, "out.pc2", 0, {.each_body = true});
  EXPECT_NE(folder.read("out.a_b.obj").find("v 2 0 0"), std::string::npos);
  EXPECT_NE(folder.read("out.a_b_2.obj").find("v 1 0 0"), std::string::npos);
}

// Blender drops any other, and the PC2 then does not fit.
TEST_F(ModelLooks, AFaceOrALineUsesEveryVertexOfAnObj) {
  write(body("cloth") + "[[body]]\npositions = [[5, 0, 0], [6, 0, 0]]", "out.pc2", 0);
  const std::size_t count = read("out.obj").vertices.size();
  for (const std::size_t loose : {std::size_t{1}, count - 1, count})
    EXPECT_NE(folder.read("out.obj").find(fmt::format("\nl {0} {0}\n", loose)), std::string::npos) << loose;
}

TEST_F(ModelLooks, GridClothHasCoordinatesAndWearsATexture) {
  write(sheet(3) + fmt::format("texture = '{}'", folder / "my picture.png"), "out.glb", 0);
  const PolygonSoup out = read("out.glb");
  EXPECT_EQ(out.uvs.front(), glm::vec2(0, 1));
  EXPECT_EQ(out.uvs.back(), glm::vec2(1, 0));
  EXPECT_EQ(pixels_of(*out.materials.at(0).maps[0].texture).at(5), 255);
}

TEST_F(ModelLooks, APictureThatIsTooLargeOrNoPictureIsRefusedAsAKeyAndLeftOutOfAModel) {
  std::string huge = four_colours_png();
  huge[18] = '\x21';  // The width's second byte.
  for (const auto& [bytes, cause] :
       {std::pair(huge, "limited to 8192"), std::pair(std::string("GIF89a"), "not a PNG")}) {
    EXPECT_THROW(scene_from(sheet(3) + fmt::format("texture = '{}'", folder.write("my picture.png", bytes))),
                 InputError);
    const PolygonSoup soup = read("m.obj");
    EXPECT_NE(soup.warnings.at(0).find(cause), std::string::npos);
    EXPECT_EQ(soup.materials[0].colour, glm::vec4(0.5, 0.5, 0.5, 1));
  }
}

TEST_F(ModelLooks, TheColoursOfAPlysVerticesAreKept) {
  file = folder.write(
      "a.ply",
      "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nproperty uchar "
      "red\n"
      "property uchar green\nproperty uchar blue\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
      "0 0 0 255 0 0\n1 0 0 0 51 0\n0 0 1 0 0 255\n3 0 2 1\n");
  write(body("cloth"), "out.glb", 0);
  write(body("cloth"), "out.pc2", 0);
  for (const char* name : {"out.glb", "out.obj"}) EXPECT_NEAR(read(name).colours.at(1).g, 0.2, 1e-6) << name;
}

}  // namespace
}  // namespace wobble::test
