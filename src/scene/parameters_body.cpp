// The keys of a [[body]].
#include "scene/materials.h"
#include "scene/parameter_rows.h"

namespace wobble {
namespace {

using enum Kind;

constexpr std::string_view soft = "particles rope cloth jelly";

void describe_particles(ParameterRows& add) {
  add("positions", vectors, "", "One for each particle. Without them the body is a block.")
      .of("particles")
      .in("m")
      .restarts();
  add("velocities", vectors, "", "One for each particle.").of("particles").in("m/s").restarts();
  add("masses", numbers, "", "One for each particle, instead of equal shares of the mass.")
      .of("particles")
      .in("kg")
      .within(1e-12, 1e12)
      .rebuilds();
  add("springs", pairs, "", "The particles that stretch springs join.").of("particles").within(0, 1e9).rebuilds();
  add("rest_lengths", numbers, "", "One for each spring. The default is as placed.")
      .of("particles")
      .in("m")
      .within(0, 1e6)
      .rebuilds();
  add("radii", numbers, "", "One for each particle, instead of the radius.")
      .of("particles")
      .in("m")
      .within(0, 1e3)
      .rebuilds();
  add("radius_spread", number, "0", "The share of the radius that a particle may lack.")
      .of("particles")
      .within(0, 0.95)
      .rebuilds();
  add("jitter", number, "0", "Each particle of a block is moved at random by up to this, along each axis.")
      .of("particles")
      .in("m")
      .within(0, 1e3)
      .log(1e-4, 0.2)
      .restarts();
}

void describe_rope(ParameterRows& add) {
  add("from", vector, "[0, 1.5, 0]", "Where particle 0 is.").of("rope").in("m").linear(-5, 5).restarts();
  add("to", vector, "[1, 1.5, 0]", "Where the last particle is.").of("rope").in("m").linear(-5, 5).restarts();
  add("segments", whole, "30", "One fewer than the particles.").of("rope").within(1, 1e5).log(1, 200).restarts();
  add("length", number, "", "At rest. The default is the distance; a longer rope starts sagging.")
      .of("rope")
      .in("m")
      .within(1e-6, 1e6)
      .log(0.1, 10)
      .rebuilds();
  add("through", vectors, "", "Points that the rope passes through between its ends, in a smooth curve.")
      .of("rope")
      .in("m")
      .restarts();
  add("over", names, "", "Round bodies or colliders that it is laid over in turn, as over pulleys.")
      .of("rope")
      .restarts();
  add("end_mass", number, "0", "A weight added to the last particle.")
      .of("rope")
      .in("kg")
      .within(0, 1e9)
      .log(0.001, 100)
      .rebuilds();
  add("end_radius", number, "", "The last particle's radius, if it differs.")
      .of("rope")
      .in("m")
      .within(0, 1e3)
      .log(0.005, 0.5)
      .rebuilds();
  add("strands", whole, "1", "Copies of the rope, turned about the pivot. They share the mass.")
      .of("rope")
      .within(1, 1e5)
      .log(1, 500)
      .restarts();
  add("fan", number, "60", "The half angle of the cone that the strands fill.")
      .of("rope")
      .in("°")
      .within(0, 180)
      .restarts();
}

void describe_shapes(ParameterRows& add) {
  add("origin", vector, "[-0.5, 1.5, -0.5]", "The corner where particle 0 is.")
      .of("cloth/grid")
      .in("m")
      .linear(-5, 5)
      .restarts();
  add("u", vector, "[1, 0, 0]", "The edge along which i counts.").of("cloth/grid").in("m").linear(-5, 5).restarts();
  add("v", vector, "[0, 0, 1]", "The edge along which j counts.").of("cloth/grid").in("m").linear(-5, 5).restarts();
  add("resolution", two_wholes, "[32, 32]", "Particles along u and v.")
      .of("cloth/grid")
      .within(2, 1e5)
      .linear(2, 128)
      .restarts();
  add("center", vector, "[0, 1, 0]", "The middle of the box.")
      .of("jelly/grid particles")
      .in("m")
      .linear(-5, 5)
      .restarts();
  add("size", vector, "[0.5, 0.5, 0.5]", "From the first particle to the last, along each axis.")
      .of("jelly/grid")
      .in("m")
      .within(1e-5, 1e6)
      .linear(0.02, 3)
      .restarts();
  add("size", vector, "[0.5, 0.5, 0.5]", "From the first particle to the last, along each axis.")
      .of("particles")
      .in("m")
      .within(0, 1e6)
      .linear(0, 3)
      .restarts();
  add("resolution", three_wholes, "[6, 6, 6]", "Particles along each axis.")
      .of("jelly/grid")
      .within(2, 1e5)
      .linear(2, 24)
      .restarts();
  add("resolution", three_wholes, "[5, 5, 5]", "Particles along each axis.")
      .of("particles")
      .within(1, 4e6)
      .linear(1, 32)
      .restarts();
  add("rotation", vector, "[0, 0, 0]", "About x, y and z, in that order.")
      .of("jelly/grid particles")
      .in("°")
      .linear(-180, 180)
      .restarts();
  add("roundness", number, "0", "0 is a box and 1 an ellipsoid.").of("jelly/grid").within(0, 1).restarts();
  add("heights", numbers, "", "Scales the height at even steps along x.").of("jelly/grid").within(0.01, 100).restarts();
  add("widths", numbers, "", "Scales the width in z at even steps along x.")
      .of("jelly/grid")
      .within(0.01, 100)
      .restarts();
}

void describe_creature(ParameterRows& add) {
  add("muscle.motion", choice, R"("none")",
      "Turns the stretch springs along x into muscles that bend or pump the body.")
      .of("jelly/springs")
      .among("none sideways vertical lengthwise")
      .rebuilds();
  add("muscle.amplitude", number, "0.15", "How far a muscle's rest length swings, as a share of it.")
      .of("jelly/springs")
      .within(0, 0.9)
      .linear(0, 0.5);
  add("muscle.frequency", number, "1", "Beats a second. The wave runs from the head, at +x, to the tail.")
      .of("jelly/springs")
      .in("Hz")
      .within(0, 100)
      .linear(0, 4);
  add("muscle.waves", number, "1", "Wavelengths along the body.")
      .of("jelly/springs")
      .within(0, 100)
      .linear(0, 4)
      .rebuilds();
  add("grip", vector, "[1, 1, 1]",
      "Scales a collider's friction for sliding forward, backward and sideways. Forward is a jelly's +x and a rope's "
      "start.")
      .of("jelly rope")
      .within(0, 100)
      .linear(0, 3);
}

void describe_start(ParameterRows& add) {
  add("mass", number, "0.2", "In all.").of("cloth rope").in("kg").within(1e-9, 1e12).log(0.005, 50).rebuilds();
  add("mass", number, "1", "In all.").of("particles jelly rigid").in("kg").within(1e-9, 1e12).log(0.01, 500).rebuilds();
  add("density", number, "", "Sets the mass, unless that is given.")
      .of("cloth")
      .in("kg/m²")
      .within(1e-6, 1e6)
      .log(0.01, 5)
      .rebuilds();
  add("density", number, "", "Sets the mass, unless that is given.")
      .of("jelly rigid")
      .in("kg/m³")
      .within(1e-3, 1e6)
      .log(10, 5000)
      .rebuilds();
  add("radius", number, "0.005", "Half the thickness.")
      .of("cloth jelly")
      .in("m")
      .within(0, 1e3)
      .log(0.001, 0.1)
      .rebuilds();
  add("radius", number, "0.01", "Half the thickness.").of("rope").in("m").within(0, 1e3).log(0.001, 0.1).rebuilds();
  add("radius", number, "0.03", "Of each particle.").of("particles").in("m").within(0, 1e3).log(0.002, 0.5).rebuilds();
  add("velocity", vector, "[0, 0, 0]", "At the start.").in("m/s").within(-1e4, 1e4).linear(-10, 10).restarts();
  add("spin", vector, "[0, 0, 0]", "At the start, about its centre.").in("°/s").linear(-720, 720).restarts();
  add("start_scale", vector, "[1, 1, 1]", "Starts the body deformed about its centre. Its rest shape is unchanged.")
      .of(soft)
      .within(-100, 100)
      .linear(0, 2)
      .restarts();
  add("pins", pins, "[]",
      "Particles held in place: indices, { min, max } boxes, { index, at } places, and the names start, root (the "
      "first two), tip (the last two) and end for a rope, or u0, u1, v0, v1 and corners for a cloth.")
      .of(soft)
      .rebuilds();
  add("moving_pins", pins, "", "The pins that follow the path and the turn. The default is all of them.")
      .of(soft)
      .rebuilds();
}

}  // namespace

void describe_body(ParameterRows& add) {
  describe_identity(add, R"("particles")", "particles rope cloth jelly rigid liquid");
  add("model", choice, R"("springs")", "A rod resists bending even when straight. It is the default for a material.")
      .of("rope")
      .among("springs rod")
      .restarts();
  add("mesh", text, "", "An OBJ, STL, PLY, glTF or GLB file, relative to the scene, to take the shape from.")
      .of("cloth jelly rigid")
      .restarts();
  add("material", choice, R"("none")", "Sets the defaults of the model, the density, the stiffnesses and the damping.")
      .of("cloth")
      .among(material_names("cloth"))
      .rebuilds();
  add("material", choice, R"("none")", "Sets the defaults of the model, the density, the modulus and the damping.")
      .of("jelly")
      .among(material_names("jelly"))
      .rebuilds();
  add("material", choice, R"("none")", "Sets the defaults of the friction and the rolling friction.")
      .of("particles")
      .among(material_names("particles"));
  add("material", choice, R"("none")", "Sets the mass and the stiffnesses from the radius, whatever the segments.")
      .of("rope")
      .among(material_names("rope"))
      .rebuilds();
  add("model", choice, R"("springs")",
      "Triangles are as stiff at any resolution. They are the default for a mesh or a material.")
      .of("cloth")
      .among("springs triangles")
      .restarts();
  add("model", choice, R"("springs")",
      "A neo-Hookean solid has a modulus, and keeps its volume. They are the default for a mesh or a material.")
      .of("jelly")
      .among("springs neo_hookean")
      .restarts();
  describe_mesh(add, "cloth/mesh jelly/mesh rigid/mesh");
  add("edge_length", number, "",
      "Simulates an even mesh of this edge, which carries the file's own. Pins by index then count its particles.")
      .of("cloth/mesh")
      .in("m")
      .within(1e-5, 1e5)
      .log(0.01, 0.3)
      .restarts();
  add("seams", flag, "true", "Sews the loose edges of an OBJ file shut.").of("cloth/mesh").rebuilds();
  add("subdivide", flag, "false",
      "Exports the mesh as it is drawn, with faces no larger than the simulated ones. A PC2 then no longer fits the "
      "file.")
      .of("cloth/mesh jelly/mesh");
  add("resolution", whole, "10", "Cells of the cage along the longest side.")
      .of("jelly/mesh")
      .within(2, 64)
      .linear(3, 24)
      .restarts();
  describe_rigid(add);
  describe_liquid_block(add);
  describe_liquid(add);
  describe_particles(add);
  describe_rope(add);
  describe_shapes(add);
  describe_start(add);
  describe_rigid_mass(add);
  describe_materials(add, soft);
  describe_creature(add);
  describe_twist(add);
  describe_contact(add, "particles rope cloth jelly rigid", soft);
  describe_grains(add, "particles");
  describe_motion(add, soft);
  add("color", colour, "", "The default is the mesh's own colours and textures, or else comes from the palette.");
  add("texture", text, "",
      "A PNG, JPEG, BMP or TGA file, relative to the scene. On a grid its top left corner is at the origin.")
      .of("cloth jelly/mesh rigid/mesh");
  add("pattern", choice, R"("stripes")", "Painted on it, so that its spin shows.")
      .of("rigid/sphere rigid/capsule rigid/cylinder")
      .among("plain stripes checks border");
  add("pattern", choice, R"("plain")", "Woven into a cloth, or painted along a jelly or a rigid body.")
      .of("cloth jelly rigid")
      .among("plain stripes checks border");
  add("pattern_color", colour, R"("cream")", "The pattern's second colour.").of("cloth jelly rigid");
  add("opacity", number, "1", "Below 1 it is see-through.").of("cloth").within(0.05, 1);
  add("link_style", choice, R"("stick")", "How the springs are drawn.").of("particles").among("stick coil");
  add("link_radius", number, "0.006", "Of a stick, or of a coil's wire, as drawn.")
      .of("particles")
      .in("m")
      .within(0, 10)
      .log(0.001, 0.1);
  add("color_spread", number, "0", "How far the particles' hues differ.").of("particles").within(0, 1);
  add("trail", number, "0", "The length of the path drawn behind each particle.")
      .of("particles")
      .in("s")
      .within(0, 10)
      .linear(0, 5);
}

}  // namespace wobble
