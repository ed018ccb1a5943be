#include "scene/build_joints.h"

#include <fmt/format.h>

#include <numbers>

#include "scene/build_attachment.h"
#include "scene/build_surroundings.h"
#include "scene/words.h"

namespace wobble {
namespace {

// A body or a collider. Format 1 looked only among the colliders for the second, so those come first.
TableId joined_table(const Scene& scene, const Table& joint, std::size_t end) {
  const std::string& name = joint.items("bodies")[end].text();
  std::vector<std::string_view> known;
  for (const Section section : {Section::collider, Section::body}) {
    if (end == 0 && section == Section::collider) continue;
    const std::optional<TableId> found = scene.find(section, name);
    if (found && scene[*found].type() == "liquid")
      joint.fail("bodies", fmt::format("\"{}\" is a liquid, which cannot be joined", abridged(name)));
    if (found) return *found;
    for (const Table& table : scene.all(section)) known.push_back(table.name());
  }
  joint.fail("bodies", fmt::format("no body{} is named \"{}\"{}", end == 0 ? "" : " or collider", abridged(name),
                                   suggestion(name, known)));
}

std::optional<TableId> second_of(const Scene& scene, const Table& joint) {
  return joint.items("bodies").size() == 2 ? std::optional(joined_table(scene, joint, 1)) : std::nullopt;
}

bool joins_two_bodies(const Scene& scene, const Table& joint) {
  const std::optional<TableId> second = second_of(scene, joint);
  return second && second->section == Section::body;
}

const Topology& whole_topology(const Model& model) {
  return model.topology->whole ? *model.topology->whole : *model.topology;
}

RigidPose pose_of(const Collider& collider) {
  ExpressionCache expressions;
  const Placement place = placement_at(collider, 0, expressions);
  return {place.shift, place.rotation};
}

// Where a side is at the moment that the joint's keys speak of.
RigidPose joining_pose(const Table& table, std::size_t end, RigidPose pose) {
  if (end < table.items("centers").size()) pose.centre = table.items("centers")[end].vector();
  if (end < table.items("rotations").size()) pose.axes = rotation_from_degrees(table.items("rotations")[end].vector());
  return pose;
}

void add_drive(const Table& table, Joint& joint) {
  const double unit = joint.unit();
  if (const std::span limits = table.items("limits"); !limits.empty()) {
    if (limits[0].number() > limits[1].number()) table.fail("limits", "give the lower one first");
    if (joint.kind == JointKind::hinge && limits[1].number() - limits[0].number() > 350)
      table.fail("limits", "they can be at most 350° apart");
    joint.limits = {unit * limits[0].number(), unit * limits[1].number()};
  }
  if (const auto cone = table.optional_number("cone")) joint.limits = {-std::numbers::pi, unit * *cone};
  const auto number = [&](std::string_view key) { return table.optional_number(key).value_or(0); };
  joint.spring = {number("spring.stiffness"), number("spring.damping"),
                  joint.spring.rest + unit * number("spring.rest")};
  joint.servo = {number("motor.stiffness"), number("motor.damping")};
  if (table.gives("motor.target")) {
    joint.motor_target = {lower_case(table.text("motor.target")), "0", "0"};
  } else if (joint.servo.acts()) {
    table.fail(joint.servo.stiffness > 0 ? "motor.stiffness" : "motor.damping",
               "it acts toward a target, so give motor.target too");
  }
  const std::string_view strength = joint.turns() ? "motor.torque" : "motor.force";
  if (table.gives("motor.speed") || table.gives(strength) || joint.motor_target) {
    joint.motor_speed = unit * table.optional_number("motor.speed").value_or(joint.motor_target ? 1e12 : 0);
    joint.motor_force = table.optional_number(strength).value_or(1e12);
  }
}

void place_ends(const Table& table, const Topology& whole, const std::array<RigidPose, 2>& poses, Joint& joint) {
  const std::span anchors = table.items("anchors");
  const auto is_soft = [&](std::size_t end) {
    return joint.bodies[end] != no_index && !whole.bodies[joint.bodies[end]].rigid;
  };
  if (anchors.size() != 2 && (!anchors.empty() || table.items("bodies").size() < 2 || is_soft(0) || is_soft(1)))
    table.fail("anchors", "give the places of its two ends");
  std::array<glm::dvec3, 2> places{};
  for (std::size_t end = 0; end < 2; ++end) {
    places[end] = anchors.empty() ? poses[end].centre : anchors[end].vector();
    if (!is_soft(end)) {
      joint.frames[end].centre = poses[end].to_local(places[end]);
      continue;
    }
    const Range rows = whole.bodies[joint.bodies[end]].particles;
    const std::span positions = std::span(whole.start.position).subspan(rows.begin, rows.size());
    const auto nearest = std::ranges::min_element(
        positions, {}, [&](const glm::vec4& own) { return glm::distance(glm::dvec3(own), places[end]); });
    joint.ends[end] = static_cast<Index>(nearest - positions.begin());
    places[end] = *nearest;
  }
  joint.collides = true;
  joint.spring.rest = table.optional_number("length").value_or(glm::distance(places[0], places[1]));
  add_drive(table, joint);
  if (joint.spring.rest < 1e-6 && !joint.spring.acts() && !joint.limits && !joint.motor_speed)
    table.fail(table.gives("length") ? "length" : "anchors",
               "it has no length; to hold two points together, take a ball joint");
}

Joint build_joint(const Scene& scene, const Model& model, Index number) {
  const Table& table = scene.all(Section::joint)[number];
  const Topology& whole = whole_topology(model);
  Joint joint{.kind = static_cast<JointKind>(table.choice("type")),
              .number = number,
              .bodies = {static_cast<Index>(joined_table(scene, table, 0).index), no_index},
              .breaking_force = table.optional_number("breaking_force"),
              .breaking_torque = table.optional_number("breaking_torque"),
              .collides = table.is_on("collides")};
  if (const std::optional<TableId> second = second_of(scene, table))
    (second->section == Section::body ? joint.bodies[1] : joint.collider) = static_cast<Index>(second->index);
  std::array<RigidPose, 2> poses;
  for (std::size_t end = 0; end < 2; ++end) {
    if (joint.bodies[end] != no_index && whole.bodies[joint.bodies[end]].rigid)
      poses[end] = pose_of(whole.start, whole.bodies[joint.bodies[end]].particles.begin);
    if (end == 1 && joint.collider != no_index) poses[end] = pose_of(model.colliders[joint.collider]);
    if (end == 0 || table.items("bodies").size() == 2) poses[end] = joining_pose(table, end, poses[end]);
  }
  if (joint.kind == JointKind::attach) {
    joint.attached = std::make_shared<const Attached>(build_attachment(table, number, whole, joint.bodies, poses[1]));
    return joint;
  }
  if (joint.kind == JointKind::distance) {
    place_ends(table, whole, poses, joint);
    return joint;
  }
  const glm::dvec3 between = joint.bodies[1] == no_index ? poses[0].centre : (poses[0].centre + poses[1].centre) / 2.0;
  const RigidPose frame{table.gives("anchor") ? table.vector("anchor") : between,
                        table.find("axis") != nullptr ? rotation_toward(unit_vector(table, "axis")) : glm::dmat3(1)};
  joint.frames = {frame.within(poses[0]), frame.within(poses[1])};
  add_drive(table, joint);
  return joint;
}

// Or else the joint would start open. A collider that moves has the bodies with it as it was then.
void start_as_joined(const Scene& scene, const Table& table, const Joint& joint, Model& model) {
  const auto start_at = [&](std::size_t body, RigidPose pose) {
    if (joint.collider != no_index) {
      const RigidPose now = pose_of(model.colliders[joint.collider]);
      pose = pose.within(joining_pose(table, 1, now));
      pose = {now.to_world(pose.centre), now.axes * pose.axes};
    }
    model.bodies[body].joined_at = pose;
  };
  const Topology& whole = whole_topology(model);
  for (std::size_t end = 0; end < 2; ++end) {
    if (const Index body = joint.bodies[end]; body != no_index)
      start_at(body, joining_pose(table, end, pose_of(whole.start, whole.bodies[body].particles.begin)));
  }
  for (const Value& other : table.items("others")) {
    const auto vector = [&](std::string_view key) {
      const Value* value = other.find(key);
      if (value == nullptr || !value->is_list() || value->items().size() != 3 ||
          !std::ranges::all_of(value->items(),
                               [](const Value& x) { return x.is_number() && std::abs(x.number()) <= 1e6; }))
        table.fail("others", fmt::format("each needs a {} of three numbers", key));
      return value->vector();
    };
    const Value* name = other.find("body");
    const std::optional<TableId> id =
        name != nullptr && name->is_text() ? scene.find(Section::body, name->text()) : std::nullopt;
    if (!id || scene[*id].type() != "rigid") table.fail("others", "each needs a body, which names a rigid one");
    start_at(id->index, {vector("center"), rotation_from_degrees(vector("rotation"))});
  }
}

}  // namespace

void check_joints(const Scene& scene) {
  for (const Table& joint : scene.all(Section::joint)) {
    const std::size_t ends = joint.items("bodies").size();
    if (ends != 1 && ends != 2)
      joint.fail("bodies", "name a body, and then another or a collider unless it is joined to the world");
    if (ends == 2 && joined_table(scene, joint, 0) == joined_table(scene, joint, 1))
      joint.fail("bodies", "it joins a body to itself");
    if (joint.type() == "planar" && ends != 1) joint.fail("bodies", "a planar joint holds one body; give each its own");
    for (std::size_t end = 0; end < ends; ++end) {
      const Table& side = scene[joined_table(scene, joint, end)];
      const bool rigid = side.type() == "rigid";
      if (joint.type() == "attach" && end == 0 && rigid)
        joint.fail("bodies",
                   fmt::format("\"{}\" is rigid; name the soft body first, or take a fixed joint", side.name()));
      if (joint.type() != "attach" && joint.type() != "distance" && joint.type() != "planar" &&
          side.section() == Section::body && !rigid)
        joint.fail("bodies",
                   fmt::format("\"{}\" is not rigid; a soft body is held by the type \"attach\"", side.name()));
    }
    if (joint.type() == "attach" && joint.gives("breaking_force") && !joins_two_bodies(scene, joint))
      joint.fail("breaking_force",
                 "particles that are attached to a collider or to the world are pins, which never break");
  }
}

Joints joints_of(const Scene& scene, const Table& body) {
  Joints joints;
  const std::span all = scene.all(Section::joint);
  for (Index number = 0; number < all.size(); ++number) {
    const std::span names = all[number].items("bodies");
    if (all[number].type() == "attach" && names[0].text() == body.name())
      joints.push_back({names.size() == 2 ? number : no_index, &all[number], joins_two_bodies(scene, all[number])});
  }
  return joints;
}

void add_joints(const Scene& scene, Model& model) {
  const Topology& whole = whole_topology(model);
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    for (const Pin& pin : whole.bodies[body].pins) {
      if (pin.joint == no_index) continue;
      const Table& table = scene.all(Section::joint)[pin.joint];
      const std::size_t collider = joined_table(scene, table, 1).index;
      const RigidPose pose = joining_pose(table, 1, pose_of(model.colliders[collider]));
      model.bodies[body].attachments.emplace_back(collider, model.colliders[collider], pose.to_local(pin.place));
    }
  }
  const std::span tables = scene.all(Section::joint);
  for (Index number = 0; number < tables.size(); ++number) {
    const Table& table = tables[number];
    if (table.type() == "attach" && !joins_two_bodies(scene, table)) continue;
    model.joints.push_back(build_joint(scene, model, number));
    if (table.type() != "attach" && (table.gives("centers") || table.gives("rotations")))
      start_as_joined(scene, table, model.joints.back(), model);
  }
}

}  // namespace wobble
