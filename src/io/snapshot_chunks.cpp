#include "io/snapshot_chunks.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/snapshot_models.h"
#include "scene/toml_reader.h"
#include "scene/toml_writer.h"

namespace wobble {
namespace {

// A transfer function is the layout of one part, for both directions.

void transfer_mesh(auto& archive, auto& name, auto& mesh, auto& closed) {
  transfer_plain(archive, name);
  transfer_plain(archive, mesh.vertices);
  transfer_plain(archive, mesh.triangles);
  transfer_plain(archive, mesh.quads);
  archive(closed);
}

void transfer_particle(auto& archive, auto& particles, std::size_t i) {
  archive(particles.position[i], particles.remainder[i], particles.velocity[i], particles.mass[i], particles.radius[i],
          particles.source[i]);
}

void write_scene(ArchiveWriter& write, const Scene& scene, const State& /*state*/) {
  const std::string text = scene_to_toml(scene);
  transfer_plain(write, text);
}

void read_scene(ArchiveReader& read, Start& start) {
  std::string text;
  transfer_plain(read, text);
  start.scene = parse_scene(text, read.label + " (its scene)");
}

// Those that came from a snapshot of version 1.
void write_meshes(ArchiveWriter& write, const Scene& scene, const State& /*state*/) {
  auto plain = scene.meshes;
  std::erase_if(plain, [](const auto& entry) { return entry.second->from_file; });
  write.list(plain, [&](const auto& entry) {
    const std::uint8_t closed = entry.second->closed ? 1 : 0;
    transfer_mesh(write, entry.first, *entry.second, closed);
  });
}

void read_meshes(ArchiveReader& read, Start& start) {
  std::uint64_t count = 0;
  for (read(count); count > 0; --count) {
    std::string name;
    SurfaceMesh mesh;
    std::uint8_t closed = 0;
    transfer_mesh(read, name, mesh, closed);
    mesh.closed = closed != 0;
    const auto in_range = [&](const auto& face) { return std::ranges::max(face) < mesh.vertices.size(); };
    read.require(!mesh.triangles.empty() && std::ranges::all_of(mesh.triangles, in_range) &&
                 std::ranges::all_of(mesh.quads, in_range));
    read.require(
        std::ranges::all_of(mesh.vertices, [](const glm::dvec3& vertex) { return glm::length(vertex) < 1e16; }));
    add_plain_soup(mesh);
    start.scene.meshes[name] = std::make_shared<const SurfaceMesh>(std::move(mesh));
  }
}

void write_particles(ArchiveWriter& write, const Scene& /*scene*/, const State& state) {
  write(std::uint64_t{state.particles.count});
  for (std::size_t i = 0; i < state.particles.count; ++i) transfer_particle(write, state.particles, i);
}

void read_particles(ArchiveReader& read, Start& start) {
  std::uint64_t count = 0;
  read(count);
  read.require(count <= read.bytes.size() / (3 * sizeof(glm::vec4)));
  start.state.particles.resize(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < count; ++i) transfer_particle(read, start.state.particles, i);
}

void write_spins(ArchiveWriter& write, const Scene& /*scene*/, const State& state) {
  const Particles& particles = state.particles;
  write.list(std::span(particles.spin).first(particles.spin.empty() ? 0 : particles.count),
             [&](const glm::vec4& spin) { write(spin); });
}

void read_spins(ArchiveReader& read, Start& start) {
  Particles& particles = start.state.particles;
  transfer_plain(read, particles.spin);
  read.require(particles.spin.empty() || particles.spin.size() == particles.count);
  particles.keep_spins(!particles.spin.empty());
}

void write_pressures(ArchiveWriter& write, const Scene& /*scene*/, const State& state) {
  const Particles& particles = state.particles;
  write.list(std::span(particles.pressure).first(particles.pressure.empty() ? 0 : particles.count),
             [&](float pressure) { write(pressure); });
}

void read_pressures(ArchiveReader& read, Start& start) {
  Particles& particles = start.state.particles;
  transfer_plain(read, particles.pressure);
  read.require(particles.pressure.empty() || particles.pressure.size() == particles.count);
  particles.keep_pressures(!particles.pressure.empty());
}

void write_torques(ArchiveWriter& write, const Scene& /*scene*/, const State& state) {
  const auto rolls = [](const ContactForce& contact) { return contact.torque != glm::vec3(0); };
  if (std::ranges::any_of(state.contacts, rolls))
    write.list(state.contacts, [&](const ContactForce& contact) { write(contact.torque); });
}

void read_torques(ArchiveReader& read, Start& start) {
  std::uint64_t count = 0;
  read(count);
  read.require(count == start.state.contacts.size());
  for (ContactForce& contact : start.state.contacts) read(contact.torque);
}

void transfer_contacts(auto& archive, auto& state) {
  archive.list(state.contacts,
               [&](auto& contact) { archive(contact.kind, contact.points, contact.force, contact.drive); });
}

// Release 1.1.0 kept a manifold's torque as the force of an entry with this third point.
void read_contacts(ArchiveReader& read, Start& start) {
  constexpr Index torque_point = first_collider_point | 1U << 30U;
  transfer_contacts(read, start.state);
  for (ContactForce& contact : start.state.contacts) {
    if (contact.kind == ContactKind::manifold && contact.points[2] == torque_point)
      contact.torque = std::exchange(contact.force, glm::vec3(0));
  }
}

struct Chunk {
  std::string_view tag;
  bool required;  // Without one of the others, its part of the state stays empty.
  void (*write)(ArchiveWriter&, const Scene&, const State&);  // Null if it is only read.
  void (*read)(ArchiveReader&, Start&);
};

template <class Transfer>
constexpr Chunk state_chunk(std::string_view tag, bool required, Transfer /*transfer*/) {
  return {tag, required, [](ArchiveWriter& write, const Scene&, const State& state) { Transfer()(write, state); },
          [](ArchiveReader& read, Start& start) { Transfer()(read, start.state); }};
}

// Version 1 held where contacts had begun to stick. The first substep finds the forces that do that now.
template <std::size_t Count>
void skip_anchors(ArchiveReader& read, Start& /*start*/) {
  std::vector<std::array<std::uint32_t, Count + 3>> anchors;
  transfer_plain(read, anchors);
}

// Several chunks each hold a part of every source's state.
void transfer_sources(ArchiveWriter& write, const State& state, const auto& each) { write.list(state.sources, each); }

void transfer_sources(ArchiveReader& read, State& state, const auto& each) {
  std::uint64_t count = 0;
  read(count);
  read.require(count <= std::numeric_limits<Source>::max() && (state.sources.empty() || count == state.sources.size()));
  state.sources.resize(static_cast<std::size_t>(count));
  for (SourceState& source : state.sources) each(source);
}

void transfer_plastic_rest(auto& archive, auto& state) {
  archive.list(state.plastic_rest, [&](auto& plastic_rest) { transfer_plain(archive, plastic_rest); });
}

// A chunk that would be empty is left out.
void transfer_if_any(ArchiveWriter& write, const auto& value) {
  if (value) write(*value);
}

void transfer_if_any(ArchiveReader& read, auto& value) { read(value.emplace()); }

void transfer_probe(auto& archive, auto& probe, auto& measured) {
  archive(measured, probe.velocity, probe.acceleration, probe.angle, probe.passes, probe.times, probe.period,
          probe.speed);
}

void transfer_loads(auto& archive, auto& state) {
  transfer_sources(archive, state, [&](auto& source) {
    archive.list(source.loads, [&](auto& load) {
      archive(load.probe, load.by.kind, load.by.number, load.force, load.torque, load.place);
    });
  });
}

void write_probe_states(ArchiveWriter& write, const Scene& /*scene*/, const State& state) {
  if (state.probes.empty()) return;
  write.list(state.probes, [&](const ProbeState& probe) {
    const std::uint8_t measured = probe.measured ? 1 : 0;
    transfer_probe(write, probe, measured);
  });
  transfer_loads(write, state);
}

void read_probe_states(ArchiveReader& read, Start& start) {
  read.list(start.state.probes, [&](ProbeState& probe) {
    std::uint8_t measured = 0;
    transfer_probe(read, probe, measured);
    probe.measured = measured != 0;
  });
  transfer_loads(read, start.state);
}

// A released chunk keeps its layout. New data gets a new chunk at the end, which is not required.
constexpr std::array chunks{
    Chunk{"SCEN", true, write_scene, read_scene},
    Chunk{"MESH", false, write_meshes, read_meshes},
    Chunk{"PART", true, write_particles, read_particles},
    state_chunk("TIME", true, [](auto& archive, auto& state) { archive(state.frame, state.time); }),
    state_chunk("BRTH", false,
                [](auto& archive, auto& state) {
                  archive.list(state.births, [&](auto& birth) { archive(birth.index, birth.time, birth.lifetime); });
                }),
    state_chunk("EMIT", false,
                [](auto& archive, auto& state) {
                  archive.list(state.emitters, [&](auto& emitter) {
                    archive(emitter.births, emitter.live, emitter.owed, emitter.last_burst);
                  });
                }),
    Chunk{"ANC2", false, nullptr, skip_anchors<2>},
    Chunk{"ANC4", false, nullptr, skip_anchors<4>},
    state_chunk("CRAK", false,
                [](auto& archive, auto& state) {
                  archive.list(state.cracks, [&](auto& crack) { archive(crack.body, crack.ends, crack.time); });
                }),
    state_chunk("REST", false,
                [](auto& archive, auto& state) {
                  transfer_sources(archive, state,
                                   [&](auto& source) { archive(source.still_frames, source.still_centre); });
                }),
    state_chunk("STEP", false,
                [](auto& archive, auto& state) {
                  transfer_sources(archive, state, [&](auto& source) {
                    std::uint32_t unused = 0;
                    archive(source.substeps, unused, source.needed_substeps, unused, source.peak_energy,
                            source.damped_fraction);
                  });
                }),
    // It follows the order of the elements in their batches. If that changes, the chunk needs a new tag, and this one
    // is read and dropped.
    state_chunk("WARM", false,
                [](auto& archive, auto& state) {
                  transfer_sources(archive, state, [&](auto& source) {
                    transfer_plain(archive, source.integrator);
                    transfer_plain(archive, source.warm_start);
                  });
                }),
    Chunk{"CONT", false,
          [](ArchiveWriter& write, const Scene&, const State& state) { transfer_contacts(write, state); },
          read_contacts},
    Chunk{"MODL", false, nullptr, [](ArchiveReader& read, Start& start) { read_models(read, start.scene, true); }},
    state_chunk("BRKN", false, [](auto& archive, auto& state) { transfer_plain(archive, state.broken_joints); }),
    Chunk{"DENT", false, nullptr, [](ArchiveReader& read, Start& start) { transfer_plastic_rest(read, start.state); }},
    Chunk{"SPIN", false, write_spins, read_spins},
    Chunk{"PRES", false, write_pressures, read_pressures},
    state_chunk("SOND", false,
                [](auto& archive, auto& state) {
                  transfer_sources(archive, state, [&](auto& source) { archive(source.sound_speed); });
                }),
    state_chunk("CUTS", false,
                [](auto& archive, auto& state) {
                  archive.list(state.cut_places,
                               [&](auto& place) { archive(place.body, place.particle, place.shift); });
                }),
    Chunk{"MOD2", false, [](ArchiveWriter& write, const Scene& scene, const State&) { write_models(write, scene); },
          [](ArchiveReader& read, Start& start) { read_models(read, start.scene, false); }},
    state_chunk("GRAB", false, [](auto& archive, auto& state) { transfer_if_any(archive, state.grab); }),
    state_chunk("BLOW", false, [](auto& archive, auto& state) { transfer_if_any(archive, state.air_jet); }),
    state_chunk("PINS", false, [](auto& archive, auto& state) { transfer_if_any(archive, state.pins_due); }),
    state_chunk("DEN2", false, [](auto& archive, auto& state) { transfer_plastic_rest(archive, state); }),
    Chunk{"ROLL", false, write_torques, read_torques},
    Chunk{"PROB", false, write_probe_states, read_probe_states},
};

// Version 1 is these first chunks in order, with no tags and no lengths.
constexpr std::size_t chunks_in_version_1 = 9;

std::map<std::string, std::string_view, std::less<>> split_into_chunks(ArchiveReader& read) {
  std::map<std::string, std::string_view, std::less<>> found;
  while (!read.bytes.empty()) {
    std::array<char, 4> letters{};
    std::uint64_t length = 0;
    read(letters, length);
    const std::string tag(letters.begin(), letters.end());
    read.require(std::ranges::all_of(tag, [](char c) { return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9'); }));
    // Skipping it would lose part of the state without a word.
    if (std::ranges::count(chunks, tag, &Chunk::tag) == 0)
      throw InputError(read.label, fmt::format("the snapshot has a chunk {}, which only a newer program reads", tag));
    read.require(length <= read.bytes.size());
    const std::string_view chunk = read.bytes.substr(0, static_cast<std::size_t>(length));
    read.require(found.emplace(tag, chunk).second);
    read.bytes.remove_prefix(chunk.size());
  }
  return found;
}

}  // namespace

std::string encode_chunks(const Scene& scene, const State& state) {
  ArchiveWriter all;
  for (const Chunk& chunk : chunks) {
    if (chunk.write == nullptr) continue;
    ArchiveWriter write;
    chunk.write(write, scene, state);
    if (write.bytes.empty()) continue;
    all.bytes += chunk.tag;
    all(std::uint64_t{write.bytes.size()});
    all.bytes += write.bytes;
  }
  return std::move(all.bytes);
}

Start decode_chunks(ArchiveReader read, std::uint32_t version) {
  Start start;
  if (version == 1) {
    for (const Chunk& chunk : std::span(chunks).first(chunks_in_version_1)) chunk.read(read, start);
    read.require(read.bytes.empty());
    return start;
  }
  const auto found = split_into_chunks(read);
  for (const Chunk& chunk : chunks) {
    const auto contents = found.find(chunk.tag);
    read.require(contents != found.end() || !chunk.required);
    if (contents == found.end()) continue;
    ArchiveReader part{contents->second, read.label};
    chunk.read(part, start);
    read.require(part.bytes.empty());
  }
  return start;
}

}  // namespace wobble
