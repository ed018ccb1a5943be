#include "sim/stepping/warning.h"

#include <fmt/format.h>

#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

std::string cap_warning(const Model& model, const StepPlan& plan) {
  const std::string needs = fmt::format("\"{}\" needs more than the {} automatic substeps",
                                        model.sources[plan.source].name, most_automatic_substeps);
  switch (plan.limit) {
    case StepLimit::stability:
      return fmt::format("{} to be stable under {}; use newton, or lower its stiffness", needs, plan.integrator->name);
    case StepLimit::gas:
      return needs + " for its gas, and may shake; lower its pressure, make it heavier, or set more substeps";
    case StepLimit::strain_limit:
      return needs + " to keep its max_stretch; lighten its load, lower its resolution, or set more substeps";
    case StepLimit::pile:
      return needs + ", so its particles sink into each other; use larger or fewer ones, or set more substeps";
    case StepLimit::spin:
      return needs + " for its spin, so it tumbles and strikes inexactly; slow it, or set more substeps";
    case StepLimit::joints:
      return needs + " for the load on its joints, and may shake; make the light links heavier, or set more substeps";
    case StepLimit::liquid:
      return needs + ", so it is too soft or too thin; give it a larger spacing, or set more substeps";
    case StepLimit::stiffness:
    case StepLimit::none:
      break;
  }
  if (plan.integrator->solves_rows()) return needs + " to follow its motion; slow it, or set more substeps";
  return needs + " for its stiffness and load, so it is too soft; use newton, or set more substeps";
}

std::string advice_on_mesh(const Model& model, std::size_t source) {
  const auto is_uneven = [](const ElementSet& set) { return set.unit_rate > 10 * set.typical_rate; };
  const bool uneven = source < model.bodies.size() && model.topology->bodies[source].render_mesh &&
                      std::ranges::any_of(sets_of(*model.topology, source), is_uneven);
  return uneven ? ". Its mesh is uneven, which an edge_length would mend" : "";
}

}  // namespace

std::string warning_for(const Model& model, const StepPlan& plan) {
  if (plan.integrator == nullptr) return {};
  const std::string_view name = plan.integrator->name;
  if (plan.gains_energy) return fmt::format("{} gains energy at any step, because some springs have no damping", name);
  if (plan.capped) return cap_warning(model, plan) + advice_on_mesh(model, plan.source);
  if (plan.stalled)
    return fmt::format("{} did not converge on \"{}\"; if nothing is squeezed or jammed there, set more substeps", name,
                       model.sources[plan.source].name);
  if (!plan.stable())
    return fmt::format("the step of {:.3g} ms is longer than the {:.3g} ms that {} is sure to survive", 1e3 * plan.step,
                       1e3 * plan.stable_step, name);
  if (plan.parted)
    return fmt::format(
        "a joint of \"{}\" has come open; if it is a light link under a heavy load, make it heavier or larger",
        model.sources[*plan.parted].name);
  if (plan.damped)
    return fmt::format("{} has damped away over {:.0f}% of the energy of motion of \"{}\"; to keep more, use newton",
                       name, 100 * tuning::reported_error * tolerance_factor(model.solver.quality),
                       model.sources[*plan.damped].name);
  return {};
}

std::string NewWarnings::next(const Model& model, const State& state, const StepPlan& plan) {
  const std::string warning = warning_for(model, plan);
  if (warning.empty()) return {};
  // That of damping is given once for all the bodies.
  std::string kind = warning.find("has damped away") < warning.find('"') ? "damping" : warning;
  std::erase_if(kind, [](char letter) { return letter == '.' || (letter >= '0' && letter <= '9'); });
  return given_.insert(kind).second ? fmt::format("at frame {}, {}", state.frame, warning) : "";
}

}  // namespace wobble
