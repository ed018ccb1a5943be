// What an earlier release stored opens whole. tests/formats has a folder for each version of the formats.
#include <gtest/gtest.h>

#include <sstream>

#include "io/csv.h"
#include "io/input_file.h"
#include "io/scene_files.h"
#include "io/snapshot.h"
#include "support/run.h"

namespace wobble::test {
namespace {

const std::filesystem::path version_1 = WOBBLE_SOURCE_DIR "/tests/formats/v1";

TEST(Version1, TheSceneMeansWhatItSays) {
  Simulation run((version_1 / "scene.toml").string());
  const std::vector<BodyShape>& bodies = run.model.topology->bodies;
  ASSERT_EQ(bodies.size(), 7);
  EXPECT_EQ(bodies[0].pins.size(), 2 * 5);
  EXPECT_NEAR(bodies[1].mass, 0.15 * 0.3 * 0.3, 1e-6);
  EXPECT_NEAR(run.model.bodies[2].materials[MaterialSlot::distortion].stiffness, 20000 / (2 * 1.3), 0.002);
  EXPECT_NEAR(bodies[4].volume, 0.3 * 0.3 * 0.3 / 6, 1e-6);
  EXPECT_NEAR(run.step(6).x(5).x, -1.5 + 0.5 * 0.1, 2e-6);
  EXPECT_EQ(run.state.births.size(), 2);
}

// A default that changed would change every scene that leaves the key out.
TEST(Version1, EveryKeyIsStillThereWithItsDefault) {
  std::string keys;
  for (std::size_t section = 0; section < section_names.size(); ++section) {
    for (const Parameter& p : parameters_of(static_cast<Section>(section)))
      keys += fmt::format("{}.{} = {};\n", section_names[section], p.key, p.key == "version" ? "" : p.fallback);
  }
  std::istringstream promised(read_file(version_1 / "defaults.txt", 1U << 20U) +
                              read_file(version_1 / "defaults_added_in_1.1.txt", 1U << 20U));
  keys += "solver.integrator = \"xpbd\";\n";  // That default gave wrong results, as the changelog says.
  int count = 0;
  for (std::string line; std::getline(promised, line); ++count) EXPECT_NE(keys.find(line), std::string::npos) << line;
  EXPECT_GT(count, 100);
}

TEST(Version2, ASnapshotWithEveryChunkKeepsThemAll) {
  Start start = read_snapshot(version_1.parent_path() / "v2/features.wobble");
  const State& state = start.state;
  EXPECT_EQ(state.frame, 30);
  EXPECT_TRUE(state.is_broken(0));
  EXPECT_FALSE(state.plastic_rest_of(0).empty() || state.cracks.empty() || state.cut_places.empty() ||
               state.contacts.empty());
  EXPECT_GT(std::ranges::max(state.particles.pressure), 0);
  EXPECT_GT(state.sources[1].sound_speed, 0);
  EXPECT_TRUE(std::ranges::any_of(state.particles.spin, [](const glm::vec4& spin) { return glm::length(spin) > 1; }));
  EXPECT_EQ(start.scene[Section::step].text("say"), "Watch.");
  EXPECT_EQ(start.scene[Section::force].type(), "load");
  EXPECT_FALSE(Simulator(1).advance(start.model, start.state).divergence);
}

// The trace was written by the release that wrote the snapshot.
void expect_particles_of(const std::filesystem::path& old_trace, const Start& start) {
  const ScratchFolder folder;
  OutputFile trace(folder / "trace.csv");
  TraceTable(trace).add(start.model, start.state);
  trace.commit();
  std::istringstream now(folder.read("trace.csv"));
  std::istringstream then(read_file(old_trace, 1U << 20U));
  for (std::string row, old_row; std::getline(then, old_row);)
    ASSERT_TRUE(std::getline(now, row) && (row + ',').starts_with(old_row + ',')) << old_row;
}

// Release 1.1.0 kept them by tetrahedra.
TEST(Version2, ClayKeepsItsDents) {
  Start start = read_snapshot(version_1.parent_path() / "v2/every_chunk.wobble");
  const std::size_t clay = start.scene.source_named("clay", "");
  for (std::size_t body = 0; body < start.model.bodies.size(); ++body) {
    for (const ElementSet& set : sets_of(*start.model.topology, body))
      start.model.bodies[body].materials[set.slot].stiffness *= body == clay ? 1 : 0;
  }
  const double dented = measure(start.model, start.state).elastic;
  start.state.plastic_rest.clear();
  EXPECT_LT(dented, measure(start.model, start.state).elastic / 5);
}

// Release 1.1.0 wrote it, with something in each of its 18 chunks.
TEST(Version2, TheReleasedSnapshotOpensWholeAndIsSavedWhole) {
  const Start released = read_snapshot(version_1.parent_path() / "v2/every_chunk.wobble");
  for (Start start : {released, decode_snapshot(encode_snapshot(released.scene, released.state), "again")}) {
    expect_particles_of(version_1.parent_path() / "v2/every_chunk.csv", start);
    const State& state = start.state;
    EXPECT_TRUE(state == released.state);
    const auto source = [&](const char* name) { return start.scene.source_named(name, ""); };
    EXPECT_EQ(state.frame, 95);
    EXPECT_TRUE(state.is_broken(0));
    EXPECT_FALSE(state.plastic_rest_of(source("clay")).empty() || state.cracks.empty() || state.cut_places.empty() ||
                 state.contacts.empty());
    EXPECT_GT(state.emitters.at(0).births, 0);
    EXPECT_GT(std::ranges::max(state.particles.pressure), 0);
    EXPECT_GT(state.sources[source("water")].sound_speed, 0);
    EXPECT_GT(state.sources[source("banner")].substeps, 0);
    EXPECT_FALSE(state.sources[source("banner")].warm_start.empty());
    EXPECT_TRUE(std::ranges::any_of(state.particles.spin, [](const glm::vec4& spin) { return glm::length(spin) > 1; }));
    EXPECT_EQ(start.scene.meshes.at("octahedron.obj")->triangles.size(), 8);
    EXPECT_TRUE(start.scene.meshes.at("animated.glb")->soup->rig);
    const TextureMap& skin = start.scene.meshes.at("patch.obj")->soup->materials.at(0).maps[0];
    EXPECT_EQ(skin.texture->bytes, start.scene.textures.at("skin.png")->bytes);
    EXPECT_EQ(skin.wrap, (std::array{Wrap::clamp, Wrap::clamp}));
    EXPECT_FALSE(Simulator(1).advance(start.model, start.state).divergence);
  }
}

class StoredSnapshot : public testing::TestWithParam<std::uint32_t> {};
INSTANTIATE_TEST_SUITE_P(EveryVersion, StoredSnapshot, testing::Range(1U, snapshot_version + 1));

// Each is of the version 1 scene. The trace beside it was written by the run that saved it.
TEST_P(StoredSnapshot, HoldsEveryParticleAndGoesOn) {
  const std::filesystem::path samples = version_1.parent_path() / fmt::format("v{}", GetParam());
  ASSERT_EQ(read_file(samples / "snapshot.wobble", 1U << 20U)[16], GetParam());
  Start start = read_snapshot(samples / "snapshot.wobble");
  EXPECT_TRUE(start.scene == load_scene((version_1 / "scene.toml").string()));
  EXPECT_EQ(start.state.frame, 75);
  EXPECT_FALSE(start.state.cracks.empty() || start.state.births.empty());

  expect_particles_of(samples / "trace.csv", start);

  // If particles had been matched to the wrong elements, the bodies would be far from their rest shapes.
  Simulator simulator(1);
  for (int frame = 0; frame < 10; ++frame) {
    ASSERT_LT(measure(start.model, start.state).mean_strain, 0.02);
    ASSERT_FALSE(simulator.advance(start.model, start.state).divergence);
  }
}

// It holds only the model's file. Its particles fit only if every platform remeshes that to the same numbering.
TEST(Version2, ARemeshedAndTexturedModelComesBack) {
  const Start start = read_snapshot(version_1.parent_path() / "v2/model.wobble");
  EXPECT_EQ(start.state.frame, 10);
  EXPECT_GT(start.state.particles.count, 100);
  EXPECT_LT(measure(start.model, start.state).max_strain, 0.05);
  const PolygonSoup& soup = *start.scene.meshes.at("textured.glb")->soup;
  EXPECT_EQ(soup.materials.at(0).maps[0].texture->size, glm::ivec2(2));
  EXPECT_EQ(soup.uvs.size(), soup.vertices.size());
  EXPECT_TRUE(start.scene.meshes.at("animated.glb")->soup->rig);
}

}  // namespace
}  // namespace wobble::test
