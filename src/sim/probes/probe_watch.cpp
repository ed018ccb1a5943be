#include "sim/probes/probe_watch.h"

namespace wobble {
namespace {

bool follows_motion(const Probe& probe) {
  using enum ProbeKind;
  const bool balances = probe.kind == force && probe.target.kind == Agent::Kind::source && probe.pins.empty();
  return probe.fault.empty() &&
         (probe.kind == acceleration || probe.kind == gate || probe.kind == free_body || balances);
}

// Within the frame the path is the cubic that has both ends' places and velocities.
void time_pass(const Probe& gate, const PointMotion& start, const PointMotion& end, double frame, double time,
               ProbeState& memory) {
  const glm::dvec3 chord = end.place - start.place;
  const glm::dvec3 leaving = frame * start.velocity - chord;
  const glm::dvec3 arriving = chord - frame * end.velocity;
  const auto line_at = [&](double t) {
    return start.place - gate.position.value() + t * chord + t * (1 - t) * glm::mix(leaving, arriving, t);
  };
  const auto is_beyond = [&](double t) { return glm::dot(line_at(t), gate.axis) > 0; };
  const bool forward = is_beyond(1);
  if (is_beyond(0) == forward) return;
  double early = 0;
  double late = 1;
  for (int halving = 0; halving < 40; ++halving)
    (is_beyond((early + late) / 2) == forward ? late : early) = (early + late) / 2;
  if (gate.radius && glm::length(line_at(late)) > *gate.radius) return;
  const double now = time - (1 - late) * frame;
  const double before = std::exchange(memory.times[forward ? 1 : 0], now);
  memory.period = before < 0 ? 0 : now - before;
  memory.speed = glm::length(chord + (1 - late) * (1 - 3 * late) * leaving + late * (2 - 3 * late) * arriving) / frame;
  ++memory.passes;
}

}  // namespace

ProbeWatch::ProbeWatch(const Model& model, const State& state) {
  for (const Probe& probe : model.probes())
    starts_.push_back(follows_motion(probe) ? motion_of(model, state, probe.point) : std::nullopt);
}

void ProbeWatch::finish(const Model& model, State& state) const {
  const double frame = 1 / model.solver.frame_rate;
  state.probes.resize(starts_.size());
  for (std::size_t k = 0; k < starts_.size(); ++k) {
    const Probe& probe = model.probes()[k];
    ProbeState& memory = state.probes[k];
    memory.measured = true;
    if (probe.kind == ProbeKind::angle && probe.fault.empty())
      memory.angle = angle_of(model, state, probe, memory.angle).value_or(0);
    const std::optional<PointMotion> end = starts_[k] ? motion_of(model, state, probe.point) : std::nullopt;
    if (!end) continue;
    memory.velocity = (end->place - starts_[k]->place) / frame;
    memory.acceleration = (end->velocity - starts_[k]->velocity) / frame;
    if (probe.kind == ProbeKind::gate) time_pass(probe, *starts_[k], *end, frame, state.time, memory);
  }
}

}  // namespace wobble
