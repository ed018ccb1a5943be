#include "app/actions.h"

#include <GLFW/glfw3.h>
#include <fmt/core.h>

#include <algorithm>

namespace wobble {
namespace {

constexpr int control = GLFW_MOD_CONTROL;

void toggle_panel(Workspace& w, SidePanel panel) { w.side_panel = w.side_panel == panel ? SidePanel::none : panel; }

void change_speed(Workspace& w, double factor) {
  w.send(command::SetSpeed{std::clamp(w.snapshot().speed * factor, 1.0 / 16, 8.0)});
}

void frame_scene(Workspace& w) {
  w.view.camera.frame(bounds_of(w.frame()));
  w.view.camera.target -= followed_shift(w.frame());
}

void close_dialogs(Workspace& w) {
  w.show_gallery = w.show_help = false;
  w.chooser.cancel();
  w.notice.reset();
}

const std::array table{
    Action{
        "Pause or play", "Time", {GLFW_KEY_SPACE}, [](Workspace& w) { w.send(command::Play{!w.snapshot().playing}); }},
    Action{"Step forward", "Time", {GLFW_KEY_RIGHT, 0, true}, [](Workspace& w) { w.send(command::Step{1}); }},
    Action{"Step back", "Time", {GLFW_KEY_LEFT, 0, true}, [](Workspace& w) { w.send(command::Step{-1}); }},
    Action{"Reset", "Time", {GLFW_KEY_R}, [](Workspace& w) { w.send(command::Restart{}); }},
    Action{"Faster", "Time", {GLFW_KEY_UP}, [](Workspace& w) { change_speed(w, 2); }},
    Action{"Slower", "Time", {GLFW_KEY_DOWN}, [](Workspace& w) { change_speed(w, 0.5); }},
    Action{"Scenes", "View", {GLFW_KEY_G}, [](Workspace& w) { w.show_gallery = true; }},
    Action{"Edit", "View", {GLFW_KEY_E}, [](Workspace& w) { toggle_panel(w, SidePanel::edit); }},
    Action{"Compare", "View", {GLFW_KEY_C}, [](Workspace& w) { toggle_panel(w, SidePanel::compare); }},
    Action{"Inside", "View", {GLFW_KEY_I}, [](Workspace& w) { toggle_panel(w, SidePanel::inside); }},
    Action{"Plots", "View", {GLFW_KEY_P}, [](Workspace& w) { w.show_plots = !w.show_plots; }},
    Action{"Frame the scene", "View", {GLFW_KEY_F}, frame_scene},
    Action{"Hide the panels", "View", {GLFW_KEY_TAB}, [](Workspace& w) { w.show_panels = !w.show_panels; }},
    Action{"Keys", "View", {GLFW_KEY_F1}, [](Workspace& w) { w.show_help = !w.show_help; }},
    Action{"Close a dialog", "View", {GLFW_KEY_ESCAPE}, close_dialogs},
    Action{"Quit", "File", {GLFW_KEY_Q, control}, [](Workspace& w) { w.quitting = true; }},
};

std::string key_name(int key) {
  if (key >= GLFW_KEY_F1 && key <= GLFW_KEY_F12) return fmt::format("F{}", key - GLFW_KEY_F1 + 1);
  switch (key) {
    case GLFW_KEY_SPACE:
      return "Space";
    case GLFW_KEY_RIGHT:
      return "Right";
    case GLFW_KEY_LEFT:
      return "Left";
    case GLFW_KEY_UP:
      return "Up";
    case GLFW_KEY_DOWN:
      return "Down";
    case GLFW_KEY_TAB:
      return "Tab";
    case GLFW_KEY_ESCAPE:
      return "Esc";
    case GLFW_KEY_DELETE:
      return "Delete";
    default:
      return {static_cast<char>(key)};
  }
}

}  // namespace

std::string Action::shortcut_text() const {
  if (shortcut.key == 0) return {};
  return fmt::format("{}{}{}", (shortcut.modifiers & control) != 0 ? "Ctrl+" : "",
                     (shortcut.modifiers & GLFW_MOD_SHIFT) != 0 ? "Shift+" : "", key_name(shortcut.key));
}

std::string Action::hint() const { return fmt::format("{} ({})", name, shortcut_text()); }

std::span<const Action> actions() { return table; }

const Action& action(std::string_view name) {
  return table.at(std::ranges::find(table, name, &Action::name) - table.begin());
}

void run_shortcut(Workspace& workspace, KeyPress press) {
  const bool occupied = ImGui::GetIO().WantTextInput || ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
  if (occupied && press.key != GLFW_KEY_ESCAPE && press.key != GLFW_KEY_F1) return;
  for (const Action& candidate : table) {
    const KeyPress& wanted = candidate.shortcut;
    if (wanted.key == press.key && wanted.modifiers == press.modifiers && (wanted.repeated || !press.repeated))
      candidate.run(workspace);
  }
}

}  // namespace wobble
