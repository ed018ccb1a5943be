// Rigid bodies, and the joints between them.
#include "render/artist.h"
#include "render/shapes.h"
#include "scene/meshes/collider_mesh.h"
#include "scene/meshes/render_mesh.h"

namespace wobble {
namespace {

constexpr glm::vec3 brass{0.83F, 0.68F, 0.36F};
constexpr glm::vec3 dark_steel{0.4F, 0.43F, 0.5F};

RigidPose shown_pose(const Frame& frame, const Treatment& treatment, std::size_t body) {
  const std::size_t centre = frame.model().topology->bodies[body].particles.begin;
  const Particles& now = frame.state.particles;
  if (treatment.previous == nullptr || treatment.previous->model().topology != frame.model().topology)
    return pose_of(now, centre);
  const Particles& before = treatment.previous->state.particles;
  const double lag = treatment.lag;
  return {glm::mix(exact_position(now, centre), exact_position(before, centre), lag),
          glm::mat3_cast(glm::slerp(orientation_of(now, centre), orientation_of(before, centre), lag))};
}

void add_bar(Mesh& mesh, const glm::vec3& from, const glm::vec3& to, float radius, const glm::vec3& colour) {
  add_tube(mesh, std::array<TubePoint, 2>{{{from, colour}, {to, colour}}}, radius, 10);
}

// How far a body reaches from a point along a line, so that a pin shows on both sides of it.
double reach_along(const RigidBody& body, const RigidPose& pose, const glm::dvec3& point, const glm::dvec3& way) {
  double reach = 0;
  while (reach < 2 * body.outer_radius &&
         body.convex_at(pose).surface_near(point + reach * way).distance < 1e-3 * body.outer_radius)
    reach += 0.02 * body.outer_radius;
  return reach;
}

}  // namespace

void Artist::draw_rigid(const Frame& frame, std::size_t body, const Treatment& treatment, Drawing& drawing) {
  const BodyShape& shape = frame.model().topology->bodies[body];
  const SourceLook& look = looks_.sources[body];
  const std::size_t first = drawing.mesh.vertices.size();
  add_upright_rigid(drawing.mesh, shape, frame.model().topology->rigid_bodies.size() > 40);
  const RigidPose pose = shown_pose(frame, treatment, body);
  const glm::mat3 axes = pose.axes;
  for (MeshVertex& vertex : std::span(drawing.mesh.vertices).subspan(first)) {
    vertex.position = axes * vertex.position + glm::vec3(pose.centre);
    vertex.normal = axes * vertex.normal;
    vertex.colour = xyz(particles_[shape.particles.begin].colour);
  }
  Coat coat = look.coat;
  coat.opacity = treatment.opacity;
  if (treatment.tint) coat.pattern_colour = 0.75F * *treatment.tint;
  if (!shape.render_mesh) return drawing.finish_part(coat);
  coat.pattern = Pattern::plain;
  treatment.tint ? drawing.finish_part(coat) : dress(shape.render_mesh->drawn, look.coating, coat, drawing);
}

void Artist::draw_joint(const Frame& frame, const Joint& joint, const Treatment& treatment, Drawing& drawing) {
  const Model& model = frame.model();
  const BodyShape& first = model.topology->bodies[joint.bodies[0]];
  if (joint.kind == JointKind::planar) return;
  if (joint.attached) {
    const float mark = looks_.extent * (joint.attached->particles.size() > 12 ? 0.004F : 0.008F);
    for (const AttachedParticle& held : joint.attached->particles) {
      const Ball& particle = particles_[first.particles.begin + held.particle];
      drawing.balls.push_back({particle.centre, std::max(mark, 1.4F * particle.radius), {brass, 1}});
    }
    return;
  }
  const auto side_pose = [&](std::size_t side) {
    const BodyShape& body = model.topology->bodies[joint.bodies[side]];
    return body.rigid ? shown_pose(frame, treatment, joint.bodies[side])
                      : RigidPose{particles_[body.particles.begin + joint.ends[side]].centre};
  };
  const RigidPose own = side_pose(0);
  RigidPose other = joint.bodies[1] != no_index ? side_pose(1) : RigidPose();
  if (joint.collider != no_index) {
    const Placement place = placement_at(model.colliders[joint.collider],
                                         frame.state.time - treatment.lag / model.solver.frame_rate, expressions_);
    other = {place.shift, place.rotation};
  }
  const glm::dvec3 anchor = own.to_world(joint.frames[0].centre);
  if (joint.kind == JointKind::distance) {
    const glm::dvec3 end = other.to_world(joint.frames[1].centre);
    const float thickness = 0.003F * looks_.extent;
    add_bar(drawing.mesh, anchor, end, thickness, joint.spring.acts() ? brass : dark_steel);
    for (const glm::dvec3& place : {anchor, end}) drawing.balls.push_back({place, 2 * thickness, {brass, 1}});
    return;
  }
  const glm::dvec3 axis = other.axes * joint.frames[1].axes[1];
  const auto radius =
      static_cast<float>(std::clamp(0.15 * first.rigid->inner_radius, 0.004 * looks_.extent, 0.012 * looks_.extent));
  // An arm leads to an anchor that lies outside its body.
  for (std::size_t side = 0; side < 2; ++side) {
    if (joint.bodies[side] == no_index || (side == 1 && joint.kind == JointKind::slider)) continue;
    const RigidPose& pose = side == 0 ? own : other;
    if (model.topology->bodies[joint.bodies[side]].rigid->convex_at(pose).surface_near(anchor).distance > radius)
      add_bar(drawing.mesh, anchor, pose.centre, 0.6F * radius, dark_steel);
  }
  if (joint.kind == JointKind::hinge) {
    const auto end = [&](double sign) {
      return anchor + sign * (reach_along(*first.rigid, own, anchor, sign * axis) + 2 * radius) * axis;
    };
    add_bar(drawing.mesh, end(-1), end(1), radius, brass);
  } else if (joint.kind == JointKind::slider) {
    const glm::dvec3 origin = other.to_world(joint.frames[1].centre);
    const double travel = glm::dot(anchor - origin, axis);
    const auto [low, high] = joint.limits.value_or(std::array{std::min(travel, 0.0), std::max(travel, 0.0)});
    const double overhang = glm::dot(first.rigid->convex_at(own).support(axis) - own.centre, axis) +
                            first.rigid->convex.radius + 0.3 * first.rigid->outer_radius;
    add_bar(drawing.mesh, origin + (low - overhang) * axis, origin + (high + overhang) * axis, radius, brass);
  } else {
    drawing.balls.push_back({anchor, 2 * radius, {joint.kind == JointKind::ball ? brass : dark_steel, 1}});
  }
}

}  // namespace wobble
