#include "io/snapshot.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "io/input_file.h"
#include "io/output_file.h"
#include "scene/build_model.h"
#include "scene/toml_reader.h"
#include "scene/toml_writer.h"
#include "sim/simulator.h"
#include "sim/tearing/torn_structure.h"

namespace wobble {
namespace {

static_assert(std::endian::native == std::endian::little, "snapshots are little-endian");

constexpr std::string_view magic = "WOBBLE SNAPSHOT\n";

// FNV-1a.
std::uint64_t checksum(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

struct Writer {
  std::string bytes;

  template <class... Values>
  void operator()(const Values&... values) {
    (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  }

  template <class List, class Each>
  void list(const List& items, const Each& each) {
    (*this)(std::uint64_t{items.size()});
    for (const auto& item : items) each(item);
  }
};

struct Reader {
  std::string_view bytes;
  const std::string& label;

  void require(bool holds) const {
    if (!holds) throw InputError(label, "the snapshot is damaged: its contents do not fit together");
  }

  template <class... Values>
  void operator()(Values&... values) {
    require(bytes.size() >= (sizeof(Values) + ...));
    ((bytes.copy(reinterpret_cast<char*>(&values), sizeof values), bytes.remove_prefix(sizeof values)), ...);
  }

  // It grows item by item, so a false count cannot take more memory than the file has bytes for.
  template <class List, class Each>
  void list(List& items, const Each& each) {
    std::uint64_t count = 0;
    for ((*this)(count); count > 0; --count) {
      items.push_back({});
      each(items.back());
    }
  }
};

// Each of these is the layout of one part, for both directions.

void transfer_plain(auto& archive, auto& items) {
  archive.list(items, [&](auto& item) { archive(item); });
}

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

void transfer_rest(auto& archive, auto& state) {
  archive(state.frame, state.time);
  archive.list(state.births, [&](auto& birth) { archive(birth.index, birth.time, birth.lifetime); });
  archive.list(state.emitters,
               [&](auto& emitter) { archive(emitter.births, emitter.live, emitter.owed, emitter.last_burst); });
  archive.list(state.sticking, [&](auto& pair) { archive(pair.particles, pair.offset); });
  archive.list(state.slips, [&](auto& slip) { archive(slip.points, slip.offset); });
  archive.list(state.cracks, [&](auto& crack) { archive(crack.body, crack.ends, crack.time); });
}

void read_meshes(Reader& read, Scene& scene) {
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
    scene.meshes[name] = std::make_shared<const SurfaceMesh>(std::move(mesh));
  }
}

bool is_sound(const Particles& particles, std::size_t i) {
  const glm::vec4& position = particles.position[i];
  const float distance = glm::length(xyz(position));
  return distance < 1e18F && std::isfinite(glm::length(particles.velocity[i])) && particles.velocity[i].w == 0 &&
         glm::length(particles.remainder[i]) < 1 + 1e-3F * distance && particles.remainder[i].w == 0 &&
         particles.mass[i] > 0 && std::isfinite(particles.mass[i]) &&
         (position.w == 0 || std::abs(position.w * particles.mass[i] - 1) < 1e-3F) && particles.radius[i] >= 0 &&
         particles.radius[i] <= 1e3F;
}

void check_state(const Reader& read, const Model& model, const State& state) {
  const Particles& particles = state.particles;
  const Particles& start = model.structure->start;
  read.require(particles.count == start.count + state.births.size() && state.emitters.size() == model.emitters.size());
  read.require(state.frame >= 0 && state.time >= 0 && state.time < 1e10 &&
               std::abs(state.time * model.solver.frame_rate - static_cast<double>(state.frame)) <= 1);
  std::vector<std::uint64_t> live(model.sources.size());
  for (std::size_t i = 0; i < particles.count; ++i) {
    const Source source = particles.source[i];
    read.require(i < start.count ? source == start.source[i]
                                 : source >= model.bodies.size() && source < model.sources.size());
    read.require(is_sound(particles, i));
    ++live[source];
  }
  for (std::size_t index = 0; index < state.emitters.size(); ++index) {
    const EmitterState& emitter = state.emitters[index];
    read.require(emitter.live == live[model.bodies.size() + index] && emitter.owed >= 0 && emitter.owed < 1 &&
                 std::isfinite(emitter.last_burst));
  }
  const auto finite = [](const glm::vec3& offset) { return std::isfinite(glm::length(offset)); };
  for (const Sticking& pair : state.sticking)
    read.require(std::ranges::max(pair.particles) < particles.count && finite(pair.offset));
  for (const Slip& slip : state.slips) read.require(finite(slip.offset));
  for (const Birth& birth : state.births) read.require(std::isfinite(birth.time) && birth.lifetime >= 0);
  for (const Crack& crack : state.cracks) read.require(std::isfinite(crack.time));
}

// Returns what lies between the header and the checksum.
std::string_view unseal(std::string_view bytes, const std::string& label) {
  if (!bytes.starts_with(magic) && !magic.starts_with(bytes)) throw InputError(label, "it is not a Wobble snapshot");
  std::uint32_t version = 0;
  std::uint64_t length = 0;
  std::uint64_t sum = 0;
  if (bytes.size() < magic.size() + sizeof version + sizeof length + sizeof sum)
    throw InputError(label, "the snapshot is cut short");
  Reader read{bytes.substr(magic.size()), label};
  read(version, length, sum);
  if (version > snapshot_version) {
    throw InputError(label, fmt::format("the snapshot is of version {}, newer than this program, which reads up to {}",
                                        version, snapshot_version));
  }
  if (read.bytes.size() < length)
    throw InputError(label, fmt::format("the snapshot is cut short: {} bytes are missing", length - read.bytes.size()));
  if (version == 0 || checksum(read.bytes) != sum)
    throw InputError(label, "the snapshot is damaged: its checksum is wrong");
  return read.bytes;
}

}  // namespace

Start start_of(const Scene& scene) {
  Start start{scene, build_model(scene)};
  start.state = initial_state(start.model);
  return start;
}

std::string seal_snapshot(std::string_view contents) {
  Writer write{std::string(magic)};
  write(snapshot_version, std::uint64_t{contents.size()}, checksum(contents));
  return write.bytes.append(contents);
}

std::string encode_snapshot(const Scene& scene, const State& state) {
  Writer write;
  const std::string text = scene_to_toml(scene);
  transfer_plain(write, text);
  write.list(scene.meshes, [&](const auto& entry) {
    const std::uint8_t closed = entry.second->closed ? 1 : 0;
    transfer_mesh(write, entry.first, *entry.second, closed);
  });
  write(std::uint64_t{state.particles.count});
  for (std::size_t i = 0; i < state.particles.count; ++i) transfer_particle(write, state.particles, i);
  transfer_rest(write, state);
  return seal_snapshot(write.bytes);
}

Start decode_snapshot(std::string_view bytes, const std::string& label) {
  Reader read{unseal(bytes, label), label};
  std::string text;
  transfer_plain(read, text);
  Start start{parse_scene(text, label + " (its scene)")};
  read_meshes(read, start.scene);
  std::uint64_t count = 0;
  read(count);
  read.require(count <= read.bytes.size() / (3 * sizeof(glm::vec4)));
  start.state.particles.resize(count);
  for (std::size_t i = 0; i < count; ++i) transfer_particle(read, start.state.particles, i);
  transfer_rest(read, start.state);
  read.require(read.bytes.empty());

  start.model = build_model(start.scene);
  const std::vector<BodyShape>& bodies = start.model.structure->bodies;
  for (const Crack& crack : start.state.cracks) {
    read.require(crack.body < bodies.size() && !bodies[crack.body].solid &&
                 std::ranges::max(crack.ends) < bodies[crack.body].particles.size());
  }
  start.model.structure = with_cracks(start.model.structure, start.state.cracks);
  check_state(read, start.model, start.state);
  return start;
}

void write_snapshot(const std::filesystem::path& path, const Scene& scene, const State& state) {
  write_file(path, encode_snapshot(scene, state));
}

Start read_snapshot(const std::filesystem::path& path) {
  return decode_snapshot(read_file(path, largest_snapshot), path.string());
}

}  // namespace wobble
