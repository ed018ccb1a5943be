#include "lab/laboratory.h"

#include <algorithm>
#include <cmath>

namespace wobble {
namespace {

// The free end of a rope or a pendulum, and the far corner of a cloth.
ParticleId default_probe(const Model& model) {
  if (model.bodies.empty()) return {};
  std::size_t index = model.structure->bodies[0].particles.size() - 1;
  while (index > 0 && model.structure->start.position[index].w == 0) --index;
  return {0, index};
}

}  // namespace

Laboratory::Laboratory(const Scene& scene, int threads, std::size_t most_bytes)
    : apparatus_(threads), history_(most_bytes) {
  open(scene);
}

Snapshot Laboratory::snapshot() const {
  Snapshot snapshot = now_;
  snapshot.series = history_.series();
  snapshot.first_tick = history_.first();
  snapshot.last_tick = history_.last();
  return snapshot;
}

void Laboratory::apply(const Command& command) {
  try {
    carry_out(command);
  } catch (const InputError& error) {
    now_.refusal = error.what();
    ++now_.refusals;
  }
}

void Laboratory::carry_out(const Command& command) {
  const Bench bench = now_.bench;
  const bool with_reference = !bench.references.empty();
  std::visit(Overloaded{[&](const Intervention& intervention) { intervene(intervention); },
                        [&](const command::Open& order) { open(order.scene); },
                        [&](command::Restart) { restart(*bench.scene, bench.variation, with_reference); },
                        [&](const command::Compare& order) { restart(*bench.scene, order.variation, with_reference); },
                        [&](command::UseReference order) { restart(*bench.scene, bench.variation, order.wanted); },
                        [&](command::Probe order) { now_.probe = order.particle; },
                        [&](command::Play order) { now_.playing = order.playing && !bench.stopped(); },
                        [&](command::SetSpeed order) { now_.speed = std::clamp(order.factor, 0.01, 100.0); },
                        [&](command::Seek order) { seek(order.tick); },
                        [&](command::Step order) {
                          if (order.frames < 0) seek(bench.tick + order.frames);
                          for (int frame = 0; frame < order.frames; ++frame) advance();
                          now_.playing = false;
                        },
                        [&](const command::Recover& order) { recover(order); }},
             command);
}

void Laboratory::open(const Scene& scene) {
  const Bench bench = apparatus_.start(scene, variation_in(scene), false);
  now_.bench = bench;
  now_.previous.clear();
  now_.probe = default_probe(bench.panes[0]->model());
  now_.opened = bench.scene;
  now_.playing = true;
  ++now_.openings;
  history_.begin(bench, take_sample(bench, now_.probe));
}

void Laboratory::restart(const Scene& scene, const Variation& variation, bool with_reference) {
  const bool was_stopped = now_.bench.stopped();
  now_.bench = apparatus_.start(scene, variation, with_reference);
  now_.previous.clear();
  now_.playing = now_.playing || was_stopped;
  history_.begin(now_.bench, take_sample(now_.bench, now_.probe));
}

void Laboratory::intervene(const Intervention& intervention) {
  const bool leaves_the_past = now_.bench.tick < history_.last();
  const bool continues_a_hold =
      std::holds_alternative<command::MoveHold>(intervention) || std::holds_alternative<command::Release>(intervention);
  if (leaves_the_past && continues_a_hold) return;
  now_.bench = apparatus_.apply(now_.bench, intervention);
  now_.previous.clear();
  history_.record(now_.bench, intervention);
  // The hand that held a particle back then has gone with the future.
  if (leaves_the_past && !std::holds_alternative<command::Hold>(intervention)) intervene(command::Release{});
}

void Laboratory::advance() {
  Bench& bench = now_.bench;
  now_.previous = bench.panes;
  if (bench.tick < history_.last()) {
    bench = history_.recall(bench.tick + 1, bench, apparatus_);
  } else if (!bench.stopped()) {
    bench = apparatus_.step(bench);
    if (!bench.stopped()) history_.append(bench, take_sample(bench, now_.probe));
  }
  if (bench.stopped()) now_.playing = false;
}

void Laboratory::seek(std::int64_t tick) {
  now_.bench = history_.recall(std::clamp(tick, history_.first(), history_.last()), now_.bench, apparatus_);
  now_.previous.clear();
  now_.playing = false;
}

void Laboratory::recover(const command::Recover& order) {
  if (order.pane >= now_.bench.panes.size()) return;
  const SharedFrame failed = now_.bench.panes[order.pane];
  const bool substeps = order.remedy == command::Recover::Remedy::more_substeps;
  const KeyPath key{{Section::solver, 0}, substeps ? "substeps" : "integrator"};
  const Value value = substeps ? "auto" : "implicit_euler";

  Variation variation = now_.bench.variation;
  if (variation.path == now_.bench.scene->path_of(key)) {
    variation.values[order.pane] = value;
    const std::shared_ptr<const Scene> scene = now_.bench.scene;
    restart(*scene, variation, !now_.bench.references.empty());
  } else {
    // A blow-up feeds on energy from nowhere. Go back to where the energy was last at its lowest.
    const Series series = history_.series();
    std::int64_t calm = history_.first();
    double lowest = std::numeric_limits<double>::infinity();
    for (std::size_t k = series.size() - std::min<std::size_t>(series.size(), 600); k < series.size(); ++k) {
      const std::optional<Reading>& reading = series[k]->panes[order.pane];
      if (!reading || reading->measures.energy() > lowest) continue;
      lowest = reading->measures.energy();
      calm = history_.first() + static_cast<std::int64_t>(k);
    }
    seek(calm - 2);
    // The solver is taken as it was when it failed, since the edit that broke it may have come later.
    Scene scene = *now_.bench.scene;
    if (variation.path.empty()) scene = failed->scene();
    scene[key.table].set(key.key, value);
    if (!substeps) scene[key.table].reset("iterations");
    intervene(command::ReplaceScene{scene});
  }
  now_.playing = true;
}

}  // namespace wobble
