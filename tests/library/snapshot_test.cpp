#include "io/snapshot.h"

#include <gtest/gtest.h>

#include "io/archive.h"
#include "support/run.h"

namespace wobble::test {
namespace {

std::string tearing_scene() {
  return sheet(7) +
         "pins = [0, 6]\ntear_at = 0.1\nmass = 1\n[[emitter]]\nspeed = 1\nrate = 100\nself_collision = true\nposition "
         "= [0.5, 0.2, 0.5]\n";
}

TEST(Snapshots, ContinueBitForBitTornClothAndAll) {
  for (const std::string& source : {tearing_scene(), std::string("balloon")}) {
    Simulation run(source);
    run.step(30);
    ASSERT_EQ(run.state.cracks.empty(), source == "balloon");
    Start resumed = decode_snapshot(encode_snapshot(scene_from(source), run.state), "saved");
    Simulator simulator(1);
    for (int frame = 0; frame < 10; ++frame) simulator.advance(resumed.model, resumed.state);
    EXPECT_TRUE(resumed.state == run.step(10).state);
  }
}

TEST(Snapshots, KeepTheTorquesThatHoldGrainsOnASlope) {
  const std::string source =
      "[[body]]\npositions = [[0, 0.02, 0]]\nradius = 0.02\nrolling_friction = 0.3\n[[collider]]\nnormal = [0.1, 1, 0]";
  const State state = Simulation(source).step(10).state;
  ASSERT_EQ(state.contacts.size(), 1);
  EXPECT_NEAR(glm::length(state.contacts[0].torque), state.particles.mass[0] * g * 0.02 * std::sin(std::atan(0.1)),
              1e-5);
  EXPECT_TRUE(decode_snapshot(encode_snapshot(scene_from(source), state), "").state == state);
}

TEST(Snapshots, KeepTheHandAndTheAir) {
  State state = Simulation(sheet(3)).state;
  state.grab = Grab{4, {1, 2, 3}, {4, 5, 6}};
  state.air_jet = AirJet{{1, 0, 0}, {0, 1, 0}};
  EXPECT_TRUE(decode_snapshot(encode_snapshot(scene_from(sheet(3)), state), "").state == state);
  state.grab->particle = 9;
  EXPECT_THROW(decode_snapshot(encode_snapshot(scene_from(sheet(3)), state), ""), InputError);
}

std::string snapshot_refusal(std::string_view bytes) {
  try {
    decode_snapshot(bytes, "a.wobble");
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Snapshots, ACutDamagedOrNewerOneIsRefused) {
  const std::string bytes = encode_snapshot(scene_from(tearing_scene()), Simulation(tearing_scene()).step(20).state);
  for (std::size_t length = 0; length < bytes.size(); length += 1 + length / 8) {
    EXPECT_TRUE(
        snapshot_refusal(std::string_view(bytes).substr(0, length)).starts_with("a.wobble: the snapshot is cut short"))
        << length;
  }
  const auto changed = [&](std::size_t at) {
    return std::string(bytes).replace(at, 1, 1, static_cast<char>(bytes[at] ^ 64));
  };
  EXPECT_NE(snapshot_refusal(changed(16)).find("newer"), std::string::npos);
  EXPECT_NE(snapshot_refusal(changed(900)).find("damaged"), std::string::npos);
  EXPECT_NE(snapshot_refusal(changed(0)).find("not a Wobble snapshot"), std::string::npos);
}

// Each with its tag and length.
std::vector<std::string> chunks_of(std::string_view snapshot) {
  constexpr std::size_t header = 36;
  std::vector<std::string> chunks;
  const std::string label;
  for (snapshot.remove_prefix(header); !snapshot.empty(); snapshot.remove_prefix(chunks.back().size())) {
    std::uint64_t length = 0;
    ArchiveReader{snapshot.substr(4), label}(length);
    chunks.emplace_back(snapshot.substr(0, 12 + length));
  }
  return chunks;
}

std::string snapshot_of(const std::vector<std::string>& chunks) {
  std::string contents;
  for (const std::string& chunk : chunks) contents += chunk;
  return seal_snapshot(contents, snapshot_version);
}

TEST(Snapshots, ChunksMayComeInAnyOrderAndEmptyOnesBeLeftOut) {
  const State state = Simulation(sheet(3)).step(5).state;
  std::vector<std::string> chunks = chunks_of(encode_snapshot(scene_from(sheet(3)), state));
  std::ranges::reverse(chunks);
  EXPECT_GT(std::erase_if(chunks, [](const std::string& chunk) { return chunk.substr(12) == std::string(8, 0); }), 3);
  EXPECT_TRUE(decode_snapshot(snapshot_of(chunks), "a").state == state);
}

TEST(Snapshots, AChunkThatIsUnknownRepeatedMissingOrTooLongIsRefused) {
  const std::vector<std::string> chunks = chunks_of(encode_snapshot(scene_from(sheet(3)), Simulation(sheet(3)).state));
  const auto refusal = [&](const auto& change) {
    std::vector<std::string> changed = chunks;
    change(changed);
    return snapshot_refusal(snapshot_of(changed));
  };
  EXPECT_NE(refusal([](auto& c) { c.back().replace(0, 4, "XYZ9"); }).find("chunk XYZ9"), std::string::npos);
  EXPECT_NE(refusal([](auto& c) { c.push_back(c[0]); }).find("damaged"), std::string::npos);
  EXPECT_NE(refusal([](auto& c) { c.erase(c.begin()); }).find("damaged"), std::string::npos);
  EXPECT_NE(refusal([](auto& c) { c.back()[11] = 1; }).find("damaged"), std::string::npos);
  EXPECT_NE(refusal([](auto& c) { c[1] += 'x', ++c[1][4]; }).find("damaged"), std::string::npos);
}

}  // namespace
}  // namespace wobble::test
