#include "app/measuring/probe_targets.h"

#include "lab/pinning.h"
#include "scene/edits.h"

namespace wobble {
namespace {

// On the screen.
float gap_to_segment(const Gesture& g, const glm::vec3& from, const glm::vec3& to) {
  const std::optional<glm::vec2> a = g.view.to_screen(from);
  const std::optional<glm::vec2> b = g.view.to_screen(to);
  if (!a || !b) return std::numeric_limits<float>::infinity();
  const float share = glm::dot(g.pointer - *a, *b - *a) / std::max(glm::dot(*b - *a, *b - *a), 1e-6F);
  return glm::distance(g.pointer, glm::mix(*a, *b, std::clamp(share, 0.0F, 1.0F)));
}

glm::vec3 joint_end(const Frame& frame, const Joint& joint, std::size_t side) {
  RigidPose pose;
  if (joint.bodies[side] != no_index) {
    const BodyShape& body = frame.model().topology->bodies[joint.bodies[side]];
    if (!body.rigid)
      return xyz(
          frame.state.particles.position[body.particles.begin +
                                         (joint.attached ? joint.attached->particles[0].particle : joint.ends[side])]);
    pose = pose_of(frame.state.particles, body.particles.begin);
  } else if (joint.collider != no_index) {
    ExpressionCache expressions;
    const Placement place = placement_at(frame.model().colliders[joint.collider], frame.state.time, expressions);
    pose = {place.shift, place.rotation};
  }
  return pose.to_world(joint.frames[side].centre);
}

// The tie or the joint that is nearest to the pointer, if that is within `gap`, which it then lowers.
std::optional<std::string> connection_under(const Gesture& g, bool only_lengths, float& gap) {
  std::optional<std::string> name;
  const auto offer = [&](TableId id, const glm::vec3& from, const glm::vec3& to) {
    const float own = gap_to_segment(g, from, to);
    if (own < gap) std::tie(gap, name) = std::pair(own, g.frame.scene()[id].name());
  };
  for (const ElementSet& tie : ties_of(*g.frame.model().topology))
    offer({Section::tie, tie.tie}, g.position(tie.element(0, 0).particles[0]),
          g.position(tie.element(0, 0).particles[1]));
  for (const Joint& joint : g.frame.model().joints) {
    const bool has_length = joint.kind == JointKind::distance;
    if (has_length || (!only_lengths && joint.kind != JointKind::planar))
      offer({Section::joint, joint.number}, joint_end(g.frame, joint, 0),
            joint_end(g.frame, joint, has_length ? 1 : 0));
  }
  return name;
}

}  // namespace

ProbeEnd end_under(const Gesture& g, const glm::vec3& beside) {
  if (!g.under.particle) return {.place = g.view.point_beside(g.pointer, beside)};
  const Index row = *g.under.particle;
  const Source source = g.frame.state.particles.source[row];
  ProbeEnd end{.body = g.frame.model().sources[source].name, .place = g.position(row)};
  if (!g.is_rigid(row)) {
    if (row < g.frame.state.first_emitted()) end.particle = scene_index(g.frame, row);
    return end;
  }
  // Near its middle, the centre of mass is meant.
  const auto core = static_cast<float>(0.7 * g.frame.model().topology->bodies[source].rigid->inner_radius);
  if (gap_to_segment(g, end.place, end.place) > std::max(core / g.view.scale_at(end.place), ui::reach(9)))
    std::tie(end.offset, end.place) = std::pair(g.join_point().place, g.under.point);
  return end;
}

void aim_at(const ProbeEnd& end, Table& probe, bool as_other) {
  if (!end.body) return probe.set(as_other ? "from" : "to", rounded(end.place));
  const std::string prefix = as_other ? "other_" : "";
  probe.set(as_other ? "other" : "target", *end.body);
  if (end.particle) probe.set(prefix + "particles", Value::list({static_cast<double>(*end.particle)}));
  if (end.offset != glm::dvec3(0)) probe.set(prefix + "offset", rounded(end.offset));
}

bool aim_at_bearer(const Gesture& g, Table& probe) {
  const Scene& scene = g.frame.scene();
  float gap = ui::reach(9);
  if (const std::optional<std::string> name = connection_under(g, false, gap)) {
    probe.set("target", *name);
  } else if (g.under.particle && *g.under.particle < g.frame.state.first_emitted()) {
    ProbeEnd end = end_under(g, g.under.point);
    aim_at({end.body, g.is_pinned(*g.under.particle) ? end.particle : std::nullopt}, probe);
  } else if (g.under.collider) {
    probe.set("target", scene[{Section::collider, *g.under.collider}].name());
  } else {
    // The ground is drawn apart from its collider.
    const std::span colliders = scene.all(Section::collider);
    const auto ground = std::ranges::find_if(
        colliders, [&](const Table& table) { return table.type() == "plane" && table.vector("normal").y > 0; });
    if (ground == colliders.end() || g.view.ray(g.pointer).direction.y >= 0) return false;
    probe.set("target", ground->name());
  }
  return true;
}

bool aim_at_link(const Gesture& g, Table& probe) {
  float gap = ui::reach(12);
  if (const std::optional<std::string> name = connection_under(g, true, gap)) probe.set("target", *name);
  for (const ElementSet& set : g.frame.model().topology->sets) {
    if (!set.measures_strain() || set.slot == MaterialSlot::strain_edge) continue;
    for (const Element& link : set.elements()) {
      const float own = gap_to_segment(g, g.position(link.particles[0]), g.position(link.particles[1]));
      if (own >= gap) continue;
      gap = own;
      probe.set("target", g.frame.model().sources[set.body].name);
      probe.set("particles", Value::list({static_cast<double>(scene_index(g.frame, link.particles[0])),
                                          static_cast<double>(scene_index(g.frame, link.particles[1]))}));
    }
  }
  return probe.gives("target");
}

}  // namespace wobble
