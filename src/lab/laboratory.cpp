#include "lab/laboratory.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/meshes/mesh_file.h"
#include "lab/values_in_force.h"
#include "scene/edits.h"

namespace wobble {
namespace {

// The free end of a rope or a pendulum, and the far corner of a cloth.
ParticleId first_to_inspect(const Model& model) {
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
    for (const std::vector<float>& plastic_rest : frame->state.plastic_rest) damage += plastic_rest.size();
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
  const Variation variation = now_.variation;
  const bool with_reference = !runs.references.empty();
  const auto set_value = [&](const command::SetValue& order) {
    if (!built->has(order.key.table)) return;
    Scene scene = *built;
    if (const auto rival = rival_of(scene[order.key.table], order.key.key); rival && order.value)
      scene[order.key.table].reset(*rival);
    set_key(scene, order.key, order.value);
    edit(command::ReplaceScene{scene});
  };
  const auto work_out = [&](const command::Edit& order) {
    Scene scene = *built;
    order.change(scene, *runs.panes[0]);
    edit(command::ReplaceScene{scene});
  };
  const auto step = [&](command::Step order) {
    if (order.frames < 0) seek(runs.tick + order.frames);
    for (int frame = 0; frame < order.frames; ++frame) advance();
    now_.playing = false;
  };
  std::visit(
      Overloaded{set_value, work_out, step, [&](const Intervention& intervention) { edit(intervention); },
                 [&](const command::SetUp& order) { set_up(order); }, [&](command::EndGesture) { undo_.end_gesture(); },
                 [&](command::Undo) { travel(&UndoStack::undo); }, [&](command::Redo) { travel(&UndoStack::redo); },
                 [&](const command::Load& order) { open(order.read()); },
                 [&](const command::Open& order) { open(start_of(order.scene)); },
                 [&](command::Restart) { restart(*built, variation, with_reference); },
                 [&](const command::Compare& order) {
                   if (order.variation != variation) restart(*built, order.variation, with_reference);
                 },
                 [&](command::UseReference order) {
                   if (order.wanted != with_reference) restart(*built, variation, order.wanted);
                 },
                 [&](command::Inspect order) { inspect(order.particle); },
                 [&](command::Profile order) { stepper_.profiling = order.wanted; },
                 [&](command::Play order) { now_.playing = order.playing && !runs.stopped(); },
                 [&](command::SetSpeed order) { now_.speed = std::clamp(order.factor, 0.01, 100.0); },
                 [&](command::Seek order) { seek(order.tick); },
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
    varied(order.scene, now_.variation, 0);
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
    if (!undo_in_the_future(goal)) change_scene(goal);
    if ((goal.bodies.empty() && damage == damage_of(now_.runs.panes)) || !same_runs(left.bodies, now_.runs))
      left.bodies.clear();
    return left;
  });
}

// An edit that the shown frame has not come to yet is taken out of the recording, which stays as far as it is true.
bool Laboratory::undo_in_the_future(const command::ReplaceScene& goal) {
  std::optional<std::int64_t> last = history_.last_in(goal.scene, now_.runs);
  if (last && !goal.bodies.empty())
    last = std::min(*last, now_.runs.tick + goal.bodies[0]->state.frame - now_.runs.panes[0]->state.frame - 1);
  if (!last || *last < now_.runs.tick) return false;
  history_.forget_after(*last);
  now_.scene = std::make_shared<const Scene>(goal.scene);
  return true;
}

void Laboratory::set_up(const command::SetUp& order) {
  Scene scene = *now_.scene;
  order.change(scene);
  attach_meshes(scene);
  const Variation variation = variation_in(scene);
  const auto is_sound = [](const SharedFrame& pane) { return !trouble_in(*pane); };
  if (order.restart || variation != now_.variation || !std::ranges::all_of(now_.runs.panes, is_sound)) {
    restart(scene, variation, !now_.runs.references.empty());
  } else if (scene != *now_.scene || now_.runs.tick < history_.last()) {
    intervene(command::ReplaceScene{scene});
  }
  undo_ = {};
  now_.speed = 1;
  now_.playing = true;
}

// The frames that are not kept are read when they are played again.
void Laboratory::inspect(ParticleId particle) {
  if (std::exchange(now_.inspected, particle) == particle) return;
  for (std::int64_t tick = history_.first(); tick <= history_.last(); ++tick) {
    const RunSet* runs = history_.kept_at(tick);
    if (runs == nullptr) continue;
    Sample sample = history_.sample_at(tick);
    read_inspected(*runs, particle, sample);
    history_.replace_sample(tick, std::move(sample));
  }
}

void Laboratory::open(Start start) {
  // The hand that a snapshot caught is not this user's.
  start.state.grab.reset();
  start.state.air_jet.reset();
  const RunSet runs = stepper_.resume(start, start.state.frame == 0 ? variation_in(start.scene) : Variation{});
  undo_ = {};
  now_.runs = runs;
  now_.previous.clear();
  now_.inspected = first_to_inspect(runs.panes[0]->model());
  now_.opened = now_.scene = runs.scene;
  now_.variation = runs.variation;
  now_.playing = true;
  ++now_.openings;
  history_.begin(runs, take_sample(runs, now_.inspected));
}

void Laboratory::restart(const Scene& scene, const Variation& variation, bool with_reference) {
  const bool was_stopped = now_.runs.stopped();
  now_.runs = stepper_.start(scene, variation, with_reference);
  now_.previous.clear();
  now_.playing = now_.playing || was_stopped;
  undo_.forget_bodies(*now_.scene);
  now_.scene = now_.runs.scene;
  now_.variation = now_.runs.variation;
  history_.begin(now_.runs, take_sample(now_.runs, now_.inspected));
}

void Laboratory::intervene(const Intervention& intervention) {
  const bool leaves_the_past = now_.runs.tick < history_.last();
  const bool continues_a_hold =
      std::holds_alternative<command::MoveHold>(intervention) || std::holds_alternative<command::Release>(intervention);
  if (leaves_the_past && continues_a_hold) return;
  const RunSet before = std::exchange(now_.runs, stepper_.apply(now_.runs, intervention));
  history_.record(now_.runs, intervention);
  if (before.panes[0]->setup != now_.runs.panes[0]->setup || std::holds_alternative<command::Settle>(intervention)) {
    now_.previous.clear();
    // What is changed before the first step is the start.
    Sample sample = before.tick == 0 ? take_sample(now_.runs, now_.inspected) : history_.sample_at(before.tick);
    if (before.tick > 0) note_changes(before, now_.runs, sample);
    history_.replace_sample(before.tick, std::move(sample));
  }
  // A change in the past drops the recorded future, but not the edits that were made in it.
  if (std::holds_alternative<command::ReplaceScene>(intervention)) now_.scene = now_.runs.scene;
  if (std::holds_alternative<command::Vary>(intervention)) now_.variation = now_.runs.variation;
  if (leaves_the_past && *now_.runs.scene != *now_.scene) intervene(command::ReplaceScene{*now_.scene});
  if (now_.runs.variation != now_.variation) intervene(command::Vary{now_.variation});
  // The hand that held a particle back then has gone with the future.
  if (leaves_the_past && !std::holds_alternative<command::Hold>(intervention) &&
      !std::holds_alternative<command::Blow>(intervention))
    intervene(command::Release{});
}

// A frame that was kept has no profile, unless one was asked for then.
void Laboratory::replay() {
  RunSet& runs = now_.runs;
  runs = stepper_.profiling ? history_.repeat_step(runs, stepper_) : history_.recall(runs.tick + 1, runs, stepper_);
  Sample sample = history_.sample_at(runs.tick);
  read_inspected(runs, now_.inspected, sample);
  history_.replace_sample(runs.tick, std::move(sample));
}

void Laboratory::advance() try {
  RunSet& runs = now_.runs;
  now_.previous = runs.panes;
  if (runs.tick < history_.last()) {
    replay();
  } else if (!runs.stopped()) {
    if (runs.variation != now_.variation) intervene(command::Vary{now_.variation});
    runs = stepper_.step(runs);
    if (!runs.stopped()) history_.append(runs, take_sample(runs, now_.inspected));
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
  if (now_.variation.path == scene.path_of(key)) return restart(scene, {}, !now_.runs.references.empty());
  intervene(command::ReplaceScene{scene});
}

void Laboratory::seek(std::int64_t tick) {
  now_.runs = history_.recall(std::clamp(tick, history_.first(), history_.last()), now_.runs, stepper_);
  now_.previous.clear();
  now_.playing = false;
}

}  // namespace wobble
