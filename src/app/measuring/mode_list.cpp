#include "app/measuring/mode_list.h"

#include <fmt/format.h>
#include <numbers>

#include "app/workspace.h"

namespace wobble {

void ModeList::update() {
  if (job_) job_->poll();
  if (job_ && job_->finished()) {
    if (job_->failed()) {
      workspace_.notify(job_->outcome(), true);
      found_.reset();
    }
    job_.reset();
  }
  if (!job_ && found_ && scene_ != workspace_.view_state().scene) {
    if (!same_but_for_probes(*scene_, workspace_.scene())) found_.reset();
    scene_ = workspace_.view_state().scene;
  }
  if (!found_ || (workspace_.settled() && workspace_.view_state().playing)) shown_.reset();
}

void ModeList::find() {
  constexpr std::size_t count = 10;
  shown_.reset();
  scene_ = workspace_.view_state().scene;
  amplitude_ = std::stod(fmt::format("{:.1g}", std::max(0.04 * looks_of(*workspace_.frame().setup).extent, 1e-5)));
  job_ = std::make_unique<Job>("Finding the modes",
                               [frame = workspace_.runs().panes[0], found = found_ = std::make_shared<Found>()] {
                                 Simulator simulator(1);
                                 found->rest = settled_frame(*frame, simulator);
                                 found->modes = find_modes(found->rest.model(), found->rest.state, count);
                                 return Job::Progress{1, ""};
                               });
}

SharedFrame ModeList::shown_frame() const {
  constexpr double period = 1.6;  // s
  Frame frame = found_->rest;
  displace(frame.model(), found_->modes[shown_.value()],
           amplitude_ * std::sin(2 * std::numbers::pi * ImGui::GetTime() / period), frame.state.particles);
  return std::make_shared<const Frame>(std::move(frame));
}

void ModeList::draw_list() {
  const std::vector<NormalMode>& modes = found_->modes;
  if (modes.empty()) return ui::paragraph("Nothing in the scene can swing.");
  ImGui::BeginDisabled(!shown_);
  if (ui::button(shown_ ? "Run in this mode" : "Click one to see its shape",
                 "Goes to the rest shape, and sets it swinging at its true speed.", showing(), -1) &&
      shown_) {
    workspace_.send(command::Settle{{found_, &modes[*shown_]}, amplitude_});
    workspace_.send(command::Play{true});
  }
  ImGui::EndDisabled();
  const float width = ui::share_of_line(2);
  for (std::size_t k = 0; k < modes.size(); ++k) {
    if (k % 2 == 1) ImGui::SameLine();
    if (ui::button(fmt::format("{}:  {} Hz", k + 1, number_text(modes[k].frequency)), {}, shown_ == k, width)) {
      shown_ = shown_ == k ? std::nullopt : std::optional(k);
      workspace_.send(command::Play{false});
    }
    ui::mark(fmt::format("mode {}", k + 1));
  }
  const ui::NumberRow row{"mode amplitude",  "Amplitude", "Of the point that moves most.", "m",
                          {{1e-4, 1}, true}, {1e-9, 1e3}};
  amplitude_ = ui::number_row(row, amplitude_).value_or(amplitude_);
}

void ModeList::draw() {
  if (ui::button("Settle", "Goes to the stable rest shape at once.", false, ui::share_of_line(2)))
    workspace_.send(command::Settle{});
  ImGui::SameLine();
  ImGui::BeginDisabled(working());
  if (ui::button(working() ? "Working…" : "Find the modes",
                 "The lowest natural frequencies about the rest shape, without damping.", !found_, -1))
    find();
  ImGui::EndDisabled();
  if (found_ && !job_) return draw_list();
  ui::paragraph("A mode is a way to swing in which all points keep time. Any small motion is a sum of them.");
}

}  // namespace wobble
