#include "sim/collision/detection/rigid_soft_contacts.h"

#include "sim/collision/narrowphase/seam.h"

namespace wobble {
namespace {

bool meets_rigid(const SourceTraits& source) { return source.collides && !source.tracer; }

bool in_liquid(const Substep& s, Index i) { return s.liquid != nullptr && s.liquid->marks()[i] > 0; }

float radius_of(const Substep& s, Index i) {
  return (in_liquid(s, i) ? tuning::liquid_core : 1) * s.particles.radius[i];
}

}  // namespace

void RigidSoftContacts::list_features(const Topology& topology) {
  cones_ = NormalCones(topology);
  features_.assign(topology.bodies.size(), {});
  soft_ranges_.clear();
  for (std::size_t body = 0; body < features_.size(); ++body) {
    const BodyShape& shape = topology.bodies[body];
    if (shape.rigid) continue;
    soft_ranges_.push_back(shape.particles);
    std::vector<Feature>& own = features_[body];
    const auto add_edge = [&](Index a, Index b) {
      own.push_back({std::min(a, b), std::max(a, b), std::max(a, b)});
      own.insert(own.end(), {{a, a, a}, {b, b, b}});
    };
    for (const auto& [a, b] : shape.segments) add_edge(a, b);
    for (const Triangle& t : shape.triangles) {
      own.push_back(t);
      for (std::size_t k = 0; k < 3; ++k) add_edge(t[k], t[(k + 1) % 3]);
    }
    for (auto i = static_cast<Index>(shape.particles.begin); !shape.is_solid() && i < shape.particles.end; ++i)
      own.push_back({i, i, i});
    std::ranges::sort(own);
    own.erase(std::ranges::unique(own).begin(), own.end());
  }
}

float RigidSoftContacts::longest_motion(const Substep& s) const {
  float squared = 0;
  const auto include = [&](Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i)
      squared = std::max(squared, glm::dot(s.displacement[i], s.displacement[i]));
  };
  std::ranges::for_each(soft_ranges_, include);
  include({topology_->start.count, s.particles.count});
  float rigid = 0;
  for (const RigidState& own : rigids_) {
    rigid = std::max(rigid, glm::length(s.displacement[own.centre]) +
                                static_cast<float>(own.body->lever()) * glm::length(s.displacement[own.rotation()]));
  }
  return std::sqrt(squared) + rigid;
}

void RigidSoftContacts::add_candidates(const Particles& particles, const Feature& corners) {
  Box box;
  float radius = 0;
  for (const Index corner : corners) box.include(four(particles.position[corner]));
  tree_.for_each_overlap(box.grown(2 * particles.radius[corners[0]]), [&](Index leaf) {
    const Index rigid = order_[leaf];
    const auto is_attached = [&](Index corner) {
      return std::ranges::binary_search(attached_, std::array{rigid, corner});
    };
    if (std::ranges::any_of(corners, is_attached)) return;
    for (const Index corner : corners)
      radius = std::max(radius, glm::distance(xyz(particles.position[corner]), xyz(particles.position[corners[0]])));
    const RigidState& own = rigids_[rigid];
    const double reach =
        radius + 2 * particles.radius[corners[0]] + room_ + tolerance::rigid_margin * own.body->inner_radius;
    if (own.body->surface_near(own.pose, xyz(particles.position[corners[0]]), reach).distance < reach)
      candidates_.push_back({rigid, corners, radius + room_});
  });
}

void RigidSoftContacts::list_candidates(const Substep& s, const JointContacts& joints, float ahead) {
  const Model& model = s.model;
  double least = std::numeric_limits<double>::infinity();
  for (const RigidState& rigid : rigids_) least = std::min(least, rigid.body->inner_radius);
  room_ = std::max(4 * ahead, static_cast<float>(tolerance::rigid_margin * least));
  boxes_.clear();
  order_.clear();
  for (const RigidState& rigid : rigids_) {
    const glm::dvec3 extent =
        rigid.body->convex_at(rigid.pose).extent() + (room_ + tolerance::rigid_margin * rigid.body->inner_radius);
    if (model.sources[s.particles.source[rigid.centre]].collides &&
        std::isfinite(glm::length(rigid.pose.centre + extent)))
      order_.push_back(static_cast<Index>(boxes_.size()));
    boxes_.push_back({four(entry(rigid.pose.centre - extent)), four(entry(rigid.pose.centre + extent))});
  }
  tree_.rebuild(
      std::span(order_), 1, [&](Index k) { return boxes_[k]; }, [&](Index k, int axis) { return boxes_[k].low[axis]; });

  attached_.clear();
  for (std::size_t index = 0; index < model.joints.size(); ++index) {
    const Joint& joint = model.joints[index];
    if (!joint.attached || !joints.holds(index) || !topology_->bodies[joint.bodies[1]].rigid) continue;
    const auto rigid = static_cast<Index>(&s.rigids.of_body(joint.bodies[1]) - rigids_.data());
    for (const AttachedParticle& held : joint.attached->particles)
      attached_.push_back(
          {rigid, static_cast<Index>(topology_->bodies[joint.bodies[0]].particles.begin) + held.particle});
  }
  std::ranges::sort(attached_);

  candidates_.clear();
  for (std::size_t body = 0; body < features_.size() && !order_.empty(); ++body) {
    if (!meets_rigid(model.sources[body])) continue;
    for (const Feature& feature : features_[body]) add_candidates(s.particles, feature);
  }
  listed_ = topology_->start.count;
}

