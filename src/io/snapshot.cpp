#include "io/snapshot.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/input_file.h"
#include "io/inputs.h"
#include "io/output_file.h"
#include "io/snapshot_chunks.h"
#include "io/snapshot_clay.h"
#include "scene/build_model.h"
#include "scene/words.h"
#include "sim/simulator.h"
#include "sim/statics/settle.h"
#include "sim/tearing/torn_topology.h"

namespace wobble {
namespace {

constexpr std::string_view magic = "WOBBLE SNAPSHOT\n";

bool is_sound(const Particles& particles, std::size_t i) {
  const glm::vec4& position = particles.position[i];
  const float distance = glm::length(xyz(position));
  return distance < 1e18F && std::isfinite(glm::length(particles.velocity[i])) && particles.velocity[i].w == 0 &&
         glm::length(particles.remainder[i]) < 1 + 1e-3F * distance && particles.remainder[i].w == 0 &&
         particles.mass[i] > 0 && std::isfinite(particles.mass[i]) &&
         (position.w == 0 || std::abs(position.w * particles.mass[i] - 1) < 1e-3F) && particles.radius[i] >= 0 &&
         particles.radius[i] <= 1e3F;
}

bool is_sound_source(const SourceState& source) {
  const auto is_count = [](std::int32_t count) { return count >= 0 && count <= 1'000'000; };
  return is_count(source.still_frames) && source.substeps >= 0 && source.substeps <= most_automatic_substeps &&
         std::isfinite(glm::length(source.still_centre)) && source.needed_substeps >= 0 && source.peak_energy >= 0 &&
         source.damped_fraction >= 0 &&
         std::ranges::all_of(source.warm_start, [](float value) { return std::isfinite(value); });
}

void migrate(const Model& model, State& state) {
  migrate_plastic_rest(model, state);
  // Older snapshots remember nothing of their sources.
  if (state.sources.empty()) state.sources.resize(model.sources.size());
}

bool is_sound_contact(const ContactForce& contact, std::size_t particles) {
  const auto is_particle = [&](Index point) { return point < particles; };
  const auto& points = contact.points;
  if (!std::isfinite(glm::length(contact.force) + contact.drive + glm::length(contact.torque))) return false;
  switch (contact.kind) {
    case ContactKind::spheres:
      return std::ranges::all_of(points, is_particle);
    case ContactKind::surfaces:
      return std::ranges::any_of(points, is_particle);
    case ContactKind::collider:
    case ContactKind::joint:
      return is_particle(points[0]) && points[1] >= first_collider_point;
    case ContactKind::length:
      return is_particle(points[0]) && is_particle(points[1]) && points[2] >= first_collider_point;
    case ContactKind::manifold:
    case ContactKind::rigid_soft:
      return is_particle(points[0]);
  }
  return false;
}

bool has_sound_probes(const Model& model, const State& state) {
  const auto is_sound_memory = [](const ProbeState& probe) {
    return std::isfinite(glm::length(probe.velocity + probe.acceleration) + probe.angle + probe.times[0] +
                         probe.times[1] + probe.period + probe.speed) &&
           probe.passes >= 0 && probe.passes < 1'000'000'000'000;
  };
  const auto is_sound_load = [&](const Load& load) {
    return load.probe < model.probes().size() && load.by.kind <= Agent::Kind::liquid &&
           std::isfinite(glm::length(load.force + load.torque) + glm::length(load.place));
  };
  return (state.probes.empty() || state.probes.size() == model.probes().size()) &&
         std::ranges::all_of(state.probes, is_sound_memory) &&
         std::ranges::all_of(state.sources, [&](const SourceState& source) {
           return std::ranges::all_of(source.loads, is_sound_load);
         });
}

void check_state(const ArchiveReader& read, const Model& model, const State& state) {
  const Particles& particles = state.particles;
  const Particles& start = model.topology->start;
  read.require(particles.count == start.count + state.births.size() && state.emitters.size() == model.emitters.size());
  read.require(state.frame >= 0 && state.time >= 0 && state.time < 1e10 &&
               std::abs(state.time * model.solver.frame_rate - static_cast<double>(state.frame)) <= 1);
  std::vector<std::uint64_t> live(model.sources.size());
  for (std::size_t i = 0; i < particles.count; ++i) {
    const Source source = particles.source[i];
    read.require(i < start.count
                     ? source == start.source[i]
                     : source < model.sources.size() && (source >= model.bodies.size() || model.is_liquid(source)));
    read.require(is_sound(particles, i));
    ++live[source];
  }
  for (std::size_t index = 0; index < state.emitters.size(); ++index) {
    const EmitterState& emitter = state.emitters[index];
    read.require(emitter.live == live[model.bodies.size() + index] && emitter.owed >= 0 && emitter.owed < 1 &&
                 std::isfinite(emitter.last_burst));
  }
  for (const ContactForce& contact : state.contacts) read.require(is_sound_contact(contact, particles.count));
  read.require(state.sources.size() == model.sources.size() && std::ranges::all_of(state.sources, is_sound_source));
  read.require(std::ranges::is_sorted(state.broken_joints) && has_sound_probes(model, state));
  read.require(state.plastic_rest.empty() || state.plastic_rest.size() == model.bodies.size());
  const auto is_finite = [](float value) { return std::isfinite(value); };
  for (std::size_t body = 0; body < state.plastic_rest.size(); ++body) {
    const std::vector<float>& plastic_rest = state.plastic_rest[body];
    read.require((plastic_rest.empty() || plastic_rest.size() == model.topology->bodies[body].plastic_size) &&
                 std::ranges::all_of(plastic_rest, is_finite));
  }
  for (const glm::vec4& spin : particles.spin) read.require(is_finite(glm::length(spin)) && spin.w == 0);
  read.require(std::ranges::all_of(particles.pressure, is_finite));
  for (const SourceState& source : state.sources) read.require(source.sound_speed >= 0 && source.sound_speed < 1e9F);
  const auto is_near = [](const glm::vec3& place) { return glm::length(place) < 1e18F; };
  if (const std::optional<Grab>& grab = state.grab) {
    read.require(grab->particle < particles.count && !model.topology->is_rotation(grab->particle) &&
                 is_near(grab->target) && is_near(grab->anchor) && is_near(grab->offset));
  }
  read.require(!state.air_jet || (is_near(state.air_jet->origin) && is_near(state.air_jet->direction)));
  read.require(std::isfinite(state.pins_due.value_or(0)));
  for (const Birth& birth : state.births) read.require(std::isfinite(birth.time) && birth.lifetime >= 0);
  for (const Crack& crack : state.cracks) read.require(std::isfinite(crack.time));
  for (const CutPlace& place : state.cut_places)
    read.require(place.body < model.bodies.size() && is_finite(glm::length(place.shift)));
}

// Returns what follows the header, and its version.
std::pair<std::string_view, std::uint32_t> unseal(std::string_view bytes, const std::string& label) {
  if (!bytes.starts_with(magic) && !magic.starts_with(bytes)) throw InputError(label, "it is not a Wobble snapshot");
  std::uint32_t version = 0;
  std::uint64_t length = 0;
  std::uint64_t sum = 0;
  if (bytes.size() < magic.size() + sizeof version + sizeof length + sizeof sum)
    throw InputError(label, "the snapshot is cut short");
  ArchiveReader read{bytes.substr(magic.size()), label};
  read(version, length, sum);
  if (version > snapshot_version) {
    throw InputError(label, fmt::format("the snapshot is of version {}, newer than this program, which reads up to {}",
                                        version, snapshot_version));
  }
  if (read.bytes.size() < length)
    throw InputError(label, fmt::format("the snapshot is cut short: {} bytes are missing", length - read.bytes.size()));
  if (version == 0 || checksum(read.bytes) != sum)
    throw InputError(label, "the snapshot is damaged: its checksum is wrong");
  return {read.bytes, version};
}

}  // namespace

Start start_of(const Scene& scene) {
  Start start{scene, build_model(scene)};
  start.state = initial_state(start.model);
  try {
    if (start.model.world.settles) settle(start.model, start.state);
  } catch (const InputError& error) {
    scene[Section::world].fail("settle", error.what());
  }
  return start;
}

std::string seal_snapshot(std::string_view contents, std::uint32_t version) {
  ArchiveWriter write{std::string(magic)};
  write(version, std::uint64_t{contents.size()}, checksum(contents));
  return write.bytes.append(contents);
}

std::string encode_snapshot(const Scene& scene, const State& state) {
  return seal_snapshot(encode_chunks(scene, state), snapshot_version);
}

Start decode_snapshot(std::string_view bytes, const std::string& label) {
  const auto [contents, version] = unseal(bytes, label);
  const ArchiveReader read{contents, label};
  Start start = decode_chunks(read, version);
  start.model = build_model(start.scene);
  const std::vector<BodyShape>& bodies = start.model.topology->bodies;
  for (const Crack& crack : start.state.cracks) {
    read.require(crack.body < bodies.size());
    const BodyShape& body = bodies[crack.body];
    read.require(!body.rigid &&
                 std::ranges::max(crack.ends) < (body.is_solid() ? body.cells.size() : body.particles.size()));
    read.require(!body.is_solid() || crack.ends[0] < crack.ends[1]);
  }
  start.model.topology = with_cracks(start.model.topology, start.state.cracks);
  migrate(start.model, start.state);
  check_state(read, start.model, start.state);
  return start;
}

Scene decode_scene(std::string_view bytes, const std::string& label) {
  const auto [contents, version] = unseal(bytes, label);
  return decode_chunks({contents, label}, version).scene;
}

void write_snapshot(const std::filesystem::path& path, const Scene& scene, const State& state) {
  refuse_to_replace_inputs(path, scene);
  write_file(path, encode_snapshot(scene, state));
}

bool has_snapshot_ending(const std::filesystem::path& path) {
  return lower_case(path.extension().string()) == snapshot_extension;
}

bool is_snapshot(std::string_view bytes) { return bytes.starts_with(magic); }

bool is_snapshot_file(const std::filesystem::path& path) {
  const std::string start = first_bytes(path, magic.size());
  // With a snapshot's name, a pipe is one too, and so is a file that is cut short.
  return is_snapshot(start) || (has_snapshot_ending(path) && magic.starts_with(start));
}

Start read_snapshot(const std::filesystem::path& path) {
  return decode_snapshot(read_file(path, largest_snapshot), path.string());
}

}  // namespace wobble
