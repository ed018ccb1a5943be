#include "sim/statics/settle.h"

#include <fmt/format.h>
#include <numeric>

#include "sim/collision/shapes/box.h"
#include "sim/emitters/emission.h"
#include "sim/newton/objective.h"
#include "sim/simulator.h"
#include "sim/statics/frozen.h"
#include "sim/statics/static_step.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

// What one step has done.
struct Progress {
  double farthest = 0;     // m
  Source source = 0;       // that went so far
  double deformation = 0;  // The most that a body has changed its shape or turned, over its size.
  Vectors moves;           // By row, times the root of the mass.
};

Progress progress_between(const Model& model, const Particles& before, const Particles& after) {
  Progress progress;
  const Topology& topology = *model.topology;
  const auto move_of = [&](std::size_t i) { return exact_position(after, i) - exact_position(before, i); };
  // A tear or a drain renumbers the particles.
  if (before.count != after.count) return {.farthest = std::numeric_limits<double>::min()};
  for (std::size_t i = 0; i < after.count; ++i) {
    glm::dvec3 move = move_of(i);
    double length = glm::length(move);
    if (topology.is_rotation(i)) {
      const std::shared_ptr<const RigidBody>& rigid = topology.bodies[after.source[i]].rigid;
      if (!rigid) continue;
      move = angles_of(orientation_of(after, i - 1) * glm::conjugate(orientation_of(before, i - 1)));
      length = rigid->outer_radius * glm::length(move);
      progress.deformation = std::max(progress.deformation, glm::length(move));
    }
    progress.moves.push_back(std::sqrt(double{after.mass[i]}) * move);
    if (!(length <= progress.farthest))
      std::tie(progress.farthest, progress.source) = std::pair(length, after.source[i]);
  }
  for (const BodyShape& body : topology.bodies) {
    for (std::size_t i = body.particles.begin; body.is_connected() && !body.rigid && i < body.particles.end; ++i)
      progress.deformation =
          std::max(progress.deformation, glm::distance(move_of(i), move_of(body.particles.begin)) / body.size);
  }
  return progress;
}

// m: across the bodies, and the colliders that they may fall on.
double extent_of(const Model& model, const Particles& particles, bool with_colliders) {
  Box box;
  for (std::size_t i = 0; i < particles.count; ++i) {
    if (!model.topology->is_rotation(i))
      box.include(Box{four(particles.position[i]), four(particles.position[i])}.grown(particles.radius[i]));
  }
  for (const Collider& collider : std::span(model.colliders).first(with_colliders ? model.colliders.size() : 0))
    box.include(four(entry(collider.place.shift)));
  return box.empty() ? 1 : std::max(glm::length(box.size()), 1e-3F);
}

[[noreturn]] void refuse_rest(const Model& model, Source source, std::string_view cause) {
  throw InputError("", fmt::format("\"{}\" has no rest: {}", model.sources[source].name, cause));
}

double kinetic_energy(const Particles& particles) {
  double sum = 0;
  for (std::size_t i = 0; i < particles.count; ++i)
    sum += particles.mass[i] * glm::dot(particles.velocity[i], particles.velocity[i]) / 2;
  return sum;
}

void stop(State& state) {
  for (Field* field : {&state.particles.velocity, &state.particles.spin}) std::ranges::fill(*field, glm::vec4(0));
  for (SourceState& source : state.sources) source.warm_start.clear();  // A method of two steps keeps the last there.
}

// A liquid, a pile, clay, and what is large and soft unless it is a mounted solid, have too many ways to lie for a
// solve, and small steps find one sooner.
bool needs_relaxing(Model model, const State& state) {
  model.solver = {.integrator = find_integrator("newton")};
  if (model.has_liquid() || !choose_method(model).integrator->solves_rows()) return true;
  if (std::ranges::any_of(model.bodies, [](const Body& body) { return body.yield.has_value(); })) return true;
  model.solver.integrator = find_integrator("auto");
  const auto suits_solves = [&](const IslandMethod& island) {
    const auto is_solid = [&](Source source) {
      return source < model.bodies.size() && model.topology->bodies[source].is_solid() &&
             !model.topology->bodies[source].pins.empty();
    };
    const auto has_elements = [&](Source source) {
      return source < model.bodies.size() && !sets_of(*model.topology, source).empty();
    };
    return island.choice.integrator->solves_rows() || std::ranges::none_of(island.sources, has_elements) ||
           (island.sources.size() == 1 && is_solid(island.sources[0]));
  };
  const IslandMethods methods = Simulator(1).assign_methods(model, state);
  return !std::ranges::all_of(*methods, suits_solves);
}

class Settling {
 public:
  Settling(const Model& whole, const State& start, int threads, const std::function<void()>& poll)
      : model(whole),
        state(start),
        start_(start),
        poll_(poll),
        simulator_(threads),
        size_(extent_of(whole, start.particles, false)),
        room_(100 * extent_of(whole, start.particles, true)) {
    state.air_jet.reset();
    stop(state);
  }

