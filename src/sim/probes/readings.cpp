#include "sim/probes/readings.h"

#include "sim/diagnostics/measures.h"
#include "sim/probes/geometry.h"

namespace wobble {
namespace {

using ChannelValues = std::array<double, 4>;

ChannelValues with_length(const glm::dvec3& vector) {
  return {glm::length(vector), vector.x + 0.0, vector.y + 0.0, vector.z + 0.0};
}
ChannelValues alone(std::optional<double> value) {
  return {value.value_or(no_reading), no_reading, no_reading, no_reading};
}

std::vector<Load> loads_of(const State& state, std::size_t probe) {
  std::vector<Load> loads;
  for (const SourceState& source : state.sources) {
    for (const Load& load : source.loads) {
      if (load.probe == probe) add_load(loads, load);
    }
  }
  return loads;
}

Load sum_of(std::span<const Load> loads) {
  Load sum;
  for (const Load& load : loads) {
    sum.force += load.force;
    sum.torque += load.torque;
  }
  return sum;
}

bool is_held(const Model& model, Index body) {
  const BodyShape& shape = model.topology->bodies[body];
  return !shape.pins.empty() || (shape.rigid && model.topology->start.position[shape.particles.begin].w == 0);
}

std::string_view note_on(const Model& model, const State& state, const Probe& probe) {
  const auto is_torn = [&](const ProbePoint& point) {
    return std::ranges::count(state.cracks, point.source, &Crack::body) > 0;
  };
  if (probe.target.kind == Agent::Kind::joint && state.is_broken(probe.target.number)) return "its joint has broken";
  if (is_torn(probe.point) || is_torn(probe.other)) return "its body has been torn or cut";
  const bool reads_pins =
      probe.target.kind == Agent::Kind::source && (probe.kind == ProbeKind::force || probe.kind == ProbeKind::torque);
  return reads_pins && !is_held(model, probe.target.number) ? "its body has no pins" : "";
}

ChannelValues mean_of(const Model& model, const State& state, std::size_t number) {
  const Probe& probe = model.probes()[number];
  const bool whole = probe.target.kind == Agent::Kind::source && probe.pins.empty();
  const Load sum = sum_of(loads_of(state, number));
  switch (probe.kind) {
    case ProbeKind::acceleration:
      return with_length(state.probes[number].acceleration);
    case ProbeKind::free_body:
      return with_length(sum_of(free_body_of(model, state, number)).force);
    case ProbeKind::force:
      if (!whole) return with_length(sum.force);
      return with_length(is_held(model, probe.target.number) ? -free_body_of(model, state, number).back().force
                                                             : glm::dvec3(0));
    case ProbeKind::torque: {
      if (!whole) return with_length(sum.torque);
      const PointMotion body = motion_of(model, state, probe.point).value();
      const glm::dvec3 of_weight =
          glm::cross(body.place - probe.position.value_or(body.place), body.mass * glm::dvec3(model.world.gravity));
      return with_length(is_held(model, probe.target.number) ? sum.torque + of_weight : glm::dvec3(0));
    }
    default:
      return alone(sum.force.x);
  }
}

ChannelValues passes_of(const ProbeState& gate) {
  const auto count = static_cast<double>(gate.passes);
  if (gate.passes == 0) return {no_reading, no_reading, no_reading, count};
  return {std::ranges::max(gate.times), gate.speed, gate.period > 0 ? gate.period : no_reading, count};
}

}  // namespace

std::span<const Channel> channels_of(ProbeKind kind) {
  using Channels = std::vector<Channel>;
  static constexpr auto vector = [](std::string_view unit) {
    return Channels{{"", unit}, {".x", unit}, {".y", unit}, {".z", unit}};
  };
  static const std::array all{vector("m"),
                              vector("m/s"),
                              vector("m/s²"),
                              Channels{{"", "m"}},
                              Channels{{"", "°"}},
                              vector("°/s"),
                              vector("N"),
                              vector("N m"),
                              Channels{{"", "N"}},
                              Channels{{"", "Pa"}},
                              Channels{{"", "m"}},
                              Channels{{"", "J"}, {".kinetic", "J"}, {".potential", "J"}, {".elastic", "J"}},
                              Channels{{"", "s"}, {".speed", "m/s"}, {".period", "s"}, {".count", ""}},
                              vector("N")};
  return all.at(static_cast<std::size_t>(kind));
}

// The pins' force is what the others leave of m a. That is exact under any method, and costs nothing in a substep.
std::vector<Load> free_body_of(const Model& model, const State& state, std::size_t probe) {
  const Probe& own = model.probes()[probe];
  if (probe >= state.probes.size() || !state.probes[probe].measured || !own.fault.empty()) return {};
  const ProbeState& memory = state.probes[probe];
  const PointMotion body = motion_of(model, state, own.point).value();
  std::vector<Load> loads = loads_of(state, probe);
  const auto add = [&](Agent::Kind kind, const glm::dvec3& force, const glm::dvec4& place) {
    loads.push_back({static_cast<Index>(probe), {kind}, force, glm::dvec3(0), place});
  };
  // The others' places are means over the frame, and go along to its end.
  for (Load& load : loads) load.place += glm::dvec4(load.place.w * memory.velocity / (2 * model.solver.frame_rate), 0);
  add(Agent::Kind::gravity, body.mass * glm::dvec3(model.world.gravity), {body.place, 1});
  if (model.world.damping > 0)
    add(Agent::Kind::damping, -model.world.damping * body.mass * memory.velocity, {body.place, 1});
  if (!is_held(model, own.point.source)) return loads;
  glm::dvec4 pins(0);
  for (const Pin& pin : model.topology->bodies[own.point.source].pins)
    pins += glm::dvec4(exact_position(state.particles, pin.particle), 1);
  add(Agent::Kind::pins, body.mass * memory.acceleration - sum_of(loads).force,
      pins.w > 0 ? pins : glm::dvec4(body.place, 1));
  return loads;
}

ProbeReading read_probe(const Model& model, const State& state, std::size_t number) {
  const Probe& probe = model.probes()[number];
  if (!probe.fault.empty()) return {.note = probe.fault};
  const ProbeState memory = number < state.probes.size() ? state.probes[number] : ProbeState();
  const bool has_point =
      probe.point.source != no_index || probe.kind == ProbeKind::distance || probe.kind == ProbeKind::angle;
  const std::optional<PointMotion> point = has_point ? motion_of(model, state, probe.point) : std::nullopt;
  ProbeReading reading{.place = point ? point->place : probe.position, .note = note_on(model, state, probe)};
  if (has_point && !point) return {.note = "it has no particles"};
  if (reads_mean(probe)) {
    if (memory.measured) reading.values = mean_of(model, state, number);
    return reading;
  }
  switch (probe.kind) {
    case ProbeKind::position:
      reading.values = with_length(point->place);
      break;
    case ProbeKind::velocity:
      reading.values = with_length(point->velocity);
      break;
    case ProbeKind::spin:
      reading.values = with_length(glm::degrees(spin_of(model, state, probe.point)));
      break;
    case ProbeKind::gate:
      reading.values = passes_of(memory);
      break;
    case ProbeKind::angle:
      reading.values = alone(glm::degrees(angle_of(model, state, probe, memory.angle).value_or(no_reading)));
      break;
    case ProbeKind::distance:
      if (const std::optional<PointMotion> other = motion_of(model, state, probe.other))
        reading.values = alone(glm::distance(point->place, other->place));
      break;
    case ProbeKind::level:
      reading.values = alone(level_at(model, state, probe.position.value()));
      if (std::isnan(reading.values[0])) reading.note = "there is no liquid there";
      break;
    default: {
      const Measures sums =
          measure(model, state, point ? std::optional(static_cast<Source>(probe.point.source)) : std::nullopt);
      reading.values = {sums.energy(), sums.kinetic, sums.potential, sums.elastic};
    }
  }
  return reading;
}

std::vector<ProbeReading> read_probes(const Model& model, const State& state) {
  std::vector<ProbeReading> readings;
  for (std::size_t probe = 0; probe < model.probes().size(); ++probe)
    readings.push_back(read_probe(model, state, probe));
  return readings;
}

std::vector<ProbeChannel> channels_of(std::span<const Probe> probes) {
  std::vector<ProbeChannel> all;
  for (std::size_t probe = 0; probe < probes.size(); ++probe) {
    std::size_t part = 0;
    for (const auto& [suffix, unit] : channels_of(probes[probe].kind))
      all.push_back({probes[probe].name + std::string(suffix), unit, probe, part++});
  }
  return all;
}

}  // namespace wobble