void RigidSoftContacts::add(const Substep& s, const Candidate& candidate, const FeatureTouch& touch, Index tag,
                            ContactSet& set) {
  const RigidState& rigid = rigids_[candidate.rigid];
  const Particles& particles = s.particles;
  const auto [a, b, c] = candidate.corners;
  const float radius = std::min(radius_of(s, a), radius_of(s, c));
  const SourceTraits& own = s.model.sources[particles.source[rigid.centre]];
  const SourceTraits& other = s.model.sources[particles.source[a]];
  const glm::vec3 shares =
      s.h * s.h * touch.weights * glm::vec3(particles.position[a].w, particles.position[b].w, particles.position[c].w);
  const float soft = shares.x + shares.y + shares.z;
  if (soft == 0 && rigid.inverse_mass == 0) return;
  Contact contact{
      .points = {0, a, b, c}, .weights = {0, -touch.weights}, .shares = {0, -shares}, .normal = -touch.normal};
  contact.set_rigid(0, rigid, s.h);
  // Friction acts on the body's surface. A rope bends round the body, so it is the middle that keeps pace with it.
  glm::vec3& arm = contact.turnings[0].arm = touch.place - rigid.pose.centre;
  if (a >= topology_->start.count || topology_->bodies[particles.source[a]].kind != BodyKind::rope ||
      topology_->bodies[particles.source[a]].is_weight(particles, a))
    arm += std::min(radius, std::max(static_cast<float>(touch.distance), 0.0F)) * contact.normal;
  if (const glm::vec4 grain = grain_traits(s.model, particles, a, s.h); grain.z > 0) {
    contact.set_grain(1, a, grain);
    contact.rolling_length = (own.rolling_friction + grain.y) / 2 * grain.z;
    contact.rolling_stiffness = 1 / (grain.x + s.h * s.h * static_cast<float>(rigid.body->easiest_turn));
  }
  const auto overlap = static_cast<float>(radius - touch.distance);
  contact.goal = std::min(overlap, 0.0F);
  contact.overlap = overlap;
  if (in_liquid(s, a) && glm::dot(contact.motion(s.displacement), contact.normal) - overlap > 0.2F * radius) return;
  if (b == c) {
    // As between surfaces, an inner edge or vertex must not be a bump.
    const float excess = cones_.excess(a, b, contact.normal, particles.position);
    if (excess > tuning::edge_excess && overlap < radius) return;
    const glm::vec3 motion = contact.motion(s.displacement);
    contact.goal -= excess * glm::length(motion - glm::dot(motion, contact.normal) * contact.normal);
  }
  const float size =
      static_cast<float>(std::clamp<double>(radius, 0.02 * rigid.body->inner_radius, rigid.body->inner_radius));
  const float excess = overlap > tolerance::slop * size ? overlap - tolerance::slop * size / 2 : 0;
  const bool is_ball =
      !in_liquid(s, a) && (a >= topology_->start.count || topology_->bodies[particles.source[a]].is_loose());
  if (is_ball) depth_ = std::max(depth_, excess / static_cast<float>(rigid.body->inner_radius));
  contact.correction = is_ball && excess < tolerance::step_overlap * size
                           ? excess
                           : std::min(excess, s.h * std::sqrt(2 * correction_deceleration(s.model) * excess));
  const glm::vec2 material = contact_between(own, other);
  contact.friction = material.x;
  contact.restitution = material.y;
  contact.residual_weight = residual_weight_of(size, contact.shares.x, soft);
  contact.find_stiffnesses();

  contact.name = {rigid.centre, a, b, first_collider_point + tag};
  const ContactForce& known = cache_->find(contact.kind, contact.name);
  std::tie(contact.force.whole, contact.torque.whole) = std::pair(known.force, known.torque);
  set.rigid.points.push_back(contact);
  const float ratio = known.force != glm::vec3(0) ? mass_ratio_of(contact.shares.x, soft) : 1;
  set.summary.include(
      {true, contact.restitution > 0, excess > 0, ratio, depth_, is_ball && soft < contact.shares.x ? ratio : 1});
}