  // The step doubles while the solves are easy, and is halved where a move is too large to trust, or swings back.
  // Returns whether it has come to rest.
  bool solve() {
    constexpr int most_steps = 150;
    constexpr double most_deformation = 0.3;
    const double longest =
        30 * std::sqrt(size_ / tuning::least_weight);  // s. Beyond it a free body's matrix is all but singular.
    const double unseen = tuning::unseen_length * size_;
    double nudge = 0;
    const IntegratorType method = static_step(nudge);
    Progress last;
    double h = longest / 256;
    for (int step = 0; step < most_steps; ++step) {
      Model frozen = frozen_model(model, start_.time, h);
      frozen.solver.integrator = &method;
      frozen.solver.iterations = method.iterations;
      State next = state;
      const FrameReport report = advance(frozen, next);
      const Progress progress = progress_between(frozen, state.particles, next.particles);
      if (report.divergence || !(progress.deformation < 2 * most_deformation)) {
        h /= 4;
        nudge = 0;
        continue;
      }
      accept(frozen, std::move(next));
      stop(state);
      const bool swings = dot_of(progress.moves, last.moves) < -0.5 * dot_of(last.moves, last.moves);
      // What is left of the weights is then a ten-thousandth, and the next move would not show.
      const bool rests =
          progress.farthest < std::min(unseen / 10, tuning::unseen_length * tuning::least_weight * h * h) &&
          !progress.moves.empty();
      if (nudge > 0 && progress.farthest < unseen) return true;
      nudge = rests ? 10 * unseen : 0;
      if (!rests && (swings || report.plan.stalled || progress.deformation > most_deformation)) {
        h /= 2;
      } else if (progress.deformation < most_deformation / 3) {
        h = std::min(2 * h, longest);
      }
      last = progress;
    }
    return false;
  }

  // Dynamic relaxation: it runs, and is stopped each time that its kinetic energy has passed a peak.
  void relax() {
    constexpr int most_rounds = 40;
    constexpr int enough_rounds = 5;  // For what was at rest from the start, and only trembles.
    const double fall = std::sqrt(size_ / tuning::least_weight);  // s
    Model running = frozen_model(model, start_.time, 1 / model.solver.frame_rate);
    running.solver = {.integrator = find_integrator("auto"),
                      .frame_rate = model.solver.frame_rate,
                      .tolerance = model.solver.tolerance};
    // This keeps a long fall from ending in a splash.
    running.world.damping = static_cast<float>(1 / fall);
    Progress progress;
    double kinetic = 0;
    for (int round = 0; round < most_rounds; ++round) {
      State next = state;
      for (int frame = 0; frame < 2 * fall * model.solver.frame_rate; ++frame) {
        if (advance(running, next).divergence) refuse_rest(model, 0, "it blows up");
        const double before = std::exchange(kinetic, kinetic_energy(next.particles));
        if (kinetic >= before) continue;
        stop(next);
        kinetic = 0;
      }
      progress = progress_between(running, state.particles, next.particles);
      const Vectors all = progress_between(running, start_.particles, next.particles).moves;
      const double mass = std::accumulate(next.particles.mass.begin(), next.particles.mass.end(), 0.0);
      accept(running, std::move(next));
      const double moved = dot_of(progress.moves, progress.moves);
      if (!progress.moves.empty() && moved < mass * std::pow(10 * tuning::tolerated_shift * size_, 2) &&
          (round >= enough_rounds || moved <= 1e-4 * dot_of(all, all)))
        return stop(state);
    }
    refuse_rest(model, progress.source, "it goes on moving");
  }

  Model model;
  State state;

 private:
  FrameReport advance(Model& frozen, State& next) {
    if (poll_) poll_();
    std::tie(next.frame, next.time) = std::pair(0, 0);
    next.pins_due.reset();
    return simulator_.advance(frozen, next);
  }

  void accept(const Model& frozen, State next) {
    model.topology = frozen.topology;
    state = std::move(next);
    for (std::size_t i = 0; i < state.particles.count; ++i) {
      if (!(glm::distance(xyz(state.particles.position[i]), xyz(start_.particles.position[0])) < room_) &&
          !model.topology->is_rotation(i))
        refuse_rest(model, state.particles.source[i], "nothing holds it");
    }
  }

  const State& start_;
  const std::function<void()>& poll_;
  Simulator simulator_;
  double size_, room_;  // m
};

}  // namespace

void settle(Model& model, State& state, int threads, const std::function<void()>& poll) {
  for (std::size_t emitter = 0; emitter < model.emitters.size(); ++emitter) {
    if (may_emit(model.emitters[emitter], state.emitters[emitter]))
      refuse_rest(model, static_cast<Source>(model.bodies.size() + emitter), "it goes on emitting");
  }
  if (state.particles.count == 0) return;
  Settling settling(model, state, threads, poll);
  if (needs_relaxing(model, state) || !settling.solve()) settling.relax();

  State& rest = settling.state;
  std::tie(rest.frame, rest.time) = std::tie(state.frame, state.time);
  for (SourceState& source : rest.sources)
    source = {.sound_speed = source.sound_speed, .loads = std::move(source.loads)};
  rest.probes = state.probes;
  rest.probes.resize(model.probes().size());
  for (ProbeState& probe : rest.probes)
    std::tie(probe.measured, probe.velocity, probe.acceleration) = std::tuple(true, glm::dvec3(0), glm::dvec3(0));
  model.topology = settling.model.topology;
  state = std::move(rest);
}

}  // namespace wobble
