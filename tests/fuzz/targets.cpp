#include "fuzz/targets.h"

#include <algorithm>

#include "io/input_file.h"
#include "io/meshes/mesh_file.h"
#include "io/snapshot.h"
#include "io/texture.h"
#include "lab/fit/measurements.h"
#include "scene/size_limits.h"
#include "scene/toml_reader.h"
#include "scene/toml_writer.h"
#include "sim/diagnostics/measures.h"
#include "sim/simulator.h"

namespace wobble::test {
namespace {

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

// Large scenes are valid, but would take all of a fuzzer's time.
bool is_small(const Scene& scene) {
  const SceneSize size = checked_size(scene);
  const auto coarse = [](const Table& body) {
    return !body.gives("mesh") || body.optional_number("resolution").value_or(0) <= 10;
  };
  const auto sparing = [](const Table& emitter) { return emitter.number("burst") <= 2000; };
  return size.particles <= 1100 && size.terrain_points <= 1e4 && scene.all(Section::emitter).size() < 8 &&
         std::ranges::all_of(scene.all(Section::body), coarse) &&
         std::ranges::all_of(scene.all(Section::emitter), sparing);
}

void step_briefly(Start& run) {
  Simulator simulator(1);
  run.model.solver.substeps.reset();
  require(simulator.plan(run.model, run.state).substeps > 0, "a plan has no substeps");
  run.model.solver.substeps = 2;
  run.model.solver.iterations = std::min(run.model.solver.iterations, 12);
  for (Emitter& emitter : run.model.emitters) emitter.max_particles = std::min<std::size_t>(emitter.max_particles, 300);
  for (int frame = 0; frame < 2; ++frame) {
    if (simulator.advance(run.model, run.state).divergence) return;
  }
  measure(run.model, run.state);
  try {
    require(decode_snapshot(encode_snapshot(run.scene, run.state), "saved").state == run.state,
            "a snapshot reads back changed");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("a snapshot does not read back: ") + error.what());
  }
}

void try_scene(std::string_view bytes) {
  Scene scene = parse_scene(decode_text(std::string(bytes), "scene"), "scene");
  try {
    require(parse_scene(scene_to_toml(scene, decode_text(std::string(bytes), "")), "saved") == scene,
            "a scene reads back changed");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("a scene does not read back: ") + error.what());
  }
  // No file is opened: every mesh is one tetrahedron.
  static const auto mesh = std::make_shared<const SurfaceMesh>(
      parse_mesh("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4", "a.obj"));
  for (const Section section : {Section::body, Section::collider}) {
    for (const Table& table : scene.all(section)) {
      if (table.gives("mesh")) scene.meshes[table.text("mesh")] = mesh;
    }
  }
  if (!is_small(scene)) return;
  Start run = start_of(scene);
  step_briefly(run);
}

// Random bytes would never pass the checksum, so they are also tried with a true one.
void try_snapshot(std::string_view bytes) {
  const std::uint32_t version = bytes.starts_with("SCEN") ? snapshot_version : 1;
  Start run =
      decode_snapshot(bytes.starts_with("WOBBLE") ? std::string(bytes) : seal_snapshot(bytes, version), "snapshot");
  if (is_small(run.scene)) step_briefly(run);
}

void try_formula(std::string_view bytes) {
  const std::string formula(bytes);
  if (const auto mistake = expression_mistake(formula, "x y z vx vy vz t")) throw InputError("formula", *mistake);
  VectorExpression compiled({formula, "0", "0"});
  for (const double value : {0.0, -1.5, 1e300}) compiled({glm::dvec3(value), glm::dvec3(1), value});
}

void try_data(std::string_view bytes) {
  const std::array probes{Probe{.name = "p"}};
  const DataTable table = parse_data(std::string(bytes), "data");
  measured_curves(table, match_columns(table, probes), probes);
}

// The first letter picks the format: s for STL, p for PLY, g for glTF or GLB, and anything else for OBJ.
void try_mesh(std::string_view bytes) {
  const char* name = bytes.starts_with('s')   ? "mesh.stl"
                     : bytes.starts_with('p') ? "mesh.ply"
                     : bytes.starts_with('g') ? "mesh.glb"
                                              : "mesh.obj";
  Scene scene = parse_scene(
      "[[body]]\ntype = 'cloth'\nmesh = 'm'\nfit = 1\ncenter = [0, 1, 0]\nself_collision = true\n"
      "[[body]]\ntype = 'jelly'\nmesh = 'm'\nfit = 1\ncenter = [0, 3, 0]\nresolution = 2\n"
      "[[body]]\ntype = 'cloth'\nmesh = 'm'\nfit = 1\ncenter = [0, 5, 0]\nedge_length = 0.3\n"
      "[[collider]]\ntype = 'mesh'\nmesh = 'm'\nfit = 1\ncenter = [0, 0.5, 0]",
      "scene");
  scene.meshes["m"] = std::make_shared<const SurfaceMesh>(
      parse_mesh(std::string(bytes.substr(std::min<std::size_t>(bytes.size(), 1))), name));
  if (scene.meshes["m"]->soup->rig) scene[Section::collider].set("animation", 0);
  for (const SurfaceMaterial& material : scene.meshes["m"]->soup->materials) {
    if (material.maps[0].texture && material.maps[0].texture->size.x * material.maps[0].texture->size.y < 1'000'000)
      pixels_of(*material.maps[0].texture);
  }
  Start run = decode_snapshot(encode_snapshot(scene, start_of(scene).state), "snapshot");
  step_briefly(run);
}

}  // namespace

std::string try_input(std::string_view target, std::string_view bytes) {
  const std::map<std::string_view, void (*)(std::string_view)> targets{{"scene", try_scene},
                                                                       {"snapshot", try_snapshot},
                                                                       {"formula", try_formula},
                                                                       {"mesh", try_mesh},
                                                                       {"data", try_data}};
  try {
    targets.at(target)(bytes);
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

}  // namespace wobble::test
