#include "lab/frame.h"

#include <chrono>
#include <cmath>

#include "scene/build_model.h"
#include "sim/emitters/emission.h"

namespace wobble {
namespace {

// The table of the old scene whose particles go on as this one's.
std::optional<std::size_t> predecessor(const Scene& before, const Scene& after, TableId id) {
  const Table& table = after[id];
  std::optional<TableId> old = before.find(id.section, table.name());
  const bool renamed = !old && before.all(id.section).size() == after.all(id.section).size() &&
                       !after.find(id.section, before[id].name());
  if (renamed) old = id;
  if (!old || before[*old].difference(table) == Effect::restart) return std::nullopt;
  return old->index;
}

void carry_bodies(const Frame& old, const Setup& setup, State& state) {
  for (std::size_t body = 0; body < setup.model.bodies.size(); ++body) {
    const std::optional<std::size_t> earlier = predecessor(old.scene(), setup.scene, {Section::body, body});
    if (!earlier) continue;
    const Range from = old.model().structure->bodies[*earlier].particles;
    const Range to = setup.model.structure->bodies[body].particles;
    if (from.size() != to.size()) continue;
    for (std::size_t k = 0; k < to.size(); ++k) {
      glm::vec4& position = state.particles.position[to.begin + k];
      position = {xyz(old.state.particles.position[from.begin + k]), position.w};
      state.particles.remainder[to.begin + k] = old.state.particles.remainder[from.begin + k];
      state.particles.velocity[to.begin + k] = old.state.particles.velocity[from.begin + k];
    }
    if (old.state.grab && from.contains(old.state.grab->particle)) {
      state.grab = old.state.grab;
      state.grab->particle += static_cast<Index>(to.begin - from.begin);
    }
  }
}

void carry_emitters(const Frame& old, const Setup& setup, State& state) {
  const Model& model = setup.model;
  std::vector<std::optional<Source>> successor(old.model().sources.size());
  std::vector<std::size_t> fresh;
  for (std::size_t emitter = 0; emitter < model.emitters.size(); ++emitter) {
    if (const auto earlier = predecessor(old.scene(), setup.scene, {Section::emitter, emitter})) {
      successor[old.model().bodies.size() + *earlier] = static_cast<Source>(model.bodies.size() + emitter);
      state.emitters[emitter] = old.state.emitters[*earlier];
    } else {
      fresh.push_back(emitter);
    }
  }
  const Particles& particles = old.state.particles;
  for (std::size_t i = old.state.first_emitted(); i < particles.count; ++i) {
    const std::optional<Source> source = successor[particles.source[i]];
    if (!source) continue;
    const auto index = static_cast<Index>(state.particles.count);
    state.particles.add({xyz(particles.position[i]), xyz(particles.velocity[i]), particles.mass[i], particles.radius[i],
                         *source, particles.position[i].w == 0});
    state.particles.remainder[index] = particles.remainder[i];
    state.births.push_back(old.state.births[i - old.state.first_emitted()]);
    if (old.state.grab && old.state.grab->particle == i)
      state.grab = Grab{index, old.state.grab->target, old.state.grab->anchor};
  }
  FormulaCache formulas;
  for (const std::size_t emitter : fresh) Emission(model, state, formulas).start(emitter);
}

void take_stock(Frame& frame, Simulator& simulator) {
  frame.report.plan = simulator.plan(frame.model(), frame.state);
  frame.measures = measure(frame.model(), frame.state);
}

}  // namespace

Frame first_frame(const Scene& scene, Simulator& simulator) {
  Frame frame{std::make_shared<const Setup>(Setup{scene, build_model(scene)})};
  frame.state = initial_state(frame.model());
  take_stock(frame, simulator);
  return frame;
}

Frame next_frame(const Frame& frame, Simulator& simulator) {
  Frame next{frame.setup, frame.state};
  const auto start = std::chrono::steady_clock::now();
  next.report = simulator.advance(next.model(), next.state);
  next.step_ms = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  if (next.report.divergence) {
    Frame last_good = frame;
    last_good.report = next.report;
    return last_good;
  }
  next.measures = measure(next.model(), next.state);
  next.trails = extended(frame.trails, next.scene(), next.model(), next.state);
  return next;
}

Frame edited_frame(const Frame& frame, const Scene& scene, Simulator& simulator) {
  Frame edited{.setup = std::make_shared<const Setup>(Setup{scene, rebuild_model(scene, frame.scene(), frame.model())}),
               .step_ms = frame.step_ms};
  const Model& model = edited.model();
  edited.state = bodies_at_start(model, frame.state.time);
  carry_bodies(frame, *edited.setup, edited.state);
  carry_emitters(frame, *edited.setup, edited.state);
  if (model.structure == frame.model().structure && edited.state.particles.source == frame.state.particles.source) {
    edited.trails = frame.trails;
    edited.state.sticking = frame.state.sticking;
  }
  take_stock(edited, simulator);
  return edited;
}

}  // namespace wobble
