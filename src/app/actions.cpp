#include "app/actions.h"

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include <algorithm>

#include "io/scene_files.h"
#include "scene/edits.h"

namespace wobble {
namespace {

constexpr int control = GLFW_MOD_CONTROL;

// For the keys that a browser keeps to itself.
constexpr KeyPress on_desktop(KeyPress press) { return in_browser ? KeyPress{} : press; }

void toggle_panel(Workspace& w, SidePanel panel) { w.side_panel = w.side_panel == panel ? SidePanel::none : panel; }

void change_speed(Workspace& w, double factor) {
  w.send(command::SetSpeed{std::clamp(w.view_state().speed * factor, 1.0 / 16, 8.0)});
}

void quit(Workspace& w) {
  w.show_gallery = w.show_help = false;
  w.studio.working() ? w.notify("A recording or an export is still running. Stop it first.", true) : w.document.quit();
}

void frame_scene(Workspace& w) {
  w.following.reset();
  w.view.camera.frame(bounds_of(w.frame()));
  w.view.camera.target -= followed_shift(w.frame());
}

void close_dialogs(Workspace& w) {
  if (ui::close_popup()) return;
  w.dismissing = true;
  if (w.tool == ToolKind::probe) w.tool = ToolKind::grab;
  w.show_help = false;
  w.chooser.cancel();
  w.notice.reset();
}

template <ToolKind Kind>
void choose_tool(Workspace& w) {
  w.tool = Kind;
}

void duplicate(Workspace& w) {
  if (repeats(w.selection.section)) w.add([table = w.scene()[w.selection]](Scene& scene) { add_table(scene, table); });
}

void remove(Workspace& w) {
  if (!repeats(w.selection.section)) return;
  w.notify(fmt::format("Deleted {}. Undo brings it back.", w.scene()[w.selection].name()));
  w.send(
      command::Edit{[section = w.selection.section, name = w.scene()[w.selection].name()](Scene& scene, const Frame&) {
        if (const std::optional<TableId> id = scene.find(section, name)) remove_table(scene, *id);
      }});
}

const std::array table{
    Action{"Pause or play",
           "Time",
           {GLFW_KEY_SPACE},
           [](Workspace& w) { w.send(command::Play{!w.view_state().playing}); }},
    Action{"Step forward", "Time", {GLFW_KEY_RIGHT, 0, true}, [](Workspace& w) { w.send(command::Step{1}); }},
    Action{"Step back", "Time", {GLFW_KEY_LEFT, 0, true}, [](Workspace& w) { w.send(command::Step{-1}); }},
    Action{"Reset", "Time", {GLFW_KEY_R}, [](Workspace& w) { w.send(command::Restart{}); }},
    Action{"Faster", "Time", {GLFW_KEY_UP}, [](Workspace& w) { change_speed(w, 2); }},
    Action{"Slower", "Time", {GLFW_KEY_DOWN}, [](Workspace& w) { change_speed(w, 0.5); }},
    Action{"Scenes", "View", {GLFW_KEY_G}, [](Workspace& w) { w.show_gallery = true; }},
    Action{"Edit", "View", {GLFW_KEY_E}, [](Workspace& w) { toggle_panel(w, SidePanel::edit); }},
    Action{"Compare", "View", {GLFW_KEY_C}, [](Workspace& w) { toggle_panel(w, SidePanel::compare); }},
    Action{"Inside", "View", {GLFW_KEY_I}, [](Workspace& w) { toggle_panel(w, SidePanel::inside); }},
    Action{"Method", "View", {GLFW_KEY_M}, [](Workspace& w) { toggle_panel(w, SidePanel::method); }},
    Action{"Time", "View", {GLFW_KEY_T}, [](Workspace& w) { toggle_panel(w, SidePanel::time); }},
    Action{"Measure", "View", {GLFW_KEY_L}, [](Workspace& w) { toggle_panel(w, SidePanel::measure); }},
    Action{"Plots", "View", {GLFW_KEY_P}, [](Workspace& w) { w.show_plots = !w.show_plots; }},
    Action{"Frame the scene", "View", {GLFW_KEY_F}, frame_scene},
    Action{"Hide the panels", "View", {GLFW_KEY_TAB}, [](Workspace& w) { w.show_panels = !w.show_panels; }},
    Action{"Keys", "View", {GLFW_KEY_F1}, [](Workspace& w) { w.show_help = !w.show_help; }},
    Action{"Close or cancel", "View", {GLFW_KEY_ESCAPE}, close_dialogs},
    Action{"Grab", "Tools", {GLFW_KEY_1}, choose_tool<ToolKind::grab>},
    Action{"Pin", "Tools", {GLFW_KEY_2}, choose_tool<ToolKind::pin>},
    Action{"Cut", "Tools", {GLFW_KEY_3}, choose_tool<ToolKind::cut>},
    Action{"Throw", "Tools", {GLFW_KEY_4}, choose_tool<ToolKind::throw_ball>},
    Action{"Blow", "Tools", {GLFW_KEY_5}, choose_tool<ToolKind::blow>},
    Action{"Tie", "Tools", {GLFW_KEY_6}, choose_tool<ToolKind::tie>},
    Action{"Undo", "Edit", {GLFW_KEY_Z, control, true}, [](Workspace& w) { w.send(command::Undo{}); }},
    Action{"Redo",
           "Edit",
           {GLFW_KEY_Z, control | GLFW_MOD_SHIFT, true},
           [](Workspace& w) { w.send(command::Redo{}); },
           true,
           {GLFW_KEY_Y, control, true}},
    Action{"Duplicate", "Edit", {GLFW_KEY_D, control}, duplicate},
    Action{"Delete", "Edit", {GLFW_KEY_DELETE}, remove},
    Action{"New", "File", on_desktop({GLFW_KEY_N, control}),
           [](Workspace& w) { w.document.open(built_in_path("empty").string()); }},
    Action{"Open", "File", {GLFW_KEY_O, control}, [](Workspace& w) { w.document.choose_and_open(); }},
    Action{"Save", "File", {GLFW_KEY_S, control}, [](Workspace& w) { w.document.save(); }},
    Action{"Save as", "File", {GLFW_KEY_S, control | GLFW_MOD_SHIFT}, [](Workspace& w) { w.document.save_as(); }},
    Action{"Save a snapshot", "File", on_desktop({GLFW_KEY_F5}), [](Workspace& w) { w.document.save_snapshot(); }},
    Action{"Copy a link", "File", {}, [](Workspace& w) { w.document.copy_link(); }, in_browser},
    Action{"Import a model", "File", {GLFW_KEY_I, control}, [](Workspace& w) { w.document.choose_and_import(); }},
    Action{"Export animation", "File", {GLFW_KEY_E, control}, [](Workspace& w) { w.studio.offer_export(); }},
    Action{"Record", "File", {GLFW_KEY_F9}, [](Workspace& w) { w.studio.toggle_recording(); }, !in_browser},
    Action{"Screenshot", "File", on_desktop({GLFW_KEY_F12}), [](Workspace& w) { w.studio.take_screenshot(); }},
    Action{"Quit", "File", {GLFW_KEY_Q, control}, quit, !in_browser},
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

std::string text_of(KeyPress press) {
  if (press.key == 0) return {};
  return fmt::format("{}{}{}", (press.modifiers & control) != 0 ? "Ctrl+" : "",
                     (press.modifiers & GLFW_MOD_SHIFT) != 0 ? "Shift+" : "", key_name(press.key));
}

std::string Action::hint() const { return fmt::format("{} ({})", name, text_of(shortcut)); }

std::span<const Action> actions() { return table; }

const Action& action(std::string_view name) {
  return table.at(std::ranges::find(table, name, &Action::name) - table.begin());
}

void run_shortcut(Workspace& workspace, KeyPress press) {
  const bool occupied = ImGui::GetIO().WantTextInput || ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
  if (occupied && press.key != GLFW_KEY_ESCAPE && press.key != GLFW_KEY_F1) return;
  for (const Action& candidate : table) {
    const auto matches = [&](const KeyPress& wanted) {
      return wanted.key == press.key && wanted.modifiers == press.modifiers && (wanted.repeated || !press.repeated);
    };
    if (candidate.offered && (matches(candidate.shortcut) || matches(candidate.other_shortcut)))
      candidate.run(workspace);
  }
}

}  // namespace wobble
