#include "render/artist.h"

#include <algorithm>
#include <glm/common.hpp>

#include "render/shapes.h"
#include "render/streaks.h"
#include "scene/colour.h"
#include "scene/meshes/collider_mesh.h"
#include "scene/meshes/render_mesh.h"
#include "sim/core/random.h"
#include "sim/elements/traits.h"

namespace wobble {
namespace {

constexpr glm::vec4 pin_colour{0.25F, 0.28F, 0.34F, 1};
constexpr glm::vec3 steel{0.62F, 0.65F, 0.7F};
constexpr std::size_t most_fine_triangles = 12'000;

}  // namespace

void Artist::dress(const ShadedMesh& shaded, const Coating& coating, Coat coat, Drawing& drawing) {
  const std::span vertices = std::span(drawing.mesh.vertices).last(shaded.vertices.size());
  const std::size_t first = drawing.mesh.triangles.size() - shaded.triangles.size();
  for (const auto& [range, number] : shaded.parts) {
    const SurfaceMaterial& material = coating.of(number);
    const glm::vec3 colour = to_srgb(material.colour);
    for (const Triangle& triangle : std::span(shaded.triangles).subspan(range.begin, range.size())) {
      for (const Index corner : triangle)
        vertices[corner].colour = coating.from_file ? colour * shaded.vertices[corner].colour : colour;
    }
    coat.material = material.maps[0].texture ? &material : nullptr;
    drawing.finish_part(coat, first + range.end);
  }
}

void Artist::prepare(const Frame& frame) {
  if (setup_ == frame.setup) return;
  const bool same_topology = setup_ && setup_->model.topology == frame.model().topology;
  setup_ = frame.setup;
  looks_ = looks_of(*setup_);
  if (same_topology) return;

  const Topology& topology = *frame.model().topology;
  ties_.clear();
  cut_vertices_ = cut_vertices(topology, frame.state.cut_places);
  bodies_.assign(topology.bodies.size(), {});
  for (std::size_t body = 0; body < bodies_.size(); ++body) {
    const BodyShape& shape = topology.bodies[body];
    BodyCache& cache = bodies_[body];
    const auto first = static_cast<Index>(shape.particles.begin);
    for (const auto& [a, b, c] : shape.triangles) cache.triangles.push_back({a - first, b - first, c - first});
    std::size_t vertices = shape.particles.size();
    if (shape.render_mesh && shape.punctured) cache.torn = torn_mesh(shape);
    while (shape.is_solid() && !shape.render_mesh && cache.rounds.size() < 2 &&
           4 * cache.triangles.size() <= most_fine_triangles) {
      const Subdivision& round = cache.rounds.emplace_back(cache.triangles, vertices);
      cache.triangles = round.triangles();
      vertices = round.vertex_count();
    }
  }
  for (const ElementSet& set : topology.sets) {
    if (set.slot == MaterialSlot::tie) ties_.push_back(set.element(0, 0));
    if (topology.bodies[set.body].is_loose() && set.measures_strain()) bodies_[set.body].links = set.elements();
  }
}

void Artist::place_particles(const Frame& frame, const Treatment& treatment) {
  const State& state = frame.state;
  const Model& model = frame.model();
  const bool blends = treatment.previous != nullptr && treatment.previous->model().topology == model.topology;
  const auto late = static_cast<float>(treatment.lag / model.solver.frame_rate);
  particles_.resize(state.particles.count);
  for (std::size_t i = 0; i < particles_.size(); ++i) {
    ParticleId id = identify(model, state, i);
    const SourceLook& look = looks_.sources[id.source];
    Ball& ball = particles_[i] = {xyz(state.particles.position[i]), state.particles.radius[i], {look.colour, 1}};
    if (i >= state.first_emitted()) {
      const Birth& birth = state.births[i - state.first_emitted()];
      const float age = std::clamp(static_cast<float>(state.time - birth.time) / birth.lifetime, 0.0F, 1.0F);
      ball.centre -= std::min(late, static_cast<float>(state.time - birth.time)) * xyz(state.particles.velocity[i]);
      ball.radius *= glm::mix(1.0F, look.end_size, age);
      ball.colour = {glm::mix(look.colour, look.end_colour, age), glm::mix(look.opacity, look.end_opacity, age)};
      // The children of one death share their time of birth, and so their hue.
      if (id.source >= model.bodies.size() && model.emitters[id.source - model.bodies.size()].parent)
        id.index = static_cast<std::uint64_t>(1e4 * birth.time);
    } else if (blends) {
      ball.centre = glm::mix(ball.centre, xyz(treatment.previous->state.particles.position[i]), treatment.lag);
    }
    if (look.colour_spread > 0) {
      ball.colour = {hue_shifted(xyz(ball.colour),
                                 look.colour_spread * static_cast<float>(Random(0, id.source, id.index).centred())),
                     ball.colour.a};
    }
    if (treatment.tint) ball.colour = {*treatment.tint, ball.colour.a};
    if (i < treatment.colours.size()) ball.colour = {treatment.colours[i], 1};
  }
  places_.clear();
  for (const CutVertex& vertex : cut_vertices_)
    places_.push_back(vertex.blend([&](Index i) { return particles_[i].centre; }));
  for (std::size_t k = 0; k < cut_vertices_.size(); ++k) particles_[cut_vertices_[k].particle].centre = places_[k];
}

void Artist::draw_model(const Frame& frame, std::size_t body, const Coat& coat, bool recoloured, Drawing& drawing) {
  const BodyShape& shape = frame.model().topology->bodies[body];
  const RenderMesh& model = *shape.render_mesh;
  const std::span particles = std::span(particles_).subspan(shape.particles.begin, shape.particles.size());
  const std::optional<ShadedMesh>& torn = bodies_[body].torn;
  const ShadedMesh& shaded = torn ? *torn : model.drawn;
  places_.clear();
  for (const Ball& particle : particles) places_.push_back(particle.centre);
  if (!torn) model.place(places_, points_);
  add_shaded(drawing.mesh, shaded, torn ? places_ : points_);

  const Coating& coating = looks_.sources[body].coating;
  if (!recoloured && !coating.is_plain()) return dress(shaded, coating, coat, drawing);
  const std::span vertices = std::span(drawing.mesh.vertices).last(shaded.vertices.size());
  for (std::size_t k = 0; k < vertices.size(); ++k) {
    const Index point = shaded.vertices[k].point;
    const EmbeddedPoint carried = torn ? EmbeddedPoint{{point}, {1, 0, 0, 0}} : model.embedding[point];
    vertices[k].colour = carried.blend([&](Index i) { return xyz(particles[i].colour); });
    vertices[k].texture = carried.blend([&](Index i) { return shape.texture[i]; });
  }
  drawing.finish_part(coat);
}

void Artist::draw_surface(const Frame& frame, std::size_t body, const Treatment& treatment, Drawing& drawing) {
  const BodyShape& shape = frame.model().topology->bodies[body];
  const bool recoloured = treatment.tint || !treatment.colours.empty();
  Coat coat = looks_.sources[body].coat;
  coat.opacity = treatment.opacity * looks_.sources[body].opacity;
  if (recoloured) coat.pattern = Pattern::plain;
  if (shape.render_mesh) return draw_model(frame, body, coat, recoloured, drawing);

  coarse_.clear();
  for (std::size_t k = 0; k < shape.particles.size(); ++k) {
    const Ball& particle = particles_[shape.particles.begin + k];
    coarse_.push_back({.position = particle.centre,
                       .texture = shape.texture.empty() ? glm::vec2(0) : shape.texture[k],
                       .colour = xyz(particle.colour)});
  }
  for (const CutVertex& vertex : cut_vertices_) {
    if (shape.particles.contains(vertex.particle) && !shape.texture.empty())
      coarse_[vertex.particle - shape.particles.begin].texture =
          vertex.blend([&](Index i) { return shape.texture[i - shape.particles.begin]; });
  }
  if (const SurfaceMaterial& material = looks_.sources[body].coating.of(no_index);
      material.maps[0].texture && !recoloured) {
    coat.material = &material;
    for (MeshVertex& vertex : coarse_)
      vertex = {.position = vertex.position, .texture = grid_uv(vertex.texture), .colour = to_srgb(material.colour)};
  }
  for (const Subdivision& round : bodies_[body].rounds) {
    round.refine(coarse_, fine_);
    coarse_.swap(fine_);
  }
  Mesh& mesh = drawing.mesh;
  const auto first = static_cast<Index>(mesh.vertices.size());
  const std::size_t first_triangle = mesh.triangles.size();
  mesh.vertices.insert(mesh.vertices.end(), coarse_.begin(), coarse_.end());
  for (const auto& [a, b, c] : bodies_[body].triangles) mesh.triangles.push_back({first + a, first + b, first + c});
  smooth_normals(mesh, first, first_triangle);
  if (shape.is_solid()) {
    const float radius = particles_[shape.particles.begin].radius;
    for (MeshVertex& vertex : std::span(mesh.vertices).subspan(first)) vertex.position += radius * vertex.normal;
  }
  drawing.finish_part(coat);
}

void Artist::draw_rope(const Frame& frame, std::size_t body, float opacity, Drawing& drawing) const {
  const BodyShape& shape = frame.model().topology->bodies[body];
  const float radius = std::max(particles_[shape.particles.begin].radius, 5e-4F * looks_.extent);
  const bool many = shape.segments.size() > 400;
  std::vector<TubePoint> path;
  const auto add_point = [&](Index particle) {
    path.push_back({particles_[particle].centre, xyz(particles_[particle].colour)});
  };
  for (std::size_t k = 0; k < shape.segments.size(); ++k) {
    const auto [from, to] = shape.segments[k];
    if (path.empty()) add_point(from);
    add_point(to);
    if (k + 1 < shape.segments.size() && shape.segments[k + 1][0] == to) continue;
    add_tube(drawing.mesh, many ? path : smoothed(path), radius, many ? 4 : 10);
    path.clear();
    if (particles_[to].radius > radius)
      drawing.balls.push_back({particles_[to].centre, particles_[to].radius, pin_colour});
  }
  drawing.finish_part({.finish = many ? Finish::matte : Finish::rope, .opacity = opacity});
}

void Artist::draw_links(const Frame& frame, std::size_t body, const Treatment& treatment, Drawing& drawing) const {
  const SourceLook& look = looks_.sources[body];
  if (look.link_radius == 0 || frame.model().bodies[body].materials[MaterialSlot::stretch].stiffness == 0) return;
  for (const Element& link : bodies_[body].links) {
    const glm::vec3 colour =
        treatment.spring_colours.empty() ? steel : treatment.spring_colours[body][&link - bodies_[body].links.data()];
    const Ball& a = particles_[link.particles[0]];
    const Ball& b = particles_[link.particles[1]];
    if (bodies_[body].links.size() > 2000) {
      drawing.add_line(a.centre, b.centre, {colour, 1}, 1);
    } else if (look.coils) {
      add_coil(drawing.mesh, a.centre, b.centre, rest_of<Spring>(link).length, look.link_radius, colour);
    } else {
      add_tube(drawing.mesh, std::array<TubePoint, 2>{{{a.centre, colour}, {b.centre, colour}}}, look.link_radius, 10);
    }
  }
  drawing.finish_part({.opacity = treatment.opacity});
}

void Artist::draw_loose(const Frame& frame, Drawing& drawing) const {
  for (const BodyShape& shape : frame.model().topology->bodies) {
    const std::size_t first = drawing.balls.size();
    const std::span own = std::span(particles_).subspan(shape.particles.begin, shape.particles.size());
    if (shape.is_loose()) drawing.balls.insert(drawing.balls.end(), own.begin(), own.end());
    // A few pins are marked clearly, and a whole row of them finely.
    const float mark = looks_.extent * (shape.pins.size() > 12 ? 0.005F : 0.012F);
    for (const Pin& pin : shape.pins) {
      const Ball& particle = particles_[pin.particle];
      if (shape.is_loose()) {
        drawing.balls[first + pin.particle - shape.particles.begin].colour = pin_colour;
      } else if (shape.segments.size() <= 400) {
        drawing.balls.push_back({particle.centre, std::max(mark, 1.5F * particle.radius), pin_colour});
      }
    }
  }
  const std::array lists{&drawing.balls, &drawing.smoke, &drawing.sparks, &drawing.sand};
  for (std::size_t i = frame.state.first_emitted(); i < particles_.size(); ++i) {
    const Source source = frame.state.particles.source[i];
    if (!frame.model().is_liquid(source))
      lists[static_cast<std::size_t>(looks_.sources[source].style)]->push_back(particles_[i]);
  }
}

void Artist::draw_fixtures(const Frame& frame, const Treatment& treatment, Drawing& drawing) {
  const Model& model = frame.model();
  const double time = frame.state.time - treatment.lag / model.solver.frame_rate;
  for (std::size_t index = 0; index < model.colliders.size(); ++index) {
    const Collider& collider = model.colliders[index];
    const glm::vec4& colour = looks_.colliders[index];
    if (colour.a == 0) continue;
    const std::size_t first = drawing.mesh.vertices.size();
    add_collider(drawing.mesh, collider, time, 1.5F * looks_.extent, expressions_);
    if (collider.render_mesh) {
      dress(collider.render_mesh->drawn, looks_.collider_coatings[index], {.opacity = colour.a, .two_sided = true},
            drawing);
      continue;
    }
    for (MeshVertex& vertex : std::span(drawing.mesh.vertices).subspan(first)) vertex.colour = xyz(colour);
    // Stripes show that a round thing turns.
    const bool striped = collider.motion.turn && collider.shape == Shape::sphere;
    drawing.finish_part({collider.shape == Shape::terrain ? Finish::terrain : Finish::matte,
                         striped ? Pattern::stripes : Pattern::plain, 0.93F * xyz(colour), colour.a});
  }
  draw_flow_arrows(frame, expressions_, treatment.toward_eye, drawing);
}

void Artist::draw(const Frame& frame, const Treatment& treatment, Drawing& drawing) {
  prepare(frame);
  place_particles(frame, treatment);
  drawing.backdrop = looks_.backdrop;
  for (std::size_t body = 0; body < bodies_.size(); ++body) {
    const BodyShape& shape = frame.model().topology->bodies[body];
    if (shape.rigid) draw_rigid(frame, body, treatment, drawing);
    if (!shape.triangles.empty()) draw_surface(frame, body, treatment, drawing);
    if (looks_.sources[body].is_hair) {
      draw_hair(frame, body, treatment, drawing);
    } else if (!shape.segments.empty()) {
      draw_rope(frame, body, treatment.opacity, drawing);
    }
    draw_links(frame, body, treatment, drawing);
  }
  for (const Element& tie : ties_) {
    add_coil(drawing.mesh, particles_[tie.particles[0]].centre, particles_[tie.particles[1]].centre,
             rest_of<Spring>(tie).length, 0.002F * looks_.extent, steel);
  }
  for (const Joint& joint : frame.model().joints) {
    if (!frame.state.is_broken(joint.number)) draw_joint(frame, joint, treatment, drawing);
  }
  drawing.finish_part({});
  draw_loose(frame, drawing);
  draw_liquids(frame, treatment, drawing);
  draw_trails(frame, looks_, particles_, drawing);
  if (treatment.fixtures) draw_fixtures(frame, treatment, drawing);
}

}  // namespace wobble