void RigidSoftContacts::add_balls(const Substep& s, ContactSet& set) {
  for (const auto& [candidate, touch, tag] : balls_) {
    const auto hides = [&, &touch = touch, radius = radius_of(s, candidate->corners[0])](const BallTouch& other) {
      return is_at_seam(touch.normal, other.touch.normal, touch.foot - other.touch.foot, radius);
    };
    if (std::ranges::none_of(balls_, hides)) add(s, *candidate, touch, tag, set);
  }
  balls_.clear();
}

void RigidSoftContacts::search(const Substep& s, const Candidate& candidate, ContactSet& set) {
  const RigidState& rigid = rigids_[candidate.rigid];
  const auto [a, b, c] = candidate.corners;
  const auto at = [&](Index i) { return exact_position(s.particles, i); };
  const auto path_of = [&](Index i) { return xyz(s.displacement[i] - s.displacement[rigid.centre]); };
  const double radius = radius_of(s, a);
  const double ahead = std::max(glm::length(path_of(a)), glm::length(path_of(c))) +
                       rigid.body->lever() * glm::length(s.displacement[rigid.rotation()]);
  const double horizon = (1 + tuning::contact_margin) * radius + 0.002 * rigid.body->inner_radius + ahead;
  const auto sight_of = [&](Index i) -> const SurfacePoint& {
    Sight& sight = sights_[i];
    if (sight.rigid != candidate.rigid || sight.substep != substep_) {
      const double far = rigid.body->is_convex() ? horizon : horizon + rigid.body->outer_radius;
      sight = {candidate.rigid, substep_, rigid.body->surface_near(rigid.pose, at(i), far)};
    }
    return sight.surface;
  };
  if (!(sight_of(a).distance < horizon + (a == b ? 0 : candidate.radius))) return;
  if (a == b) {
    // It may lie in a corner between two parts, or between the faces of one.
    Index tag = 0;
    rigid.body->for_each_part(rigid.pose, [&](const RigidBody& part, const RigidPose& pose) {
      const SurfacePoint start = &part == rigid.body ? sight_of(a) : part.surface_near(pose, at(a), horizon);
      const auto touch = start.distance < horizon ? touch_of_ball(part, pose, at(a), start, radius, path_of(a), horizon)
                                                  : std::nullopt;
      touches_.clear();
      if (touch) touches_.push_back(*touch);
      if (touch && part.facets && start.distance > 0)
        add_corner_touches(part.facets->mesh(), pose, at(a), horizon, touches_);
      for (Index k = 0; k < touches_.size(); ++k) balls_.push_back({&candidate, touches_[k], tag + k});
      tag += most_ball_touches;
    });
  } else if (b == c) {
    Index tag = 1;
    rigid.body->for_each_part(rigid.pose, [&](const RigidBody& part, const RigidPose& pose) {
      const auto seen = [&](Index i) {
        return &part == rigid.body ? sight_of(i) : part.surface_near(pose, at(i), horizon + part.outer_radius);
      };
      if (const auto touch = touch_of_edge(part, pose, {at(a), at(b)}, {seen(a), seen(b)}, horizon))
        add(s, candidate, *touch, tag, set);
      tag += Index{1} << 20U;  // Beyond the tags of triangles.
    });
  } else {
    Index tag = 2;
    rigid.body->for_each_part(rigid.pose, [&](const RigidBody& part, const RigidPose& pose) {
      touches_.clear();
      add_touches_of_triangle(part, pose, {at(a), at(b), at(c)}, topology_->bodies[s.particles.source[a]].is_solid(),
                              horizon, touches_);
      for (const FeatureTouch& touch : touches_) add(s, candidate, touch, tag + touch.tip, set);
      tag += static_cast<Index>(std::max(part.tips.size(), Face().corners.size()));
    });
  }
}

void RigidSoftContacts::find(const Substep& s, const JointContacts& joints, const ContactCache& cache,
                             ContactSet& set) {
  cache_ = &cache;
  rigids_ = s.rigids.all();
  set.rigid.points.clear();
  depth_ = 0;
  if (rigids_.empty() || rigids_.size() == s.model.sources.size()) {
    rigids_ = {};
    return;
  }
  if (topology_ != s.model.topology) list_features(*(topology_ = s.model.topology));
  const float ahead = longest_motion(s);
  if (!std::isfinite(ahead)) return;
  if (!(ahead < room_)) list_candidates(s, joints, ahead);
  for (auto i = static_cast<Index>(std::exchange(listed_, s.particles.count)); i < s.particles.count && !order_.empty();
       ++i) {
    if (meets_rigid(s.model.sources[s.particles.source[i]])) add_candidates(s.particles, {i, i, i});
  }
  sights_.resize(s.particles.count);
  ++substep_;
  for (const Candidate& candidate : candidates_) {
    if (!balls_.empty() && balls_[0].candidate->corners != candidate.corners) add_balls(s, set);
    search(s, candidate, set);
  }
  add_balls(s, set);
}

void RigidSoftContacts::finish_solve(const Substep& s) {
  if (!rigids_.empty()) room_ -= longest_motion(s);
}

}  // namespace wobble
