// The keys of a [[probe]], and of a plot of probes.
#include "scene/parameter_rows.h"

namespace wobble {

void describe_probe(ParameterRows& add) {
  using enum Kind;
  constexpr std::string_view pointed = "position velocity acceleration distance angle gate";
  constexpr std::string_view moving = "position velocity acceleration";
  describe_identity(
      add, R"("position")",
      "position velocity acceleration distance angle spin force torque tension pressure level energy gate free_body");
  add("target", text, "", "A body or an emitter.").of("position velocity acceleration spin gate");
  add("target", text, "", "The body where it ends.").of("distance angle");
  add("target", text, "",
      "A collider, for what is exerted on it. A body, for what it exerts on its pins. A joint or a tie, for what it "
      "exerts on its first body.")
      .of("force torque");
  add("target", text, "", "A body, a tie or a distance joint.").of("tension");
  add("target", text, "", "A body or an emitter. The default is the whole scene.").of("energy");
  add("target", text, "", "The body whose forces are drawn as arrows. It reads their sum.").of("free_body");
  add("particles", pins, "", "Those of the target, written as pins are. The default is all.")
      .of("position velocity acceleration distance angle spin force torque gate");
  add("particles", pins, "", "The two ends of a body's spring or segment, as [i, j].").of("tension");
  add("offset", vector, "[0, 0, 0]", "From a rigid target's centre of mass, along its own axes.")
      .of(pointed)
      .in("m")
      .linear(-1, 1);
  add("other", text, "", "The body where it begins. An angle has its vertex there.").of("distance angle");
  add("other_particles", pins, "", "Those of the other body. The default is all.").of("distance angle");
  add("other_offset", vector, "[0, 0, 0]", "The same as the offset, for the other body.")
      .of("distance angle")
      .in("m")
      .linear(-1, 1);
  add("from", vector, "[0, 0, 0]",
      "Where it begins, if there is no other body. With neither given, the angle of a rigid target is its own turn.")
      .of("distance angle")
      .in("m")
      .linear(-5, 5);
  add("to", vector, "[1, 0, 0]", "Where it ends, if there is no target.").of("distance angle").in("m").linear(-5, 5);
  add("axis", vector, "[0, 0, 1]",
      "It counts anticlockwise as seen from the tip of this, and goes on past a whole turn.")
      .of("angle")
      .linear(-1, 1);
  add("zero", vector, "[0, -1, 0]", "The direction that it counts from.").of("angle").linear(-1, 1);
  add("position", vector, "[0, 0, 0]",
      "Where it reads. A level is the height of the surface on the vertical through it.")
      .of("pressure level gate")
      .in("m")
      .linear(-5, 5);
  add("position", vector, "",
      "The point that it is taken about. The default is the collider's centre, the joint's anchor, or the middle of "
      "the pins.")
      .of("torque")
      .in("m")
      .linear(-5, 5);
  add("normal", vector, "[1, 0, 0]", "Of the plane that the target's point passes through.").of("gate").linear(-1, 1);
  add("radius", number, "", "Passes farther out than this do not count.")
      .of("gate")
      .in("m")
      .within(1e-6, 1e6)
      .log(0.01, 5);
  add("trail", number, "0", "The length of the path that the window draws behind its point.")
      .of(moving)
      .in("s")
      .within(0, 60)
      .linear(0, 10);
  add("strobe", number, "", "Marks the path at this interval.").of(moving).in("s").within(1e-3, 60).log(0.02, 2);
  add("optional", flag, "false",
      "If what it names is gone, it says so and reads nothing. Otherwise that is an error. Deleting its target sets "
      "this.");
}

void describe_probe_plot(ParameterRows& add) {
  add("curves", Kind::names, "[]", "The readings that a plot of probes shows, such as \"bob.x\".");
  add("against", Kind::text, "", "The reading that they are plotted against. The default is time.");
  add("formula", Kind::formula, "", "Laid over that plot. Its x is the value along the horizontal axis.").among("x t");
}

}  // namespace wobble
