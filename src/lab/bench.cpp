#include "lab/bench.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/meshes/mesh_file.h"
#include "lab/reference.h"

namespace wobble {
namespace {

template <class Change>
Bench with_each_frame(Bench bench, const Change& change) {
  for (std::vector<SharedFrame>* runs : {&bench.panes, &bench.references}) {
    for (SharedFrame& run : *runs) run = std::make_shared<const Frame>(change(*run));
  }
  return bench;
}

template <class Change>
Bench with_each_state(const Bench& bench, const Change& change) {
  return with_each_frame(bench, [&](Frame frame) {
    change(frame.model(), frame.state);
    return frame;
  });
}

std::size_t pane_count(const Variation& variation) {
  const std::size_t panes = variation.path.empty() ? 1 : variation.values.size();
  if (panes < 1 || panes > most_panes)
    throw InputError(variation.path, fmt::format("the view holds from 1 to {} panes, not {}", most_panes, panes));
  return panes;
}

}  // namespace

bool Bench::stopped() const {
  return std::ranges::all_of(panes, [](const SharedFrame& pane) { return pane->report.divergence.has_value(); });
}

const Frame* Bench::reference_of(std::size_t pane) const {
  return references.empty() ? nullptr : references[std::min(pane, references.size() - 1)].get();
}

std::string Bench::label_of(std::size_t pane) const {
  if (variation.path.empty()) return std::string(panes[pane]->model().solver.integrator->name);
  const std::string text = plain_text(variation.values[pane]);
  const KeyPath key = scene->resolve(variation.path, "");
  return key.key == "integrator" ? text : fmt::format("{} = {}", key.key, text);
}

// Several runs take one thread each, which is faster than sharing all threads in turn.
Simulator& Apparatus::simulator(std::size_t run, std::size_t runs) {
  const std::size_t index = runs == 1 ? 0 : run + 1;
  while (simulators_.size() <= index)
    simulators_.push_back(std::make_unique<Simulator>(simulators_.empty() ? threads_ : 1));
  return *simulators_[index];
}

Bench Apparatus::start(const Scene& scene, const Variation& variation, bool with_reference) {
  const std::size_t panes = pane_count(variation);
  Bench bench{std::make_shared<const Scene>(scene), variation};
  const auto begin = [&](const Scene& run) { return std::make_shared<const Frame>(first_frame(run, simulator(0, 1))); };
  int substeps = 1;
  for (std::size_t pane = 0; pane < panes; ++pane) {
    bench.panes.push_back(begin(with_meshes(varied(scene, variation, pane))));
    if (bench.panes[pane]->model().solver.frame_rate != bench.panes[0]->model().solver.frame_rate) {
      throw InputError(variation.path, "the panes share one clock; vary solver.substeps instead");
    }
    substeps = std::max(substeps, bench.panes[pane]->model().solver.substeps.value_or(1));
  }
  const bool one_motion = panes == 1 || scene.resolve(variation.path, "").table.section == Section::solver;
  for (std::size_t pane = 0; with_reference && pane < (one_motion ? 1 : panes); ++pane) {
    bench.references.push_back(begin(reference_scene(bench.panes[pane]->scene(), substeps)));
  }
  return bench;
}

Bench Apparatus::resume(const Start& start, const Variation& variation) {
  if (start.state.frame == 0 && start.state.cracks.empty() && !variation.path.empty())
    return this->start(start.scene, variation, false);
  Bench bench{std::make_shared<const Scene>(start.scene), variation};
  bench.panes.assign(pane_count(variation), std::make_shared<const Frame>(frame_from(start, simulator(0, 1))));
  return variation.path.empty() ? bench : with_scene(bench, start.scene);
}

Bench Apparatus::step(const Bench& bench) {
  Bench next = bench;
  const std::size_t references = next.references.size();
  const std::size_t runs = references + next.panes.size();
  simulator(runs - 1, runs);
  workers_.for_each_uneven(runs, [&](std::size_t run) {
    SharedFrame& frame = run < references ? next.references[run] : next.panes[run - references];
    if (!frame->report.divergence) frame = std::make_shared<const Frame>(next_frame(*frame, simulator(run, runs)));
  });
  if (next.stopped()) {
    next.references = bench.references;
  } else {
    ++next.tick;
  }
  return next;
}

Bench Apparatus::with_scene(const Bench& bench, Scene scene, std::span<const SharedFrame> bodies) {
  attach_meshes(scene);
  const auto bodies_of = [&](std::size_t run) { return run < bodies.size() ? bodies[run].get() : nullptr; };
  Bench next = bench;
  next.scene = std::make_shared<const Scene>(scene);
  std::int64_t latest = 0;
  for (const SharedFrame& pane : bench.panes) latest = std::max(latest, pane->state.frame);
  for (std::size_t pane = 0; pane < next.panes.size(); ++pane) {
    Frame edited = edited_frame(*bench.panes[pane], with_meshes(varied(scene, bench.variation, pane)), simulator(0, 1),
                                bodies_of(pane));
    // A pane that has fallen behind the clock cannot join in again.
    if (bench.panes[pane]->state.frame < latest) edited.report = bench.panes[pane]->report;
    next.panes[pane] = std::make_shared<const Frame>(std::move(edited));
  }
  for (std::size_t run = 0; run < next.references.size(); ++run) {
    Scene reference = next.panes[run]->scene();
    reference[Section::solver] = bench.references[run]->scene()[Section::solver];
    reference[Section::solver].set("frame_rate", scene[Section::solver].number("frame_rate"));
    next.references[run] = std::make_shared<const Frame>(
        edited_frame(*bench.references[run], reference, simulator(0, 1), bodies_of(next.panes.size() + run)));
  }
  return next;
}

Bench Apparatus::apply(const Bench& bench, const Intervention& intervention) {
  const auto cut = [&](const command::Cut& order) {
    return with_each_frame(bench, [&](const Frame& frame) { return cut_frame(frame, order.blade); });
  };
  const auto blow = [&](const command::Blow& order) {
    return with_each_state(bench, [&](const Model&, State& state) { state.breath = order.breath; });
  };
  const auto hold = [&](const command::Hold& order) {
    return with_each_state(bench, [&](const Model& model, State& state) {
      const std::optional<Index> particle = find_particle(model, state, order.particle);
      if (particle) state.grab = Grab{*particle, order.target, xyz(state.particles.position[*particle])};
    });
  };
  const auto move_hold = [&](const command::MoveHold& order) {
    return with_each_frame(bench, [&](Frame frame) {
      if (frame.state.grab) frame.state.grab->target = order.target;
      return order.paused ? posed_frame(frame, simulator(0, 1)) : frame;
    });
  };
  return std::visit(
      Overloaded{cut, blow, hold, move_hold,
                 [&](const command::ReplaceScene& order) { return with_scene(bench, order.scene, order.bodies); },
                 [&](command::Release) {
                   return with_each_state(bench, [](const Model&, State& state) {
                     state.grab.reset();
                     state.breath.reset();
                   });
                 }},
      intervention);
}

}  // namespace wobble
