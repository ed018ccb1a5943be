// The keys of a [[joint]] and a [[tie]].
#include "scene/parameter_rows.h"

namespace wobble {
namespace {

struct TravelUnits {
  std::string_view travel, stiffness, damping;
};

void describe_springs(ParameterRows& add, std::string_view types, const TravelUnits& units) {
  const auto add_gain = [&](std::string_view key, std::string_view unit, std::string_view help) {
    add(key, Kind::number, "0", help).of(types).in(unit).within(0, 1e12).log(0.01, 1e4);
  };
  add("motor.target", Kind::formula, "", "Where the motor takes the joint: a number, or a formula in t.")
      .of(types)
      .in(units.travel)
      .among("t");
  add_gain("motor.stiffness", units.stiffness,
           "Toward the target. With neither this nor a damping, the motor does not give way.");
  add_gain("motor.damping", units.damping, "Resists any speed but the target's.");
  add_gain("spring.stiffness", units.stiffness, "Of a spring in the joint.");
  add_gain("spring.damping", units.damping, "Of a damper in the joint.");
}

}  // namespace

void describe_joint(ParameterRows& add) {
  using enum Kind;
  constexpr std::string_view rigid = "ball hinge slider fixed";
  constexpr std::string_view linear = "slider distance";
  describe_identity(add, R"("attach")", "attach ball hinge slider fixed distance planar");
  add("bodies", names, "",
      "A body, and the body or collider that it is joined to. With one name it is joined to the world. The first is "
      "soft for attach, a distance joint takes any, and the other types join rigid bodies. A planar joint holds one "
      "body of any kind to a plane.")
      .rebuilds();
  add("particles", pins, "", "Those of the first body that are attached as they lie at the start, written as pins are.")
      .of("attach")
      .rebuilds();
  add("anchor", vector, "", "Where the two are joined. The default is midway between their centres.")
      .of(rigid)
      .in("m")
      .linear(-5, 5);
  add("anchors", vectors, "",
      "Its two ends, as they lie at the start. On a soft body it takes the nearest particle. The default is the "
      "centres.")
      .of("distance")
      .in("m");
  add("length", number, "", "That it keeps, or at which its spring is at rest. The default is as placed.")
      .of("distance")
      .in("m")
      .within(0, 1e6)
      .linear(0, 3);
  add("axis", vector, "[0, 0, 1]", "The line that the first body turns about.").of("hinge").linear(-1, 1);
  add("axis", vector, "[1, 0, 0]", "The line that the first body slides along.").of("slider").linear(-1, 1);
  add("axis", vector, "[0, 0, 1]", "The normal of the planes that the body's points keep to.")
      .of("planar")
      .linear(-1, 1);
  add("axis", vector, "[0, 1, 0]", "The middle of the cone.").of("ball").linear(-1, 1);
  add("limits", two_numbers, "", "The least and the greatest angle of the first body, from where it starts.")
      .of("hinge")
      .in("°")
      .within(-350, 350)
      .linear(-175, 175);
  add("limits", two_numbers, "", "The least and the greatest travel of the first body, from where it starts.")
      .of("slider")
      .in("m")
      .linear(-2, 2);
  add("limits", two_numbers, "",
      "The least and the greatest length. With 0 for the first, it goes slack as a string does.")
      .of("distance")
      .in("m")
      .within(0, 1e6)
      .linear(0, 3);
  add("cone", number, "", "How far the axis may swing.").of("ball").in("°").within(0, 179);
  add("motor.speed", number, "",
      "Drives the first body, anticlockwise as seen from the axis's tip. With a target it is the most.")
      .of("hinge")
      .in("°/s")
      .linear(-720, 720);
  add("motor.speed", number, "",
      "Drives the first body along the axis, or lengthens the joint. With a target it is the most.")
      .of(linear)
      .in("m/s")
      .within(-1e4, 1e4)
      .linear(-3, 3);
  add("motor.torque", number, "", "The most that the motor gives. With no speed it is a brake.")
      .of("hinge")
      .in("N m")
      .within(0, 1e12)
      .log(0.01, 1000);
  add("motor.force", number, "", "The most that the motor gives. With no speed it is a brake.")
      .of(linear)
      .in("N")
      .within(0, 1e12)
      .log(0.1, 1e4);
  describe_springs(add, "hinge", {"°", "N m/rad", "N m s/rad"});
  describe_springs(add, linear, {"m", "N/m", "N s/m"});
  add("spring.rest", number, "0", "The angle at which the spring is at rest.")
      .of("hinge")
      .in("°")
      .within(-350, 350)
      .linear(-180, 180);
  add("spring.rest", number, "0", "The travel at which the spring is at rest.").of("slider").in("m").linear(-2, 2);
  add("breaking_force", number, "", "It lets go for good at this force.").in("N").within(1e-9, 1e12).log(1, 1e5);
  add("breaking_torque", number, "", "It lets go for good at this torque about the anchor.")
      .of(rigid)
      .in("N m")
      .within(1e-9, 1e12)
      .log(0.1, 1e4);
  add("collides", flag, "false", "The two still meet each other.").of(rigid);
  add("centers", vectors, "",
      "To join rigid bodies or colliders as they lie at another moment than the start: the centre of each then. "
      "Unless it attaches a soft body, the run starts with them there.")
      .of("attach ball hinge slider fixed")
      .in("m");
  add("rotations", vectors, "", "The rotation of each at that moment.").of("attach ball hinge slider fixed").in("°");
  add("others", values, "",
      "The rigid bodies that other joints hold to these, at that moment, each as { body, center, rotation }.")
      .of(rigid);
}

void describe_tie(ParameterRows& add) {
  using enum Kind;
  describe_identity(add, R"("spring")", "spring");
  add("bodies", names, "[]", "The two bodies that it joins.").rebuilds();
  add("particles", two_wholes, "[0, 0]", "The index of its particle in each.").within(0, 4e6).linear(0, 200).rebuilds();
  add("length", number, "", "At rest. The default is as placed.").in("m").within(0, 1e6).linear(0, 3).rebuilds();
  add("stiffness", number, "100", "Of the spring.").in("N/m").within(0, 1e12).log(0.1, 1e5);
  add("damping", number, "0", "Along the spring.").in("N s/m").within(0, 1e9).log(1e-3, 100);
}

}  // namespace wobble
