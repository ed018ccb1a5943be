// The keys that a scene has once.
#include "scene/parameter_rows.h"
#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

using enum Kind;

void describe_top(ParameterRows& add) {
  add("version", whole, "1", "The version of the scene format.").within(1, 1e6);
  add("title", text, R"("")", "Shown in the window.");
  add("description", text, R"("")", "A line on what to try.");
  add("topic", text, R"("")", "The heading that it is listed under.");
  add("next", text, "", "The lesson that follows this one: a file beside it, or a built-in scene.");
  add("sliders", names, "[]", "Keys to keep in view in the window, written as for --set.");
  add("hidden", names, "[]", "Keys whose values the window does not show during the lesson, written likewise.");
}

void describe_world(ParameterRows& add) {
  add("gravity", vector, "[0, -9.81, 0]", "The acceleration of free fall.").in("m/s²").linear(-30, 30);
  add("damping", number, "0", "Every velocity decays as exp(-damping t).").in("1/s").within(0, 1e4).log(0.01, 20);
  add("settle", flag, "false", "The run starts from the stable rest shape.");
  add("seed", whole, "1", "Picks the random numbers.").within(0, 9e15).linear(0, 100).rebuilds();
}

void describe_solver(ParameterRows& add) {
  std::string names;
  for (const IntegratorType& type : integrator_types()) names += (names.empty() ? "" : " ") + std::string(type.name);
  add("integrator", choice, R"("auto")",
      "The method that advances time. Automatic gives each island the cheapest that is right for it.")
      .among(names);
  add("frame_rate", number, "60", "Frames in a simulated second.").in("Hz").within(1, 1e5).log(10, 480);
  add("substeps", whole_or_auto, R"("auto")",
      "Steps in a frame. Automatic gives each island as many as its measured error calls for, up to 1,000.")
      .within(1, 1e5)
      .log(1, 1000);
  add("iterations", whole_or_auto, R"("auto")",
      "Passes in a substep; for implicit_euler, the most that conjugate gradients may take, and for newton the most "
      "steps of its method. Automatic is the "
      "integrator's own default.")
      .within(1, 1e5)
      .log(1, 500);
  add("quality", choice, R"("normal")",
      "How much error automatic substeps may leave. Normal aims at 5% of the true answer, draft at four times that, "
      "and fine at a quarter.")
      .among("draft normal fine");
  add("device", choice, R"("cpu")",
      "Whether the processor or the graphics card takes the steps. What the card cannot do stays on the processor.")
      .among("cpu gpu");
  add("sleep", flag, "true", "Whether bodies that have come to rest are left alone until something disturbs them.");
  add("order", choice, R"("gauss_seidel")",
      "Whether relaxation and pbd move particles in place, or add up the moves and apply them together.")
      .among("gauss_seidel jacobi");
  add("tolerance", number, "0.001",
      "The relative residual at which implicit_euler's solve stops. That of newton is in proportion.")
      .within(1e-7, 0.5)
      .log(1e-6, 0.1);
}

void describe_camera(ParameterRows& add) {
  add("target", vector, "", "The point looked at. The default frames the scene.").in("m").linear(-5, 5);
  add("distance", number, "", "From the target. The default frames the scene.").in("m").within(1e-3, 1e6).log(0.2, 100);
  add("yaw", number, "25", "Round the vertical, from the z axis toward x.").in("°").linear(-180, 180);
  add("follow", text, "", "A body's name. The camera moves along with it.");
  add("pitch", number, "15", "Above the horizon.").in("°").within(-89, 89);
}

void describe_look(ParameterRows& add) {
  add("sky", choice, R"("day")", "The backdrop and the light.").among("day dusk night sea");
  add("strain", flag, "false", "Opens with strain drawn as colour.");
  add("stress", flag, "false", "Opens with tension and stress drawn as colour.");
  add("liquid", choice, R"("surface")",
      "How a liquid is drawn at first: as its surface, or as particles in their own colour or by a quantity.")
      .among("surface particles speed pressure");
  add("poster_time", number, "1.5", "The moment that the gallery's thumbnail shows.")
      .in("s")
      .within(0, 60)
      .linear(0, 10);
  add("floor", number, "",
      "The height of the painted ground, which stops nothing. The default is a level plane collider, or else below the "
      "scene.")
      .in("m")
      .linear(-5, 5);
}

void describe_compare(ParameterRows& add) {
  add("vary", text, "", "Opens the window split into panes that differ in this key, written as for --set.");
  add("values", values, "", "From two to four, one for each pane.");
  add("plot", choice, R"("none")", "The plot that opens with the scene.")
      .among("none energy kinetic potential elastic momentum mean_strain max_strain step_time error phase probes");
  describe_probe_plot(add);
  add("overlay", flag, "false", "Draws the panes as ghosts in one view.");
}

}  // namespace

void describe_settings(Section section, ParameterRows& add) {
  constexpr std::array sections{describe_top,    describe_world, describe_solver,
                                describe_camera, describe_look,  describe_compare};
  sections.at(static_cast<std::size_t>(section))(add);
}

}  // namespace wobble
