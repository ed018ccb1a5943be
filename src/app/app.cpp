#include "app/app.h"

#include <algorithm>

#include "app/actions.h"

namespace wobble {
namespace {

using Seconds = std::chrono::duration<double>;

// The user can still pan, so the camera takes only the body's moves.
void follow_body(Workspace& workspace, ViewOptions& view) {
  std::optional<Following>& following = workspace.following;
  const std::optional<TableId> id =
      following ? workspace.frame().scene().find(Section::body, following->body) : std::nullopt;
  if (!id || !following) return following.reset();
  const auto place_in = [&](const Frame& frame) { return centre_of(frame, id->index) - followed_shift(frame); };
  glm::vec3 centre = place_in(workspace.frame());
  if (!view.previous.empty()) centre = glm::mix(centre, place_in(*view.previous[0]), view.lag);
  view.camera.target += centre - following->centre.value_or(view.camera.target);
  following->centre = centre;
  workspace.view.camera = view.camera;
}

}  // namespace

App::App(const Start& start, int threads, bool by_default) : workspace_(start, threads) {
  workspace_.document.recover(by_default);
}

// A screen's rate is seldom the simulation's. A software renderer cannot spare the time, unless the motion is slow.
bool App::interpolating() const {
  const ViewState& view_state = workspace_.view_state();
  return view_state.playing && !workspace_.news().resting && (view_state.speed < 1 || !in_software_);
}

bool App::animating() const {
  return frames_owed_ > 0 || gui_.animating() || interpolating() || workspace_.studio.recording() ||
         workspace_.modes.showing();
}

bool App::turn() {
  const bool polling = workspace_.notice || workspace_.busy() || workspace_.studio.working() ||
                       workspace_.modes.working() || workspace_.fitting.working() || workspace_.chooser.asking() ||
                       workspace_.show_gallery || ImGui::GetIO().WantTextInput;
  const double idle_wait = polling ? 0.2 : 0.5;
  const bool lively = animating() && !window_.minimised();
  const WindowEvents events = lively ? window_.wait_for_refresh() : window_.wait(idle_wait);
  const bool news = workspace_.refresh();
  // A click is seen in one frame, what it opens is measured in the next, and shown in a third.
  constexpr int frames_to_settle = 4;
  if (events.any || (news && !workspace_.view_state().playing)) frames_owed_ = frames_to_settle;
  for (const KeyPress& press : events.keys) run_shortcut(workspace_, press);
  if (!events.dropped_files.empty()) workspace_.document.open_dropped(events.dropped_files);
  workspace_.document.update();
  workspace_.lesson.update();
  workspace_.modes.update();
  workspace_.fitting.update();
  if (window_.take_close_request()) action("Quit").run(workspace_);
  if (!window_.minimised() && (news || polling || animating())) draw(events);
  if (!ImGui::IsAnyMouseDown() && !ImGui::IsAnyItemActive()) workspace_.end_gesture();
  return !workspace_.quitting;
}

void App::draw_scene(Rect rect) {
  const ViewState& view_state = workspace_.view_state();
  ViewOptions view = workspace_.view;
  if (interpolating()) {
    view.previous = view_state.previous;
    view.lag = workspace_.lag;
  }
  follow_body(workspace_, view);
  const glm::vec2 scale = to_glm(ImGui::GetIO().DisplayFramebufferScale);
  workspace_.studio.shoot(*composer_, view, scale * rect.size());
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  const ImVec4 gap = ImGui::ColorConvertU32ToFloat4(theme::panel);
  glClearColor(gap.x, gap.y, gap.z, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  RunSet runs = view_state.runs;
  if (workspace_.modes.showing()) std::ranges::fill(runs.panes, workspace_.modes.shown_frame());
  composer_->draw(runs, view, 0,
                  {scale * glm::vec2(rect.low.x, ImGui::GetIO().DisplaySize.y - rect.high.y), scale * rect.size()});
  if (std::exchange(workspace_.stress_ranges, composer_->stress_ranges()) != workspace_.stress_ranges) ++frames_owed_;
}

void App::draw(const WindowEvents& events) {
  if (std::exchange(looked_at_, workspace_.frame().setup) != workspace_.frame().setup) looks_ = looks_of(*looked_at_);
  window_.set_title(workspace_.document.name() + (workspace_.document.modified() ? " (edited)" : "") + " - Wobble");
  const std::string& setting = workspace_.document.settings.quality;
  const Quality quality = setting == "fast" || (setting != "fine" && in_software_) ? Quality::fast : Quality::fine;
  if (!composer_ || composer_->quality() != quality) composer_.emplace(quality);

  if (!Gui::has_queued_input()) frames_owed_ = std::max(frames_owed_ - 1, 0);
  workspace_.lag = interpolating() ? static_cast<float>(workspace_.news().lag()) : 0;
  gui_.begin_frame(events);
  const Rect view = layout_.draw(workspace_, *composer_, frames_a_second_);
  scene_view_.draw(workspace_, looks_, view);
  gallery_.draw(workspace_, *composer_);
  workspace_.document.ask();
  workspace_.studio.draw();
  draw_help(workspace_);
  workspace_.chooser.draw();
  workspace_.dismissing = false;
  draw_scene(view);
  gui_.end_frame();
  window_.present();

  ++frames_counted_;
  if (const double counted = Seconds(Clock::now() - counting_since_).count(); counted > 1) {
    frames_a_second_ = std::exchange(frames_counted_, 0) / counted;
    counting_since_ = Clock::now();
  }
}

}  // namespace wobble
