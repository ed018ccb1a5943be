// Textures and colours are read as their formats say, and come back out of a snapshot and a GLB.
#include <gtest/gtest.h>

#include <numbers>

#include "io/input_file.h"
#include "io/meshes/gltf_accessors.h"
#include "lab/export.h"
#include "support/models.h"

namespace wobble::test {
namespace {

class TextureMaps : public testing::Test {
 protected:
  TextureMaps() { folder.write("a+b c.png", four_colours_png()); }

  // One triangle, whose second corner has the coordinates (1, 0).
  PolygonSoup gltf(const std::string& material, const std::string& sampler = "{}") const {
    Glb file{.primitive = R"("attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0)"};
    file.add_plain(raw(std::vector<glm::vec3>{{0, 0, 0}, {1, 0, 0}, {0, 0, 1}}), float_code, "VEC3", 3);
    file.add_plain(raw(std::vector<glm::vec2>{{0, 0}, {1, 0}, {0, 1}}), float_code, "VEC2", 3);
    file.more = fmt::format(R"(, "materials": [{}], "samplers": [{}], "images": [{{"uri": "a+b%20c.png"}}],
      "textures": [{{"source": 0, "sampler": 0}}, {{"source": 0}}])",
                            material, sampler);
    return *load_mesh(folder.write("m.glb", file.bytes())).soup;
  }

  PolygonSoup obj(const std::string& library, const std::string& map) const {
    folder.write("my skin.mtl", "newmtl skin\nmap_Kd " + map + "\nnewmtl bare\n");
    const std::string faces =
        "v 0 0 0\nv 1 0 0\nv 0 0 1\nv 1 0 1\nvt 1 1\nusemtl skin\nf 1/1 2/1 3/1\nusemtl bare\nf 2/1 4/1 3/1\n";
    return *load_mesh(folder.write("m.obj", "mtllib " + library + '\n' + faces)).soup;
  }

  // The last glTF, after a snapshot and an export.
  std::string exported() const {
    const Scene scene = scene_from(fmt::format("[[body]]\ntype = 'cloth'\nmesh = '{}'", folder / "m.glb"));
    AnimationExport(decode_snapshot(encode_snapshot(scene, start_of(scene).state), ""), folder / "out.glb", 0, 1)
        .step();
    return folder / "out.glb";
  }

  ScratchFolder folder;
};

constexpr const char* base_texture = R"({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}})";

TEST_F(TextureMaps, APlusInAUriIsAPlus) { EXPECT_TRUE(gltf(base_texture).materials.at(0).maps[0].texture); }

TEST_F(TextureMaps, EachTextureKeepsItsWrapAlongEachAxisAndItsStrength) {
  const PolygonSoup in = gltf(R"({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}},
    "normalTexture": {"index": 1, "scale": 0.25}, "occlusionTexture": {"index": 1, "strength": 0.5}})",
                              R"({"wrapS": 33648, "wrapT": 33071})");
  for (const PolygonSoup& soup : {in, *load_mesh(exported()).soup}) {
    const auto& maps = soup.materials.at(0).maps;
    EXPECT_EQ(maps[0].wrap, (std::array{Wrap::mirror, Wrap::clamp}));
    EXPECT_EQ(maps[2].wrap, (std::array{Wrap::repeat, Wrap::repeat}));
    EXPECT_EQ(maps[2].strength, 0.25F);
    EXPECT_EQ(maps[3].strength, 0.5F);
  }
}

