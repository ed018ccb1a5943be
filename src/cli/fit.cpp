#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "cli/commands.h"
#include "cli/progress.h"
#include "io/csv.h"
#include "lab/fit/curve_fit.h"

namespace wobble {

void fit_command(const Options& options) {
  const Start start = start_of(options);
  const DataTable data = read_data(options.data);
  ColumnMatches matches = match_columns(data, start.model.probes());
  for (const std::string& assignment : options.columns) match_column(data, assignment, matches);
  const std::vector<MeasuredCurve> curves = measured_curves(data, matches, start.model.probes());
  for (std::size_t k = 0; k < matches.size(); ++k) {
    if (matches[k].empty())
      spdlog::info("the column {:?} is left out; --column matches it to a reading", data.columns[k].name);
  }
  CurveFit fit(start.scene, curves, options.keys, options.threads);
  std::optional<OutputFile> file;
  if (!options.output.empty()) file.emplace(options.output);
  for (Progress progress("Fitting"); fit.step();) progress.update(fit.share_done());

  for (const std::string& warning : fit.warnings()) spdlog::warn(warning);
  std::string table = "key,value,standard_error\n";
  std::string text;
  for (const auto& [path, unit, value, error] : fit.keys()) {
    table += fmt::format("{},{},{}\n", csv_text(path), value, error);
    text += fmt::format("{} = {:.6g} ± {:.2g} {}\n", path, value, error, unit);
  }
  for (std::size_t k = 0; k < curves.size(); ++k) {
    text += fmt::format("{} is missed by {:.3g} {}, as a root mean square over {} points\n", curves[k].channel,
                        fit.misses()[k], channel_named(start.model.probes(), curves[k].channel, "").unit,
                        curves[k].points.size());
  }
  if (!prints_an_output(options)) fmt::print("{}", text);
  if (!file) return;
  file->write(table);
  file->commit();
}

}  // namespace wobble
