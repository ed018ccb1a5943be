#include "app/measuring/fitting.h"

#include <fmt/format.h>
#include "app/key_editor.h"
#include "app/workspace.h"
#include "io/inputs.h"
#include "scene/words.h"

namespace wobble {

void Fitting::begin() {
  job_.reset();
  fit_.reset();
  data_.reset();
  curves_.clear();
  paths_.clear();
}

void Fitting::open(const std::filesystem::path& file) {
  if (!workspace_.attempt([&] { data_ = read_data(file); })) return;
  job_.reset();
  fit_.reset();
  matches_.clear();
  match();
  workspace_.side_panel = SidePanel::measure;
  workspace_.measure_page = MeasurePage::fit;
}

void Fitting::protect(const std::filesystem::path& output) const {
  if (data_) refuse_to_replace(output, data_->label);
}

// The user's own matches stay while their probes do.
void Fitting::match() {
  const Model& model = workspace_.frame().model();
  probes_ = model.shared_probes;
  const auto is_stale = [&](const std::string& name) {
    return !name.empty() && name != "time" && !find_channel(model.probes(), name);
  };
  if (matches_.empty() || std::ranges::any_of(matches_, is_stale))
    matches_ = match_columns(data_.value(), model.probes());
  const bool had_curves = !curves_.empty();
  curves_.clear();
  try {
    curves_ = measured_curves(data_.value(), matches_, model.probes());
  } catch (const InputError& error) {
    mistake_ = without_inner_paths(error.what());
  }
  for (const MeasuredCurve& curve : curves_) {
    if (!had_curves || std::ranges::count(workspace_.probe_plot.curves, curve.channel) == 0)
      workspace_.plot_reading(curve.channel, &curve != curves_.data());
  }
}

void Fitting::update() {
  if (data_ && probes_ != workspace_.frame().model().shared_probes) {
    if (curves_.empty()) matches_.clear();
    match();
  }
  if (job_) job_->poll();
  if (!job_ || !job_->finished()) return;
  if (job_->failed()) {
    workspace_.notify(job_->outcome(), true);
    fit_.reset();
  } else {
    workspace_.send(command::Edit{[fit = fit_](Scene& scene, const Frame&) { fit->apply(scene); }});
    workspace_.send(command::Restart{});
    workspace_.send(command::Play{true});
  }
  job_.reset();
}

void Fitting::start() {
  fit_ = std::make_shared<CurveFit>(workspace_.scene(), curves_, paths_, 0);
  workspace_.send(command::Play{false});
  job_ = std::make_unique<Job>(
      "Fitting", [fit = fit_] { return fit->step() ? Job::Progress{fit->share_done()} : Job::Progress{1, ""}; });
}

void Fitting::draw_columns() {
  constexpr std::size_t most_listed = 40;
  const DataTable& data = data_.value();
  ui::heading(
      fmt::format("{}: {}", std::filesystem::path(data.label).filename().string(), counted(data.lines.size(), "row")));
  std::vector<std::string> choices{"", "time"};
  for (const ProbeChannel& channel : channels_of(workspace_.frame().model().probes())) choices.push_back(channel.name);
  const auto title = [](const std::string& choice) { return choice.empty() ? "Left out" : choice; };
  for (std::size_t k = 0; k < std::min(data.columns.size(), most_listed); ++k) {
    const DataColumn& column = data.columns[k];
    ImGui::PushID(static_cast<int>(k));
    ui::label(column.unit.empty() ? column.name : fmt::format("{}, {}", column.name, column.unit),
              "The reading that this column has measured.");
    if (ui::begin_combo("column " + column.name, title(matches_[k]))) {
      for (const std::string& choice : choices) {
        if (!ui::selectable(title(choice), choice == matches_[k])) continue;
        std::ranges::replace(matches_, choice, std::string());
        matches_[k] = choice;
        match();
      }
      ImGui::EndPopup();
    }
    ImGui::PopID();
  }
  if (curves_.empty()) ui::paragraph(mistake_, theme::caution);
}

void Fitting::draw_keys() {
  ui::heading("Keys to find");
  for (const std::string& path : std::vector(paths_)) {
    if (ui::selectable(path, false, "×")) std::erase(paths_, path);
    ui::tooltip(path + "\nClick to leave it out.");
  }
  ImGui::SetNextItemWidth(-1);
  if (!ui::begin_combo("fitted key", "Add a key")) return;
  const Scene& scene = workspace_.scene();
  const auto offer = [&](const KeyPath& key) {
    const Parameter& parameter = *scene[key.table].parameter(key.key);
    if (!can_be_fitted(parameter) || key.table.section == Section::solver) return;
    static constexpr std::array<std::string_view, 4> parts{"", ".x", ".y", ".z"};
    for (const std::string_view part : std::span(parts).first(parameter.kind == Kind::vector ? 4 : 1)) {
      const std::string path = scene.path_of(key) + std::string(part);
      if (ui::selectable(label_for(key.key + std::string(part)), false) && std::ranges::count(paths_, path) == 0)
        paths_.push_back(path);
    }
  };
  draw_key_menu(scene,
                std::array{Section::world, Section::body, Section::collider, Section::force, Section::tie,
                           Section::joint, Section::emitter},
                offer);
  ImGui::EndPopup();
}

void Fitting::draw_result() const {
  ui::heading("Found");
  for (const auto& [path, unit, value, error] : fit_->keys()) {
    ui::paragraph(path);
    ui::text(std::isfinite(error) ? fmt::format("{} ± {} {}", number_text(value, 5), number_text(error, 2), unit)
                                  : fmt::format("{} {}, uncertain", number_text(value, 3), unit));
  }
  ui::mark("fitted");
  for (const std::string& warning : fit_->warnings()) ui::paragraph("Note: " + warning + '.', theme::caution);
  ui::paragraph("The scene now has these values, and the plot shows its run under the data.");
}

void Fitting::draw() {
  ImGui::BeginDisabled(working());
  if (ui::button("Open measurements…", {}, !data_, -1))
    workspace_.chooser.ask(
        {"Open measurements", false, {".csv", ".tsv", ".txt"}, "", [this](const std::filesystem::path& file) {
           open(file);
         }});
  if (data_) {
    draw_columns();
    draw_keys();
  }
  ImGui::EndDisabled();
  if (!data_)
    return ui::paragraph(
        "Or drop a CSV file on the window, as Tracker, phyphox or a spreadsheet saves it. Wobble finds the values with "
        "which its probes read the same.");
  if (job_) {
    ImGui::ProgressBar(static_cast<float>(job_->share()), {-px(74), ImGui::GetFrameHeight()});
    ImGui::SameLine();
    if (!ui::button("Stop it", {}, false, -1)) return;
    job_.reset();
    return fit_.reset();
  }
  if (fit_) draw_result();
  ImGui::BeginDisabled(curves_.empty() || paths_.empty());
  if (ui::button("Start the fit", "Runs the scene many times, from its own values on.", true, -1))
    workspace_.attempt([&] { start(); });
  ImGui::EndDisabled();
}

}  // namespace wobble