// Scaled by 2, turned a quarter and shifted, (1, 0) becomes (0.5, 0.25 - 2). Wobble's v is 1 less that of glTF.
TEST_F(TextureMaps, EachTextureKeepsItsOwnTransform) {
  const std::string moved = fmt::format(
      R"({{"index": 0, "extensions": {{"KHR_texture_transform": {{"scale": [2, 3], "rotation": {}, "offset": [0.5, 0.25]}}}}}})",
      std::numbers::pi / 2);
  const glm::vec2 wanted(0.5, 2.75);
  EXPECT_LT(glm::distance(gltf(R"({"emissiveTexture": )" + moved + '}').uvs.at(1), wanted), 1e-6);

  const PolygonSoup both =
      gltf(R"({"normalTexture": {"index": 0}, "pbrMetallicRoughness": {"baseColorTexture": )" + moved + "}}");
  EXPECT_LT(glm::distance(both.uvs.at(1), wanted), 1e-6);
  EXPECT_LT(glm::distance(both.materials[0].maps[2].transform * glm::vec3(wanted, 1), glm::vec2(1, 1)), 1e-6);
  const GltfDocument document(read_file(exported(), 1U << 20U), "out.glb");
  const int set = document.model.materials.at(0).normalTexture.texCoord;
  const auto numbers = GltfAccessors(document).read(document.model.meshes.at(0).primitives.at(0));
  EXPECT_NEAR(numbers.attributes.at("TEXCOORD_0").at(3), -1.75, 1e-6);
  EXPECT_NEAR(numbers.attributes.at(fmt::format("TEXCOORD_{}", set)).at(2), 1, 1e-6);
  EXPECT_NEAR(numbers.attributes.at(fmt::format("TEXCOORD_{}", set)).at(3), 0, 1e-6);
}

TEST_F(TextureMaps, AMapOnOtherCoordinatesIsLeftOutWithAWarning) {
  const PolygonSoup soup = gltf(R"({"normalTexture": {"index": 0}, "occlusionTexture": {"index": 0, "texCoord": 1}})");
  EXPECT_FALSE(soup.materials.at(0).maps[3].texture);
  EXPECT_NE(soup.warnings.at(0).find("other coordinates"), std::string::npos);
}

TEST_F(TextureMaps, TheDiffusePartOfSpecularGlossinessIsTheBaseColour) {
  const SurfaceMaterial material = gltf(R"({"extensions": {"KHR_materials_pbrSpecularGlossiness":
    {"diffuseTexture": {"index": 0}, "diffuseFactor": [1, 0.5, 0, 1], "glossinessFactor": 0.75}}})")
                                       .materials.at(0);
  EXPECT_EQ(material.maps[0].texture->bytes, four_colours_png());
  EXPECT_EQ(material.colour, glm::vec4(1, 0.5, 0, 1));
  EXPECT_EQ(material.metallic, 0);
  EXPECT_EQ(material.roughness, 0.25F);
}

TEST_F(TextureMaps, NamesInAnObjMayBeQuoted) {
  for (const char* library : {"my skin.mtl", "\"my skin.mtl\"", "\"my skin.mtl\" \"my skin.mtl\""})
    EXPECT_TRUE(obj(library, "\"a+b c.png\"").materials.at(0).maps[0].texture) << library;
}

TEST_F(TextureMaps, AMapsScaleAndOffsetMoveOnlyItsOwnFaces) {
  for (const auto& [options, wanted] : {std::pair{"-s 2 3 1 -o 0.5 0.25 0", glm::vec2(2.5, 3.25)},
                                        {"-o 0.5 0.25 -s 2 3", glm::vec2(2.5, 3.25)},
                                        {"-s 2 -clamp on -o -0.5", glm::vec2(1.5, 1)}}) {
    const PolygonSoup soup = obj("my skin.mtl", std::string(options) + " a+b c.png");
    EXPECT_EQ(soup.uvs.at(soup.corners[0].uv), wanted) << options;
    EXPECT_EQ(soup.uvs.at(soup.corners[3].uv), glm::vec2(1, 1)) << options;
  }
}

TEST(PlyColours, EachTypeHasItsOwnWhite) {
  for (const auto& [type, fifth] : {std::pair{"uchar", "51"}, {"ushort", "13107"}, {"int", "51"}, {"float", "0.2"}}) {
    const std::string text = fmt::format(
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nproperty {0} "
        "red\n"
        "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0 {1}\n1 0 0 0\n0 0 1 0\n3 0 2 1\n",
        type, fifth);
    EXPECT_NEAR(parse_mesh(text, "a.ply").soup->colours.at(0).r, 0.2, 1e-6) << type;
  }
}

}  // namespace
}  // namespace wobble::test
