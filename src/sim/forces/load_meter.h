// Sums the forces that an island's probes read, over one frame. Whatever finds a force tells it here.
#pragma once

#include "sim/batching/element_set.h"
#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

// Whether any probe reads a force or a pressure in this island.
bool is_metered(const Model& model);

class LoadMeter {
 public:
  void begin_frame(const Model& model, const State& state);
  void end_frame(std::vector<Load>& kept) const;

  Agent agent_of(Index row) const { return {Agent::Kind::source, model_->sources[particles_->source[row]].number}; }
  bool watches(Agent agent) const { return std::ranges::binary_search(watches_, agent, {}, &Watch::agent); }
  // Whether a force on this row matters: to its body as a whole, in any way, and as a pin.
  bool watches_whole(Index row) const { return whole_[particles_->source[row]] != 0; }
  bool watches_row(Index row) const { return watches_whole(row) || watches_pin(row); }
  bool watches_pin(Index row) const { return row < pins_.size() && pins_[row] != 0; }
  bool watches_link(Index a, Index b) const { return !links_.empty() && watches(link_of(a, b)); }
  bool watches_bodies() const { return watches_bodies_; }
  std::span<const Index> pins() const { return pin_rows_; }
  // The probes of pressure.
  std::span<const Index> gauges() const { return gauges_; }

  // In N, m and N m. For a joint or a tie it is what that exerts on its first body.
  void add(Agent on, Agent by, const glm::dvec3& force, const glm::dvec3& place,
           const glm::dvec3& couple = glm::dvec3(0));
  void add_to_pin(Index row, const glm::dvec3& force);
  // Both of those, for a force on one particle.
  void add_to_particle(Index row, Agent by, const glm::dvec3& force);
  void add_tension(Agent in, double tension);
  void add_tension(Index a, Index b, double tension) {
    if (watches_link(a, b)) add_tension(link_of(a, b), tension);
  }
  void add_pressure(Index probe, double pressure) {
    add_load(loads, {.probe = probe, .force = {weight * pressure, 0, 0}});
  }

  // Where a projection leaves the multipliers of this set, by lane. Null unless they are asked for.
  float* multipliers_of(const ElementSet& set);
  std::vector<std::pair<const ElementSet*, Aligned<float>>> multipliers;

  double weight = 0;  // The part of the frame for which the forces that are added act.
  std::vector<Load> loads;

 private:
  struct Watch {
    Agent agent;
    Index probe;
    std::size_t load;  // Its first.
  };

  // Within this class, a pin and a link are agents too.
  static Agent pin_of(Index row) { return {Agent::Kind::pins, row}; }
  Agent link_of(Index a, Index b) const;
  void add_watches(Index number, const Probe& probe);
  void add_to(const Watch& watch, Agent by, const glm::dvec3& force, const glm::dvec3& place, const glm::dvec3& couple);

  const Model* model_ = nullptr;
  const Particles* particles_ = nullptr;
  std::vector<Watch> watches_;                      // Sorted by agent.
  std::vector<std::optional<glm::dvec3>> centres_;  // m, of each first load's torque. With none it is a couple alone.
  std::vector<std::uint8_t> whole_, pins_;          // By source, and by row.
  std::vector<Index> pin_rows_, gauges_;
  std::vector<std::array<Index, 2>> links_;  // By their rows when the body was whole, the lower first.
  double time_ = 0;                          // s, in the middle of the frame
  bool watches_bodies_ = false;
  ExpressionCache expressions_;
};

}  // namespace wobble
