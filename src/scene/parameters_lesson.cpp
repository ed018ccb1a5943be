// The keys of a lesson's steps.
#include "scene/parameter_rows.h"

namespace wobble {

void describe_step(ParameterRows& add) {
  using enum Kind;
  describe_identity(add, R"("try")", "try grab cut diverge rest measure");
  add("say", text, R"("")", "What to try.");
  add("explain", text, R"("")", "Shown once the step is done.");
  add("set", names, "[]", "Changes made as the step begins, each written as for --set.");
  add("restart", flag, "false", "Whether the run starts again as the step begins.");
  add("panel", choice, R"("same")", "The panel that opens with the step.")
      .among("same none compare inside method measure modes");
  add("plot", choice, R"("same")", "The plot that opens with the step.")
      .among("same none energy kinetic potential elastic momentum mean_strain max_strain step_time error phase probes");
  describe_probe_plot(add);
  add("until", names, "[]",
      "Conditions that must all hold, as \"solver.substeps > 8\" or \"solver.integrator = rk4\". On the left is a key, "
      "or "
      "energy, kinetic, strain or speed.");
  add("value", number, "1", "The number that the pupil is to find.").of("measure").within(-1e15, 1e15).linear(0, 10);
  add("unit", text, R"("")", "Of that number.").of("measure");
  add("tolerance", number, "0.03", "The share of it by which an answer may be off.").of("measure").within(0, 1);
  add("range", two_numbers, "[0, 10]", "Of the slider with which the answer is given.")
      .of("measure")
      .within(-1e15, 1e15)
      .linear(0, 100);
  add("seconds", number, "0", "For how long they must hold.").in("s").within(0, 1e4).linear(0, 10);
  add("answer", names, "[]", "The changes that the button \"Show me\" makes, each written as for --set.");
}

}  // namespace wobble
