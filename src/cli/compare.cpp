#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include "cli/commands.h"
#include "cli/progress.h"
#include "io/csv.h"
#include "lab/channels.h"
#include "lab/sweep.h"

namespace wobble {
namespace {

using Cells = std::vector<std::string>;

Cells header(std::span<const Variation> variations, std::span<const std::string> channels) {
  Cells cells;
  for (const Variation& variation : variations) cells.push_back(variation.path);
  cells.insert(cells.end(),
               {"substeps", "step_ms", "mean_strain", "max_strain", "energy_drift", "error", "diverged", "frames"});
  for (const std::string& name : channels)
    cells.insert(cells.end(), {name, name + ":mean", name + ":amplitude", name + ":period"});
  return cells;
}

Cells cells_of(const SweepRow& row, bool for_csv) {
  const auto number = [&](double value) { return for_csv ? fmt::format("{}", value) : fmt::format("{:.4g}", value); };
  Cells cells;
  for (const Value& value : row.values)
    cells.push_back(for_csv && !value.is_number() ? csv_text(plain_text(value)) : plain_text(value));
  const std::string no_error = for_csv ? "" : "-";
  cells.insert(cells.end(), {number(row.substeps), number(row.step_ms), number(row.mean_strain), number(row.max_strain),
                             number(row.energy_drift), row.error ? number(*row.error) : no_error,
                             row.diverged ? "true" : "false", std::to_string(row.frames)});
  for (const auto& [last, summary] : row.readings) {
    for (const double value : {last, summary ? summary->mean : no_reading, summary ? summary->amplitude : no_reading,
                               summary ? summary->period.value_or(no_reading) : no_reading})
      cells.push_back(std::isnan(value) ? no_error : number(value));
  }
  return cells;
}

void print_aligned(const std::vector<Cells>& lines, std::size_t labels) {
  std::vector<std::size_t> widths(lines[0].size());
  for (const Cells& line : lines) {
    for (std::size_t column = 0; column < line.size(); ++column)
      widths[column] = std::max(widths[column], line[column].size());
  }
  for (const Cells& line : lines) {
    for (std::size_t column = 0; column < line.size(); ++column) {
      fmt::print(fmt::runtime(column < labels ? "{:<{}}{}" : "{:>{}}{}"), line[column], widths[column],
                 column + 1 < line.size() ? "  " : "\n");
    }
  }
}

}  // namespace

void compare_command(const Options& options) {
  const auto [scene, model, state] = start_of(options);
  std::vector<std::string> channels;
  for (const std::string& name : options.channels)
    channels.push_back(channel_named(model.probes(), name, "--probe").name);
  for (const Probe& probe : model.probes().first(channels.empty() ? model.probes().size() : 0))
    channels.push_back(probe.name);
  std::vector<Variation> variations;
  for (const std::string& text : options.variations) {
    const Variation variation = parse_variation(scene, text);
    if (std::ranges::count(variations, variation.path, &Variation::path) > 0)
      throw InputError("--vary " + variation.path, "it is given twice");
    variations.push_back(variation);
  }
  if (variations.empty()) variations.push_back(variation_in(scene));
  if (variations[0].path.empty())
    throw InputError("compare", "say what differs, as in --vary solver.integrator=xpbd,rk4");
  std::optional<OutputFile> file;
  if (!options.output.empty()) file.emplace(options.output);

  std::vector<SweepRow> rows;
  {
    Progress progress("Comparing");
    rows = run_sweep(scene, variations,
                     {options.frames, options.threads, !options.no_reference,
                      [&](double share) { progress.update(share); }, channels});
  }
  if (!options.no_reference &&
      std::ranges::any_of(rows, [](const SweepRow& row) { return !row.diverged && !row.error; }))
    spdlog::warn(
        "where no error is given there is no reference: two runs with small steps disagree. Tumbling and contact "
        "magnify any difference, so try fewer --frames");
  std::vector<Cells> lines{header(variations, channels)};
  if (file) {
    Cells names = lines[0];
    std::ranges::transform(names, names.begin(), csv_text);
    file->write(fmt::format("{}\n", fmt::join(names, ",")));
    for (const SweepRow& row : rows) file->write(fmt::format("{}\n", fmt::join(cells_of(row, true), ",")));
    file->commit();
  }
  for (const SweepRow& row : rows) lines.push_back(cells_of(row, false));
  if (output_target(options.output) != "-") print_aligned(lines, variations.size());
}

}  // namespace wobble
