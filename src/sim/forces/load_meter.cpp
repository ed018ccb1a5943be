#include "sim/forces/load_meter.h"

#include <algorithm>

namespace wobble {
namespace {

std::optional<Source> source_numbered(const Model& model, Index number) {
  const auto found = std::ranges::lower_bound(model.sources, number, {}, &SourceTraits::number);
  if (found == model.sources.end() || found->number != number) return std::nullopt;
  return static_cast<Source>(found - model.sources.begin());
}

bool has_agent(const Model& model, Agent agent) {
  switch (agent.kind) {
    case Agent::Kind::source:
      return source_numbered(model, agent.number).has_value();
    case Agent::Kind::collider:
      return std::ranges::binary_search(model.colliders, agent.number, {}, &Collider::number);
    case Agent::Kind::joint:
      return std::ranges::binary_search(model.joints, agent.number, {}, &Joint::number);
    case Agent::Kind::tie:
      return std::ranges::count(ties_of(*model.topology), agent.number, &ElementSet::tie) > 0;
    default:
      return false;
  }
}

bool reads_in(const Model& model, const Probe& probe) {
  if (!probe.reads_load()) return false;
  if (probe.kind == ProbeKind::pressure) return model.has_liquid();
  return has_agent(model, probe.target) || std::ranges::any_of(probe.pins, [&](const ProbePoint& pins) {
           return source_numbered(model, pins.source).has_value();
         });
}

}  // namespace

bool is_metered(const Model& model) {
  return std::ranges::any_of(model.probes(), [&](const Probe& probe) { return reads_in(model, probe); });
}

Agent LoadMeter::link_of(Index a, Index b) const {
  const auto origin = [&](Index row) {
    const BodyShape& body = model_->topology->bodies[particles_->source[row]];
    return static_cast<Index>(body.particles.begin) + body.origin_of(row);
  };
  const std::array link{std::min(origin(a), origin(b)), std::max(origin(a), origin(b))};
  return {Agent::Kind::none, static_cast<Index>(std::ranges::find(links_, link) - links_.begin())};
}

void LoadMeter::add_watches(Index number, const Probe& probe) {
  const auto watch = [&](Agent agent) { watches_.push_back({agent, number, loads.size()}); };
  const Topology& topology = *model_->topology;
  glm::dvec4 middle(0);
  for (const ProbePoint& pins : probe.pins) {
    const std::optional<Source> source = source_numbered(*model_, pins.source);
    if (!source) continue;
    // A pin that has been torn in two is both.
    const BodyShape& body = topology.bodies[*source];
    for (const Pin& pin : body.pins) {
      if (!std::ranges::binary_search(pins.particles, body.origin_of(pin.particle))) continue;
      watch(pin_of(pin.particle));
      pins_.resize(topology.start.count);
      if (std::exchange(pins_[pin.particle], 1) == 0) pin_rows_.push_back(pin.particle);
      middle += glm::dvec4(exact_position(*particles_, pin.particle), 1);
    }
  }
  std::optional<glm::dvec3> centre = middle.w > 0 ? std::optional(glm::dvec3(middle) / middle.w) : std::nullopt;
  const Index target = probe.target.number;
  if (probe.target.kind != Agent::Kind::source) {
    watch(probe.target);
    if (probe.target.kind == Agent::Kind::collider && probe.kind == ProbeKind::torque)
      centre =
          placement_at(*std::ranges::lower_bound(model_->colliders, target, {}, &Collider::number), time_, expressions_)
              .shift;
    const auto joint = std::ranges::find(model_->joints, target, &Joint::number);
    if (probe.target.kind == Agent::Kind::joint && joint != model_->joints.end() && joint->attached) {
      for (const AttachedParticle& held : joint->attached->particles)
        middle += glm::dvec4(
            exact_position(*particles_, topology.bodies[joint->bodies[0]].particles.begin + held.particle), 1);
      centre = glm::dvec3(middle) / middle.w;
    }
  } else if (probe.pins.empty()) {
    const Source source = source_numbered(*model_, target).value();
    const auto first = static_cast<Index>(topology.bodies[source].particles.begin);
    if (probe.kind == ProbeKind::tension) {
      const auto [a, b] = std::minmax(probe.point.particles[0], probe.point.particles[1]);
      links_.push_back({first + a, first + b});
      watch(link_of(first + a, first + b));
    } else {
      whole_[source] = 1;
      watch(probe.target);
      centre = exact_position(*particles_, first);
    }
  }
  centres_.push_back(probe.position ? probe.position : centre);
  loads.push_back({.probe = number});
}

void LoadMeter::begin_frame(const Model& model, const State& state) {
  model_ = &model;
  particles_ = &state.particles;
  time_ = state.time + 0.5 / model.solver.frame_rate;
  [](auto&... lists) { (lists.clear(), ...); }(watches_, centres_, pins_, pin_rows_, gauges_, links_, loads);
  whole_.assign(model.sources.size(), 0);
  for (Index number = 0; number < model.probes().size(); ++number) {
    const Probe& probe = model.probes()[number];
    if (reads_in(model, probe))
      probe.kind == ProbeKind::pressure ? gauges_.push_back(number) : add_watches(number, probe);
  }
  std::ranges::stable_sort(watches_, {}, &Watch::agent);
  watches_bodies_ = !pin_rows_.empty() || std::ranges::count(whole_, 1) > 0;
}

void LoadMeter::end_frame(std::vector<Load>& kept) const {
  for (const Load& load : loads) {
    if (load.force != glm::dvec3(0) || load.torque != glm::dvec3(0)) add_load(kept, load);
  }
}

void LoadMeter::add_to(const Watch& watch, Agent by, const glm::dvec3& force, const glm::dvec3& place,
                       const glm::dvec3& couple) {
  const ProbeKind kind = model_->probes()[watch.probe].kind;
  if (kind == ProbeKind::free_body)
    return add_load(
        loads, {watch.probe, by, weight * force, glm::dvec3(0), weight * glm::length(force) * glm::dvec4(place, 1)});
  if (kind == ProbeKind::force) loads[watch.load].force += weight * force;
  if (kind == ProbeKind::torque)
    loads[watch.load].torque += weight * (couple + glm::cross(place - centres_[watch.load].value_or(place), force));
}

void LoadMeter::add(Agent on, Agent by, const glm::dvec3& force, const glm::dvec3& place, const glm::dvec3& couple) {
  if (on == by) return;
  for (const Watch& watch : std::ranges::equal_range(watches_, on, {}, &Watch::agent))
    add_to(watch, by, force, place, couple);
}

void LoadMeter::add_to_pin(Index row, const glm::dvec3& force) {
  if (!watches_pin(row)) return;
  for (const Watch& watch : std::ranges::equal_range(watches_, pin_of(row), {}, &Watch::agent)) {
    // A joint's reading is the force that holds the pin.
    const bool holds = model_->probes()[watch.probe].target.kind == Agent::Kind::joint;
    add_to(watch, {}, holds ? -force : force, exact_position(*particles_, row), glm::dvec3(0));
  }
}

void LoadMeter::add_to_particle(Index row, Agent by, const glm::dvec3& force) {
  if (!watches_row(row)) return;
  add(agent_of(row), by, force, exact_position(*particles_, row));
  add_to_pin(row, force);
}

void LoadMeter::add_tension(Agent in, double tension) {
  for (const Watch& watch : std::ranges::equal_range(watches_, in, {}, &Watch::agent)) {
    if (model_->probes()[watch.probe].kind == ProbeKind::tension) loads[watch.load].force.x += weight * tension;
  }
}

float* LoadMeter::multipliers_of(const ElementSet& set) {
  const auto found = std::ranges::find(multipliers, &set, &decltype(multipliers)::value_type::first);
  return found != multipliers.end() ? found->second.data() : nullptr;
}

}  // namespace wobble
