// The rest shape, and the modes about it.
#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "cli/progress.h"
#include "cli/run_outputs.h"
#include "sim/diagnostics/measures.h"
#include "sim/statics/modes.h"
#include "sim/statics/settle.h"

namespace wobble {

void settle_command(const Options& options) {
  auto [scene, model, state] = start_of(options);
  RunOutputs outputs(options, model);
  settle(model, state, options.threads, stop_if_interrupted);
  outputs.add(model, state);
  outputs.commit(scene, &state);
  if (prints_an_output(options)) return;
  const Measures rest = measure(model, state);
  fmt::print("at rest: energy {:.6g} J, largest strain {:.3g}\n", rest.energy(), rest.max_strain);
  const std::vector<ProbeReading> readings = read_probes(model, state);
  for (const auto& [name, unit, probe, part] : channels_of(model.probes())) {
    if (const double value = readings[probe].values[part]; !std::isnan(value))
      fmt::print("{} = {:.6g} {}\n", name, value, unit);
  }
}

void modes_command(const Options& options) {
  auto [scene, model, state] = start_of(options);
  std::optional<OutputFile> file;
  if (!options.output.empty()) file.emplace(options.output);
  settle(model, state, options.threads, stop_if_interrupted);
  const std::vector<NormalMode> modes = find_modes(model, state, static_cast<std::size_t>(options.count));
  if (modes.empty()) spdlog::warn("nothing in the scene can swing");
  std::string table = "mode,frequency\n";
  for (std::size_t k = 0; k < modes.size(); ++k) {
    table += fmt::format("{},{}\n", k + 1, modes[k].frequency);
    if (!prints_an_output(options)) fmt::print("{:4}  {:.6g} Hz\n", k + 1, modes[k].frequency);
  }
  if (!file) return;
  file->write(table);
  file->commit();
}

}  // namespace wobble
