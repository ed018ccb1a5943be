// The keys of an [[emitter]], a [[collider]] and a [[force]].
#include "scene/parameter_rows.h"

namespace wobble {
namespace {

using enum Kind;

void describe_emitter_look(ParameterRows& add) {
  add("style", choice, R"("solid")", "Solid balls, soft smoke, glowing sparks, or clumps of sand.")
      .of("spray")
      .among("solid smoke spark sand");
  add("color", colour, "", "At birth. The default comes from the palette.");
  add("end_color", colour, "", "At death. The default is the same.").of("spray");
  add("color_spread", number, "0", "How far the hues differ: by particle, or by burst if it has a parent.")
      .of("spray")
      .within(0, 1);
  add("opacity", number, "1", "Of smoke and sparks, at birth.").of("spray").within(0, 1);
  add("end_opacity", number, "0", "Of smoke and sparks, at death.").of("spray").within(0, 1);
  add("end_size", number, "1", "The drawn size at death, as a share of the radius.")
      .of("spray")
      .within(0, 100)
      .linear(0, 10);
  add("trail", number, "0", "The length of the path drawn behind each particle.")
      .of("spray")
      .in("s")
      .within(0, 10)
      .linear(0, 5);
}

}  // namespace

void describe_emitter(ParameterRows& add) {
  describe_identity(add, R"("fountain")", "fountain waterfall hemisphere explosion");
  describe_pouring(add);
  describe_liquid(add);
  add("position", vector, "[0, 0, 0]", "Where particles are born.").in("m").linear(-5, 5);
  add("direction", vector, "[0, 1, 0]", "Its own up.").linear(-1, 1);
  add("speed", number, "10", "At birth. A waterfall has none.").in("m/s").within(0, 1e4).linear(0, 20);
  add("speed_spread", number, "0", "The share of the speed that a particle may lack.").within(0, 1);
  add("spread", number, "1", "The width of the range of sideways speeds.")
      .of("fountain waterfall")
      .in("m/s")
      .within(0, 1e4)
      .linear(0, 10);
  add("source_radius", number, "1", "Of the half sphere that particles are born on.")
      .of("hemisphere")
      .in("m")
      .within(0, 1e4)
      .linear(0, 2);
  add("source_radius", number, "0.01", "Of the sphere that particles are born on.")
      .of("explosion")
      .in("m")
      .within(0, 1e4)
      .linear(0, 2);
  add("source_size", vector, "[0, 0, 0]", "A box that births are scattered over.").in("m").within(0, 1e4).linear(0, 5);
  add("velocity", vector, "[0, 0, 0]", "Added to every particle's.").in("m/s").within(-1e4, 1e4).linear(-10, 10);
  add("rate", number, "500", "Births a second.")
      .of("fountain waterfall hemisphere")
      .in("1/s")
      .within(0, 1e8)
      .log(1, 2e4);
  add("rate", number, "0", "Births a second.").of("explosion").in("1/s").within(0, 1e8).log(1, 2e4);
  add("burst", whole, "0", "Born at the start, and at each repeat.")
      .of("fountain waterfall hemisphere")
      .within(0, 4e6)
      .log(1, 2e4);
  add("burst", whole, "2000", "Born at the start, and at each repeat.").of("explosion").within(0, 4e6).log(1, 2e4);
  add("burst_interval", number, "", "Repeats the burst this often.").in("s").within(1e-3, 1e6).linear(0.1, 10);
  add("lifetime", number, "3", "A particle is removed at the end of the frame in which it reaches this age.")
      .in("s")
      .within(1e-3, 1e9)
      .log(0.1, 60);
  add("lifetime_spread", number, "0", "The share of the lifetime that a particle may lack.").within(0, 1);
  add("max_particles", whole, "2000000", "No more are born while this many live.").within(1, 4e6).log(10, 2e6);
  add("radius", number, "0.02", "Of each particle.").of("spray").in("m").within(0, 1e3).log(0.002, 0.5);
  add("radius_spread", number, "0", "The share of the radius that a particle may lack.").of("spray").within(0, 0.95);
  add("particle_mass", number, "0.01", "Of each particle.").of("spray").in("kg").within(1e-12, 1e12).log(1e-5, 10);
  add("parent", text, "", "Another emitter's name. This one then bursts only where a particle of that one dies.");
  add("inherit", number, "1", "The share of the dying particle's velocity that its children keep.").within(0, 1);
  describe_contact(add, "spray", "spray");
  describe_grains(add, "spray");
  describe_motion(add);
  describe_emitter_look(add);
}

void describe_collider(ParameterRows& add) {
  describe_identity(add, R"("plane")", "plane sphere box capsule bowl terrain mesh cylinder");
  add("mesh", text, "", "An OBJ, STL, PLY, glTF or GLB file, relative to the scene. It holds bodies on either side.")
      .of("mesh");
  describe_mesh(add, "mesh");
  add("animation", whole_or_text, "", "The number, from 0, or the name of a glTF animation to play. It loops.")
      .of("mesh")
      .within(0, 1e6);
  add("point", vector, "[0, 0, 0]", "Any point on it.").of("plane").in("m").linear(-5, 5);
  add("normal", vector, "[0, 1, 0]", "Points to the free side.").of("plane").linear(-1, 1);
  add("center", vector, "[0, 0, 0]", "Its middle. A bowl is the lower half of that sphere.")
      .of("sphere box bowl terrain cylinder")
      .in("m")
      .linear(-5, 5);
  add("from", vector, "[-0.5, 0.5, 0]", "The centre of one end.").of("capsule").in("m").linear(-5, 5);
  add("to", vector, "[0.5, 0.5, 0]", "The centre of the other end.").of("capsule").in("m").linear(-5, 5);
  add("radius", number, "0.5", "Its radius.").of("sphere bowl cylinder").in("m").within(1e-5, 1e5).log(0.02, 5);
  add("radius", number, "0.1", "Its radius.").of("capsule").in("m").within(1e-5, 1e5).log(0.005, 2);
  add("size", vector, "[1, 1, 1]", "Along its own axes.").of("box").in("m").within(1e-5, 1e6).linear(0.01, 5);
  add("length", number, "1", "Along its own y.").of("cylinder").in("m").within(1e-5, 1e5).log(0.01, 5);
  describe_hollow(add, "box cylinder");
  add("size", two_numbers, "[8, 8]", "Along x and z.").of("terrain").in("m").within(1e-3, 1e6).linear(1, 20);
  add("rotation", vector, "[0, 0, 0]", "About x, y and z, in that order.")
      .of("box bowl terrain cylinder")
      .in("°")
      .linear(-180, 180);
  add("height", formula, R"-("0.3 + 0.2*sin(2*x)*cos(1.5*z)")-", "Above the centre, with x and z measured from it.")
      .of("terrain")
      .in("m")
      .among("x z");
  add("heights", numbers, "", "Instead of the formula: one for each grid point, x counting fastest.")
      .of("terrain")
      .in("m");
  add("resolution", two_wholes, "[96, 96]", "Grid points along x and z.").of("terrain").within(2, 2048).linear(2, 256);
  add("friction", number, "0.4",
      "Coulomb friction: it holds while the tangential force is within this share of the normal force.")
      .within(0, 100)
      .linear(0, 1.5);
  add("viscous_friction", number, "0", "Adds a force of this × the normal force × the sliding velocity.")
      .in("s/m")
      .within(0, 1e6)
      .log(0.01, 20);
  add("restitution", number, "0", "The share of the closing speed that a bounce keeps.").within(0, 1);
  describe_motion(add);
  add("color", colour, R"("stone")", "Its colour.");
  add("opacity", number, "1", "Below 1 it is drawn as glass, and at 0 not at all.").within(0, 1);
}

void describe_force(ParameterRows& add) {
  describe_identity(add, R"("drag")", "drag wind water vortex attractor turbulence field flow drain load gravitation");
  add("coefficient", number, "0.01", "The force on each particle is this × its velocity.")
      .of("drag")
      .in("N s/m")
      .within(0, 1e9)
      .log(1e-5, 10);
  add("velocity", vector, "[4, 0, 0]", "Of the air.").of("wind").in("m/s").within(-1e4, 1e4).linear(-20, 20);
  add("velocity", vector, "[0, 0, 0]", "Of the current.").of("water").in("m/s").within(-1e4, 1e4).linear(-2, 2);
  add("gust", number, "0", "The share by which the velocity varies.").of("wind").within(0, 10).linear(0, 1.5);
  add("density", number, "1.2", "Of the air.").of("wind").in("kg/m³").within(0, 1e5).log(0.01, 20);
  add("density", number, "1000", "Of the water. It resists; it does not buoy.")
      .of("water")
      .in("kg/m³")
      .within(0, 1e5)
      .log(1, 2000);
  add("drag", number, "1.2", "The drag coefficient of a sheet that faces the flow.")
      .of("wind water")
      .within(0, 100)
      .linear(0, 3);
  add("lift", number, "1.2",
      "The lift coefficient of a slanted sheet. Equal to the drag, their sum is normal to the sheet.")
      .of("wind water")
      .within(0, 100)
      .linear(0, 3);
  add("skin", number, "0.02", "The coefficient of friction along a surface.")
      .of("wind water")
      .within(0, 100)
      .linear(0, 0.3);
  add("center", vector, "[0, 1, 0]", "Its middle.").of("vortex attractor").in("m").linear(-5, 5);
  add("axis", vector, "[0, 1, 0]", "It turns anticlockwise about this.").of("vortex").linear(-1, 1);
  add("strength", number, "5", "The acceleration round the axis, at the radius.")
      .of("vortex")
      .in("m/s²")
      .linear(-30, 30);
  add("pull", number, "0", "The acceleration toward the axis, at the radius.").of("vortex").in("m/s²").linear(-30, 30);
  add("radius", number, "0.5", "Where it is strongest.").of("vortex").in("m").within(1e-4, 1e6).log(0.05, 5);
  add("strength", number, "5", "The acceleration is this over the squared distance. Below 0 it repels.")
      .of("attractor")
      .in("m³/s²")
      .linear(-30, 30);
  add("radius", number, "0.1", "Inside it the pull fades to nothing.")
      .of("attractor")
      .in("m")
      .within(1e-4, 1e6)
      .log(0.01, 2);
  add("path", expressions, "", "A shift over time.").of("attractor").in("m").among("t");
  add("constant", number, "6.674e-11",
      "Each pair of particles attracts with this × both masses over the squared distance.")
      .of("gravitation")
      .in("m³/(kg s²)")
      .within(0, 1e12)
      .log(1e-11, 100);
  add("radius", number, "0.01", "Nearer than this the pull fades to nothing.")
      .of("gravitation")
      .in("m")
      .within(1e-6, 1e6)
      .log(0.001, 2);
  add("strength", number, "3", "The root mean square of the acceleration.")
      .of("turbulence")
      .in("m/s²")
      .within(0, 1e6)
      .linear(0, 30);
  add("scale", number, "1.5", "The size of the largest eddies.")
      .of("turbulence")
      .in("m")
      .within(1e-3, 1e6)
      .log(0.1, 10);
  add("frequency", number, "0.2", "How quickly the eddies change.")
      .of("turbulence")
      .in("Hz")
      .within(0, 1e3)
      .linear(0, 3);
  add("acceleration", expressions, R"(["-x", "0", "-z"])", "At each place, velocity and time.")
      .of("field")
      .in("m/s²")
      .among("x y z vx vy vz t");
  add("velocity", expressions, R"(["-z", "0", "x"])", "That tracers take at each place and time.")
      .of("flow")
      .in("m/s")
      .among("x y z t");
  add("center", vector, "[0, 1, 0]", "The middle of the box in which arrows are drawn.")
      .of("flow")
      .in("m")
      .linear(-5, 5);
  add("size", vector, "[3, 0, 3]", "Of the box in which arrows are drawn.")
      .of("flow")
      .in("m")
      .within(0, 1e6)
      .linear(0, 10);
  add("center", vector, "[0, 0, 0]", "The middle of a box. Liquid and emitted particles that enter it are removed.")
      .of("drain")
      .in("m")
      .linear(-5, 5);
  add("size", vector, "[0.2, 0.1, 0.2]", "Of that box.").of("drain").in("m").within(0, 1e6).linear(0, 3);
  add("particles", numbers, "", "The numbers, within a body, of those that are loaded. The default is all.")
      .of("load")
      .within(0, 4e6);
  add("force", vector, "[0, -1, 0]", "On each of them. With a torque, the default is none.")
      .of("load")
      .in("N")
      .within(-1e12, 1e12)
      .linear(-10, 10);
  add("forces", vectors, "", "Instead: one for each listed particle.").of("load").in("N").within(-1e12, 1e12);
  add("torque", vector, "[0, 0, 0]", "On each body as a whole.")
      .of("load")
      .in("N m")
      .within(-1e12, 1e12)
      .linear(-10, 10);
  add("factor", formula, "", "Multiplies the forces and the torque over time.").of("load").among("t");
  add("frequency", number, "", "Multiplies them by sin(2π frequency t) as well.")
      .of("load")
      .in("Hz")
      .within(0, 1e5)
      .linear(0, 5);
  add("acts_on", names, "", "The bodies and emitters that feel it. The default is all.");
}

}  // namespace wobble
