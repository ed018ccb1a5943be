// A public Simulation's probes, rest shape and modes.
#include "api/conversions.h"
#include "api/simulation_parts.h"
#include "sim/probes/readings.h"
#include "sim/statics/modes.h"
#include "sim/statics/settle.h"

namespace wobble {

std::vector<ProbeValue> Simulation::probes() const {
  const auto& [scene, model, state] = parts_->run;
  const std::vector<ProbeReading> readings = read_probes(model, state);
  std::vector<ProbeValue> values;
  for (const auto& [name, unit, probe, part] : channels_of(model.probes()))
    values.push_back({name, std::string(unit), readings[probe].values[part], std::string(readings[probe].note)});
  return values;
}

void Simulation::settle() {
  parts_->require_sound();
  wobble::settle(parts_->run.model, parts_->run.state, parts_->threads);
}

std::vector<NaturalMode> Simulation::modes(std::size_t count) const {
  Simulation rest = copy();
  rest.settle();
  const auto& [scene, model, state] = rest.parts_->run;
  std::vector<NaturalMode> list;
  for (const auto& [frequency, shape] : find_modes(model, state, count)) {
    NaturalMode& mode = list.emplace_back(NaturalMode{frequency});
    for (std::size_t row = 0; row < shape.size(); ++row)
      (model.topology->is_rotation(row) ? mode.turns : mode.shape).push_back(to_public(shape[row]));
  }
  return list;
}

void Simulation::start_in(const NaturalMode& mode, double amplitude) {
  Simulation rest = copy();
  rest.settle();
  auto& [scene, model, state] = rest.parts_->run;
  const std::vector<Index> rows = public_rows(*model.topology, state.particles.count, true);
  if (mode.shape.size() != rest.parts_->rows().size() || mode.shape.size() + mode.turns.size() != rows.size())
    throw InputError("start_in", "the mode is of another scene");
  NormalMode own{mode.frequency, Vectors(rows.size())};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    own.shape[rows[k]] = to_glm_vector(k < mode.shape.size() ? mode.shape[k] : mode.turns[k - mode.shape.size()]);
    if (!(glm::length(amplitude * mode.frequency * own.shape[rows[k]]) < 1e6))
      throw InputError("start_in", "the speeds would be too great, or no numbers");
  }
  excite(own, amplitude, state.particles);
  parts_->run = std::move(rest.parts_->run);
}

}  // namespace wobble
