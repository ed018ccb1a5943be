#include "io/csv.h"

#include <fmt/compile.h>
#include <fmt/format.h>

#include "sim/diagnostics/crossings.h"
#include "sim/probes/readings.h"
#include "sim/state/particle_id.h"
#include "sim/stepping/island_words.h"

namespace wobble {

std::string csv_text(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  const bool formula =
      first != std::string_view::npos && std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
  std::string cell = formula ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell.find_first_of(",;\"\r\n\t") == std::string::npos ? cell : '"' + cell + '"';
}

std::string csv_number(double number) { return std::isnan(number) ? "" : fmt::format("{}", number); }

TraceTable::TraceTable(OutputFile& file) : file_(file) { file_.write("frame,time,body,index,x,y,z,vx,vy,vz\n"); }

void TraceTable::add(const Model& model, const State& state) {
  std::vector<std::string> starts;
  for (const SourceTraits& source : model.sources)
    starts.push_back(fmt::format("{},{},{}", state.frame, state.time, csv_text(source.name)));
  fmt::memory_buffer row;
  for (std::size_t i = 0; i < state.particles.count; ++i) {
    if (model.topology->is_rotation(i)) continue;
    const glm::vec4& x = state.particles.position[i];
    const glm::vec4& v = state.particles.velocity[i];
    row.clear();
    fmt::format_to(fmt::appender(row), FMT_COMPILE("{},{},{},{},{},{},{},{}\n"), starts[state.particles.source[i]],
                   identify(model, state, i).index, x.x, x.y, x.z, v.x, v.y, v.z);
    file_.write({row.data(), row.size()});
  }
}

PosesTable::PosesTable(OutputFile& file) : file_(file) {
  file_.write("frame,time,body,x,y,z,qw,qx,qy,qz,vx,vy,vz,wx,wy,wz\n");
}

void PosesTable::add(const Model& model, const State& state) {
  for (const Source body : model.topology->rigid_bodies) {
    const std::size_t centre = model.topology->bodies[body].particles.begin;
    const glm::vec4& x = state.particles.position[centre];
    const glm::quat q = orientation_of(state.particles, centre);
    const glm::vec4& v = state.particles.velocity[centre];
    const glm::vec4& w = state.particles.velocity[centre + 1];
    file_.write(fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", state.frame, state.time,
                            csv_text(model.sources[body].name), x.x, x.y, x.z, q.w, q.x, q.y, q.z, v.x, v.y, v.z, w.x,
                            w.y, w.z));
  }
}

ProbesTable::ProbesTable(OutputFile& file, const Model& model) : file_(file) {
  std::string header = "frame,time";
  for (const ProbeChannel& channel : channels_of(model.probes())) header += ',' + csv_text(channel.name);
  file_.write(header + '\n');
}

void ProbesTable::add(const Model& model, const State& state, std::span<const ProbeReading> readings) {
  std::string row = fmt::format("{},{}", state.frame, state.time);
  for (std::size_t probe = 0; probe < model.probes().size(); ++probe) {
    for (const double value : std::span(readings[probe].values).first(channels_of(model.probes()[probe].kind).size()))
      row += ',' + csv_number(value);
  }
  file_.write(row + '\n');
}

StatsTable::StatsTable(OutputFile& file) : file_(file) {
  file_.write(
      "frame,time,particles,kinetic,potential,elastic,mean_strain,max_strain,step_ms,substeps,solver_iterations,solver_"
      "residual,crossings,integrator\n");
}

void StatsTable::add(const Model& model, const State& state, const FrameReport& report, double step_ms) {
  const Measures sums = measure(model, state);
  file_.write(fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n", state.frame, state.time,
                          model.topology->particle_count(state.particles.count), sums.kinetic, sums.potential,
                          sums.elastic, sums.mean_strain, sums.max_strain, step_ms, report.plan.substeps,
                          report.solve.iterations, report.solve.residual, crossed_triangles(model, state).size(),
                          method_names(report.methods)));
}

}  // namespace wobble
