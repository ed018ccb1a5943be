#include "lab/laboratory.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/meshes/mesh_file.h"
#include "scene/edits.h"

namespace wobble {
namespace {

// The free end of a rope or a pendulum, and the far corner of a cloth.
ParticleId default_probe(const Model& model) {
  if (model.bodies.empty()) return {};
  std::size_t index = model.topology->bodies[0].particles.size() - 1;
  while (index > 0 && model.topology->start.position[index].w == 0) --index;
  return {0, index};
}

// Cuts, dents and broken joints: what has happened to the bodies, and is no part of the scene.
std::size_t damage_of(std::span<const SharedFrame> frames) {
  std::size_t damage = 0;
  for (const SharedFrame& frame : frames) {
    damage += frame->state.cracks.size() + frame->state.broken_joints.size();
    for (const std::vector<float>& dents : frame->state.dents) damage += dents.size();
  }
  return damage;
}

// Not after an edit that has restarted the run, or taken it back.
bool same_runs(std::span<const SharedFrame> before, const RunSet& runs) {
  return before.size() == runs.panes.size() + runs.references.size() &&
         before[0]->state.frame == runs.panes[0]->state.frame;
}

}  // namespace

Laboratory::Laboratory(const Start& start, int threads, std::size_t most_bytes)
    : stepper_(threads), history_(most_bytes) {
  open(start);
}

ViewState Laboratory::view_state() const {
  ViewState view_state = now_;
  view_state.series = history_.series();
  view_state.can_undo = undo_.can_undo();
  view_state.can_redo = undo_.can_redo();
  view_state.first_tick = history_.first();
  view_state.last_tick = history_.last();
  return view_state;
}

bool Laboratory::at_rest() const {
  return now_.runs.tick == history_.last() &&
         std::ranges::all_of(now_.runs.panes, [](const SharedFrame& pane) { return pane->report.at_rest; });
}

void Laboratory::apply(const Command& command) {
  try {
    carry_out(command);
  } catch (const std::runtime_error& error) {
    now_.refusal = error.what();
    ++now_.refusals;
  }
}

void Laboratory::carry_out(const Command& command) {
  const RunSet runs = now_.runs;
  const std::shared_ptr<const Scene> built = now_.scene;
  const bool with_reference = !runs.references.empty();
  std::visit(
      Overloaded{[&](const Intervention& intervention) { edit(intervention); },
                 [&](const command::SetValue& order) {
                   Scene scene = *built;
                   if (scene.has(order.key.table)) set_key(scene, order.key, order.value);
                   edit(command::ReplaceScene{scene});
                 },
                 [&](const command::Edit& order) {
                   Scene scene = *built;
                   order.change(scene, *runs.panes[0]);
                   edit(command::ReplaceScene{scene});
                 },
                 [&](command::EndGesture) { undo_.end_gesture(); }, [&](command::Undo) { travel(&UndoStack::undo); },
                 [&](command::Redo) { travel(&UndoStack::redo); },
                 [&](const command::Load& order) { open(order.read()); },
                 [&](const command::Open& order) { open(start_of(order.scene)); },
                 [&](command::Restart) { restart(*built, runs.variation, with_reference); },
                 [&](const command::Compare& order) { restart(*built, order.variation, with_reference); },
                 [&](command::UseReference order) { restart(*built, runs.variation, order.wanted); },
                 [&](command::Probe order) { now_.probe = order.particle; },
                 [&](command::Profile order) { stepper_.profiling = order.wanted; },
                 [&](command::Play order) { now_.playing = order.playing && !runs.stopped(); },
                 [&](command::SetSpeed order) { now_.speed = std::clamp(order.factor, 0.01, 100.0); },
                 [&](command::Seek order) { seek(order.tick); },
                 [&](command::Step order) {
                   if (order.frames < 0) seek(runs.tick + order.frames);
                   for (int frame = 0; frame < order.frames; ++frame) advance();
                   now_.playing = false;
                 },
                 [&](const command::Recover& order) { recover(order); }},
      command);
}

command::ReplaceScene Laboratory::checkpoint() const {
  command::ReplaceScene saved{*now_.scene, now_.runs.panes};
  saved.bodies.insert(saved.bodies.end(), now_.runs.references.begin(), now_.runs.references.end());
  return saved;
}

void Laboratory::edit(const Intervention& intervention) {
  const auto* replacement = std::get_if<command::ReplaceScene>(&intervention);
  const bool cuts = std::holds_alternative<command::Cut>(intervention);
  if (replacement == nullptr && !cuts) return intervene(intervention);
  if (replacement != nullptr && replacement->scene == *now_.scene) return;
  command::ReplaceScene before = checkpoint();
  const std::vector<SharedFrame> panes = now_.runs.panes;
  cuts ? intervene(intervention) : change_scene(*replacement);
  const bool damage_differs = damage_of(panes) != damage_of(now_.runs.panes);
  if (!damage_differs || !same_runs(before.bodies, now_.runs)) before.bodies.clear();
  if (!cuts || damage_differs) undo_.remember(std::move(before));
}

// If the key that the panes differ in has gone, they become one again.
void Laboratory::change_scene(const command::ReplaceScene& order) {
  try {
    varied(order.scene, now_.runs.variation, 0);
  } catch (const InputError&) {
    Scene scene = order.scene;
    attach_meshes(scene);
    return restart(scene, {}, !now_.runs.references.empty());
  }
  now_.runs.stopped() && order.bodies.empty() ? edit_after_divergence(order) : intervene(order);
}

void Laboratory::travel(void (UndoStack::*way)(const UndoStack::Move&)) {
  (undo_.*way)([&](const command::ReplaceScene& goal) {
    command::ReplaceScene left = checkpoint();
    const std::size_t damage = damage_of(now_.runs.panes);
    change_scene(goal);
    if ((goal.bodies.empty() && damage == damage_of(now_.runs.panes)) || !same_runs(left.bodies, now_.runs))
      left.bodies.clear();
    return left;
  });
}

void Laboratory::open(Start start) {
  // The hand that a snapshot caught is not this user's.
  start.state.grab.reset();
  start.state.air_jet.reset();
  const RunSet runs = stepper_.resume(start, start.state.frame == 0 ? variation_in(start.scene) : Variation{});
  undo_ = {};
  now_.runs = runs;
  now_.previous.clear();
  now_.probe = default_probe(runs.panes[0]->model());
  now_.opened = now_.scene = runs.scene;
  now_.playing = true;
  ++now_.openings;
  history_.begin(runs, take_sample(runs, now_.probe));
}

void Laboratory::restart(const Scene& scene, const Variation& variation, bool with_reference) {
  const bool was_stopped = now_.runs.stopped();
  now_.runs = stepper_.start(scene, variation, with_reference);
  now_.previous.clear();
  now_.playing = now_.playing || was_stopped;
  undo_.forget_bodies(*now_.scene);
  now_.scene = now_.runs.scene;
  history_.begin(now_.runs, take_sample(now_.runs, now_.probe));
}

void Laboratory::intervene(const Intervention& intervention) {
  const bool leaves_the_past = now_.runs.tick < history_.last();
  const bool continues_a_hold =
      std::holds_alternative<command::MoveHold>(intervention) || std::holds_alternative<command::Release>(intervention);
  if (leaves_the_past && continues_a_hold) return;
  now_.runs = stepper_.apply(now_.runs, intervention);
  if (std::holds_alternative<command::ReplaceScene>(intervention) || std::holds_alternative<command::Cut>(intervention))
    now_.previous.clear();
  history_.record(now_.runs, intervention);
  // A change in the past drops the recorded future, but not the edits that were made in it.
  if (std::holds_alternative<command::ReplaceScene>(intervention)) now_.scene = now_.runs.scene;
  if (leaves_the_past && *now_.runs.scene != *now_.scene) intervene(command::ReplaceScene{*now_.scene});
  // The hand that held a particle back then has gone with the future.
  if (leaves_the_past && !std::holds_alternative<command::Hold>(intervention) &&
      !std::holds_alternative<command::Blow>(intervention))
    intervene(command::Release{});
}

void Laboratory::advance() try {
  RunSet& runs = now_.runs;
  now_.previous = runs.panes;
  if (runs.tick < history_.last()) {
    runs = history_.recall(runs.tick + 1, runs, stepper_);
  } else if (!runs.stopped()) {
    runs = stepper_.step(runs);
    if (!runs.stopped()) history_.append(runs, take_sample(runs, now_.probe));
  }
  if (runs.stopped()) now_.playing = false;
} catch (const DeviceError& error) {
  leave_device();
  now_.refusal = std::string(error.what()) + ". The processor goes on.";
  ++now_.refusals;
}

// The frame that failed has changed nothing. Panes that differ in their device become one again.
void Laboratory::leave_device() {
  const KeyPath key{{Section::solver, 0}, "device"};
  Scene scene = *now_.scene;
  scene[key.table].reset(key.key);
  if (now_.runs.variation.path == scene.path_of(key)) return restart(scene, {}, !now_.runs.references.empty());
  intervene(command::ReplaceScene{scene});
}

void Laboratory::seek(std::int64_t tick) {
  now_.runs = history_.recall(std::clamp(tick, history_.first(), history_.last()), now_.runs, stepper_);
  now_.previous.clear();
  now_.playing = false;
}

void Laboratory::rewind_to_calm(std::size_t pane) {
  // A blow-up feeds on energy from nowhere. Go back to where the energy was last at its lowest.
  const Series series = history_.series();
  std::int64_t calm = history_.first();
  double lowest = std::numeric_limits<double>::infinity();
  for (std::size_t k = series.size() - std::min<std::size_t>(series.size(), 600); k < series.size(); ++k) {
    const std::optional<Reading>& reading = series[k]->panes[pane];
    if (!reading || reading->measures.energy() > lowest) continue;
    lowest = reading->measures.energy();
    calm = history_.first() + static_cast<std::int64_t>(k);
  }
  seek(calm - 2);
}

// The report stays while an edit leaves the step too long and no better. Otherwise the run tries again from before the
// blow-up.
void Laboratory::edit_after_divergence(const command::ReplaceScene& order) {
  const RunSet failed = now_.runs;
  const RunSet edited = stepper_.apply(failed, order);
  const auto load = [](const RunSet& runs, std::size_t pane) {
    return runs.panes[pane]->report.plan.step / runs.panes[pane]->report.plan.stable_step;
  };
  const RunSet unchanged = stepper_.apply(failed, command::ReplaceScene{*failed.scene});
  bool helps = false;
  for (std::size_t pane = 0; pane < failed.panes.size(); ++pane)
    helps = helps || load(edited, pane) < std::max(1.0, 0.999 * load(unchanged, pane));
  if (helps) {
    rewind_to_calm(0);
    intervene(order);
    now_.playing = true;
    return;
  }
  intervene(order);
  for (std::size_t pane = 0; pane < failed.panes.size(); ++pane) {
    Frame kept = *now_.runs.panes[pane];
    kept.report.divergence = failed.panes[pane]->report.divergence;
    now_.runs.panes[pane] = std::make_shared<const Frame>(std::move(kept));
  }
}

void Laboratory::recover(const command::Recover& order) {
  if (order.pane >= now_.runs.panes.size()) return;
  const bool substeps = order.remedy == command::Recover::Remedy::more_substeps;
  const KeyPath key{{Section::solver, 0}, substeps ? "substeps" : "integrator"};
  const Value value = substeps ? "auto" : "implicit_euler";

  Variation variation = now_.runs.variation;
  Scene scene = *now_.scene;
  if (variation.path == scene.path_of(key)) {
    variation.values[order.pane] = value;
    restart(scene, variation, !now_.runs.references.empty());
  } else {
    rewind_to_calm(order.pane);
    scene[key.table].set(key.key, value);
    if (!substeps) scene[key.table].reset("iterations");
    if (scene != *now_.scene) undo_.remember({*now_.scene});
    intervene(command::ReplaceScene{scene});
  }
  now_.playing = true;
}

}  // namespace wobble
