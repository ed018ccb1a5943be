#include "lab/run_set.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/meshes/mesh_file.h"
#include "lab/reference.h"
#include "lab/titles.h"

namespace wobble {
namespace {

template <class Change>
RunSet with_each_frame(RunSet runs, const Change& change) {
  for (std::vector<SharedFrame>* frames : {&runs.panes, &runs.references}) {
    for (SharedFrame& run : *frames) run = std::make_shared<const Frame>(change(*run));
  }
  return runs;
}

template <class Change>
RunSet with_each_state(const RunSet& runs, const Change& change) {
  return with_each_frame(runs, [&](Frame frame) {
    change(frame.model(), frame.state);
    return frame;
  });
}

SharedFrame first_pane(const Start& start, Simulator& simulator) {
  Frame frame = frame_from(start, simulator);
  assess_start(frame, simulator);
  return std::make_shared<const Frame>(std::move(frame));
}

std::size_t pane_count(const Variation& variation) {
  const std::size_t panes = variation.path.empty() ? 1 : variation.values.size();
  if (panes < 1 || panes > most_panes)
    throw InputError(variation.path, fmt::format("the view holds from 1 to {} panes, not {}", most_panes, panes));
  return panes;
}

}  // namespace

bool RunSet::stopped() const {
  return std::ranges::all_of(panes, [](const SharedFrame& pane) { return pane->report.divergence.has_value(); });
}

std::optional<double> RunSet::error_of(std::size_t pane) const {
  if (references.empty()) return std::nullopt;
  const std::size_t fine = std::min(2 * pane, references.size() - 2);
  return error_against(*panes[pane], *references[fine], *references[fine + 1]);
}

std::string RunSet::title_of(std::size_t pane) const {
  if (variation.path.empty()) return std::string(panes[pane]->model().solver.integrator->title);
  const KeyPath key = scene->resolve(variation.path, "");
  const Table& table = panes[pane]->scene()[key.table];
  // A group of keys, such as `stretch`, can be varied too.
  std::string title =
      table.parameter(key.key) != nullptr ? value_title(table, key.key) : plain_text(variation.values[pane]);
  if (key.key != "integrator") title = label_for(key.key) + " = " + title;
  if (std::ranges::count(variation.values, variation.values[pane]) > 1) title += fmt::format(" ({})", pane + 1);
  return title;
}

// Several runs take one thread each, which is faster than sharing all threads in turn.
Simulator& RunStepper::simulator(std::size_t run, std::size_t count) {
  const std::size_t index = count == 1 ? 0 : run + 1;
  while (simulators_.size() <= index)
    simulators_.push_back(std::make_unique<Simulator>(simulators_.empty() ? threads_ : 1));
  return *simulators_[index];
}

RunSet RunStepper::start(const Scene& scene, const Variation& variation, bool with_reference) {
  const std::size_t panes = pane_count(variation);
  RunSet runs{std::make_shared<const Scene>(scene), variation};
  int substeps = 1;
  for (std::size_t pane = 0; pane < panes; ++pane) {
    runs.panes.push_back(first_pane(start_of(with_meshes(varied(scene, variation, pane))), simulator(0, 1)));
    if (runs.panes[pane]->model().solver.frame_rate != runs.panes[0]->model().solver.frame_rate) {
      throw InputError(variation.path, "the panes share one clock; vary solver.substeps instead");
    }
    substeps = std::max(substeps, runs.panes[pane]->model().solver.substeps.value_or(1));
  }
  const bool one_motion = panes == 1 || scene.resolve(variation.path, "").table.section == Section::solver;
  for (std::size_t pane = 0; with_reference && pane < (one_motion ? 1 : panes); ++pane) {
    for (const Scene& reference : reference_scenes(runs.panes[pane]->scene(), substeps))
      runs.references.push_back(std::make_shared<const Frame>(first_frame(reference, simulator(0, 1))));
  }
  return runs;
}

RunSet RunStepper::resume(const Start& start, const Variation& variation) {
  if (start.state.frame == 0 && start.state.cracks.empty() && !variation.path.empty())
    return this->start(start.scene, variation, false);
  RunSet runs{std::make_shared<const Scene>(start.scene), variation};
  runs.panes.assign(pane_count(variation), first_pane(start, simulator(0, 1)));
  return variation.path.empty() ? runs : with_scene(runs, start.scene);
}

RunSet RunStepper::step(const RunSet& runs) {
  RunSet next = runs;
  const std::size_t references = next.references.size();
  const std::size_t count = references + next.panes.size();
  for (std::size_t run = 0; run < count; ++run) simulator(run, count).set_profiling(profiling);
  workers_.for_each_uneven(count, [&](std::size_t run) {
    SharedFrame& frame = run < references ? next.references[run] : next.panes[run - references];
    if (frame->report.divergence) return;
    Frame stepped = next_frame(*frame, simulator(run, count));
    if (run >= references) assess_step(stepped, *frame, simulator(run, count));
    frame = std::make_shared<const Frame>(std::move(stepped));
  });
  if (next.stopped()) {
    next.references = runs.references;
  } else {
    ++next.tick;
  }
  return next;
}

RunSet RunStepper::with_scene(const RunSet& runs, Scene scene, std::span<const SharedFrame> bodies) {
  attach_meshes(scene);
  const auto bodies_of = [&](std::size_t run) { return run < bodies.size() ? bodies[run].get() : nullptr; };
  RunSet next = runs;
  next.scene = std::make_shared<const Scene>(scene);
  std::int64_t latest = 0;
  for (const SharedFrame& pane : runs.panes) latest = std::max(latest, pane->state.frame);
  for (std::size_t pane = 0; pane < next.panes.size(); ++pane) {
    Frame edited = edited_frame(*runs.panes[pane], with_meshes(varied(scene, runs.variation, pane)), simulator(0, 1),
                                bodies_of(pane));
    if (runs.panes[pane]->state.frame < latest) {
      // A pane that has fallen behind the clock cannot join in again.
      edited.report = runs.panes[pane]->report;
      edited.soundness = runs.panes[pane]->soundness;
    } else {
      assess_edit(edited, *runs.panes[pane], simulator(0, 1));
    }
    next.panes[pane] = std::make_shared<const Frame>(std::move(edited));
  }
  for (std::size_t run = 0; run < next.references.size(); ++run) {
    Scene reference = next.panes[run / 2]->scene();
    reference[Section::solver] = runs.references[run]->scene()[Section::solver];
    reference[Section::solver].set("frame_rate", scene[Section::solver].number("frame_rate"));
    next.references[run] = std::make_shared<const Frame>(
        edited_frame(*runs.references[run], reference, simulator(0, 1), bodies_of(next.panes.size() + run)));
  }
  return next;
}

RunSet RunStepper::apply(const RunSet& runs, const Intervention& intervention) {
  const auto cut = [&](const command::Cut& order) {
    return with_each_frame(runs, [&](const Frame& frame) { return cut_frame(frame, order.blade); });
  };
  const auto blow = [&](const command::Blow& order) {
    return with_each_state(runs, [&](const Model&, State& state) { state.air_jet = order.air_jet; });
  };
  const auto hold = [&](const command::Hold& order) {
    return with_each_state(runs, [&](const Model& model, State& state) {
      const std::optional<Index> particle = find_particle(model, state, order.particle);
      if (!particle) return;
      glm::vec3 held = xyz(state.particles.position[*particle]);
      if (model.topology->is_rigid(*particle)) held = pose_of(state.particles, *particle).to_world(order.offset);
      state.grab = Grab{*particle, order.target, held, order.offset};
    });
  };
  const auto move_hold = [&](const command::MoveHold& order) {
    return with_each_frame(runs, [&](Frame frame) {
      if (frame.state.grab) frame.state.grab->target = order.target;
      return order.paused ? posed_frame(frame, simulator(0, 1)) : frame;
    });
  };
  const auto come_to_rest = [&](const command::Settle& order) {
    return with_each_frame(runs, [&](const Frame& frame) {
      if (frame.report.divergence) return frame;
      Frame rest = settled_frame(frame, simulator(0, 1), order.mode.get(), order.amplitude);
      assess_start(rest, simulator(0, 1));
      return rest;
    });
  };
  const auto vary = [&](const command::Vary& order) {
    RunSet next = runs;
    next.variation = order.variation;
    return with_scene(next, *runs.scene);
  };
  return std::visit(
      Overloaded{vary, cut, blow, hold, move_hold, come_to_rest,
                 [&](const command::ReplaceScene& order) { return with_scene(runs, order.scene, order.bodies); },
                 [&](command::Release) {
                   return with_each_state(runs, [](const Model&, State& state) {
                     state.grab.reset();
                     state.air_jet.reset();
                   });
                 }},
      intervention);
}

}  // namespace wobble
