#include "lab/footprint.h"

#include "scene/meshes/render_mesh.h"
#include "sim/collision/shapes/faceted_shape.h"

namespace wobble {
namespace {

constexpr std::size_t table_bytes = 1024;  // A table of a scene, with about eight keys given.
constexpr std::size_t tree_bytes = 72;     // A triangle's share of a search tree, with the room its arrays keep spare.
constexpr std::size_t distance_bytes = 400U << 10U;  // A faceted shape's grid.

template <class... Arrays>
std::size_t bytes_of(const Arrays&... arrays) {
  return ((arrays.capacity() * sizeof(typename Arrays::value_type)) + ...);
}

std::size_t size_of(const Particles& particles) {
  return bytes_of(particles.position, particles.remainder, particles.velocity, particles.mass, particles.radius,
                  particles.source, particles.spin, particles.pressure);
}

std::size_t size_of(const State& state) {
  // Every member is named, so that a new one does not compile until it is counted.
  const auto& [frame, time, particles, births, emitters, sources, contacts, cracks, cut_places, plastic_rest,
               broken_joints, probes, air_jet, grab, pins_due] = state;
  std::size_t bytes = size_of(particles) + bytes_of(births, emitters, sources, contacts, cracks, cut_places,
                                                    plastic_rest, broken_joints, probes);
  for (const SourceState& source : sources) bytes += bytes_of(source.warm_start, source.loads);
  for (const std::vector<float>& body : plastic_rest) bytes += bytes_of(body);
  return bytes;
}

std::size_t size_of(const ElementSet& set) {
  return bytes_of(set.batches, set.particles, set.rest, set.plastic_offsets);
}

std::size_t size_of(const Topology& topology) {
  std::size_t bytes = size_of(topology.start) + bytes_of(topology.rest_position, topology.bodies, topology.sets,
                                                         topology.aero_elements, topology.chains, topology.shapeless);
  for (const BodyShape& body : topology.bodies) {
    bytes += bytes_of(body.triangles, body.cells, body.origins, body.segments, body.texture, body.pins, body.glued,
                      body.clamps, body.tethers, body.seams, body.headings);
  }
  for (const ChainSet& chains : topology.chains) bytes += size_of(chains.links);
  for (const auto* sets : {&topology.sets, &topology.aero_elements}) {
    for (const ElementSet& set : *sets) bytes += size_of(set);
  }
  return bytes;
}

std::size_t size_of(const Scene& scene) {
  std::size_t tables = 0;
  for (std::size_t section = 0; section < section_names.size(); ++section)
    tables += scene.all(static_cast<Section>(section)).size();
  return tables * table_bytes;
}

std::size_t size_of(const Model& model) {
  std::size_t bytes =
      bytes_of(model.sources, model.bodies, model.ties, model.joints, model.emitters, model.colliders, model.forces);
  for (const Body& body : model.bodies) bytes += bytes_of(body.attachments);
  for (const Joint& joint : model.joints) {
    if (joint.attached) bytes += bytes_of(joint.attached->particles, joint.attached->directors);
  }
  for (const Emitter& emitter : model.emitters) {
    if (emitter.nozzle) bytes += bytes_of(emitter.nozzle->stream, emitter.nozzle->burst);
  }
  return bytes;
}

std::size_t size_of(const ShadedMesh& mesh) { return bytes_of(mesh.vertices, mesh.triangles, mesh.tilts); }

std::size_t size_of(const RenderMesh& mesh) {
  return bytes_of(mesh.rest_points, mesh.embedding, mesh.carriers, mesh.corner_normals, mesh.simulated) +
         size_of(mesh.drawn) + (mesh.undivided ? size_of(*mesh.undivided) : 0);
}

std::size_t size_of(const TriangleMesh& mesh) {
  return mesh.vertex_count() * sizeof(glm::vec3) + mesh.triangles().size() * (sizeof(Triangle) + tree_bytes);
}

// Its mesh, and a second tree, neighbours and normals that together are up to twice as large.
std::size_t size_of(const FacetedShape& shape) { return distance_bytes + 3 * size_of(shape.mesh()); }

std::size_t size_of(const HeightField& field) { return bytes_of(field.nodes); }

std::size_t size_of(const std::vector<Ridge>& ridges) { return bytes_of(ridges); }

std::size_t size_of(const RigidBody& body) {
  std::size_t bytes = sizeof body + bytes_of(body.tips) + (body.facets ? size_of(*body.facets) : 0);
  for (const RigidBody& part : body.parts) bytes += size_of(part);
  return bytes;
}

// The shared parts of `items` that the same items of `earlier` do not have. An edit of an item builds its parts anew.
template <class Item, class... Parts>
std::size_t size_of_new(const std::vector<Item>& items, const std::vector<Item>& earlier, Parts... parts) {
  std::size_t bytes = 0;
  for (std::size_t index = 0; index < items.size(); ++index) {
    const auto add = [&](auto part) {
      const auto& own = items[index].*part;
      if (own && (index >= earlier.size() || earlier[index].*part != own)) bytes += size_of(*own);
    };
    (add(parts), ...);
  }
  return bytes;
}

std::size_t size_of(const Setup& setup, const Setup* earlier) {
  if (&setup == earlier) return 0;
  const Topology& topology = *setup.model.topology;
  const Topology* before = earlier != nullptr ? earlier->model.topology.get() : nullptr;
  std::size_t bytes = size_of(setup.scene) + size_of(setup.model) + (&topology != before ? size_of(topology) : 0);
  if (topology.whole && (before == nullptr || (topology.whole != before->whole && topology.whole.get() != before)))
    bytes += size_of(*topology.whole);
  if (earlier == nullptr) return bytes;
  return bytes +
         size_of_new(topology.bodies, earlier->model.topology->bodies, &BodyShape::render_mesh, &BodyShape::rigid) +
         size_of_new(setup.model.colliders, earlier->model.colliders, &Collider::heights, &Collider::mesh,
                     &Collider::ridges, &Collider::facets, &Collider::render_mesh);
}

std::size_t size_of(const Frame& frame, const Frame* earlier) {
  std::size_t bytes = sizeof(Frame) + size_of(frame.state) + bytes_of(frame.trails) +
                      size_of(*frame.setup, earlier != nullptr ? earlier->setup.get() : nullptr);
  if (frame.report.profile) bytes += bytes_of(frame.report.profile->islands);
  for (const auto& sample : frame.trails) {
    if (earlier == nullptr || sample->time > earlier->state.time) bytes += bytes_of(sample->points);
  }
  return bytes;
}

}  // namespace

std::size_t footprint(const RunSet& runs, const RunSet* earlier) {
  std::size_t bytes = earlier == nullptr || earlier->scene != runs.scene ? size_of(*runs.scene) : 0;
  for (const auto frames : {&RunSet::panes, &RunSet::references}) {
    for (std::size_t run = 0; run < (runs.*frames).size(); ++run)
      bytes += size_of(*(runs.*frames)[run], earlier != nullptr ? (earlier->*frames)[run].get() : nullptr);
  }
  return bytes;
}

std::size_t footprint(const Intervention& intervention) {
  const auto* replacement = std::get_if<command::ReplaceScene>(&intervention);
  return sizeof intervention + (replacement != nullptr ? size_of(replacement->scene) : 0);
}

}  // namespace wobble
