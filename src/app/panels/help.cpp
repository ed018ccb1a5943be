#include "app/actions.h"
#include "app/panels/panels.h"

namespace wobble {
namespace {

void line(std::string_view input, std::string_view effect, float width) {
  const float start = ImGui::GetCursorPosX();
  ui::text(input, theme::accent);
  ImGui::SameLine();
  ImGui::SetCursorPosX(start + px(width));
  ui::text(effect);
}

void list_group(std::string_view group) {
  ui::heading(group);
  for (const Action& entry : actions()) {
    for (const KeyPress& press : {entry.shortcut, entry.other_shortcut}) {
      if (entry.offered && entry.group == group && press.key != 0) line(text_of(press), entry.name, 96);
    }
  }
}

void list_fingers() {
  ui::heading("Fingers");
  line("Drag a body", "Grab; let go to throw", 126);
  line("Drag elsewhere", "Orbit", 126);
  line("Pinch", "Zoom the view or a plot", 126);
  line("Two fingers", "Pan", 126);
  line("Tap a label", "Type or reset its value", 126);
  line("Tap the open tab", "Fold the sheet away", 126);
}

void list_mouse_and_keys() {
  ImGui::Columns(3, nullptr, false);
  ui::heading("Mouse");
  line("Click", "Select", 116);
  line("Drag a body", "Grab; let go to throw", 116);
  line("Drag elsewhere", "Orbit", 116);
  line("Right-drag", "Pan", 116);
  line("Wheel", "Zoom the view or a plot", 116);
  line("Drag on a plot", "Measure a range", 116);
  line("Click a label", "Type or reset its value", 116);
  if (in_browser) line("Two fingers", "Pan, zoom or scroll", 116);
  list_group("Time");
  ImGui::NextColumn();
  list_group("View");
  list_group("Edit");
  ImGui::NextColumn();
  list_group("Tools");
  list_group("File");
  ImGui::Columns(1);
}

}  // namespace

void draw_help(Workspace& workspace) {
  if (!ui::begin_dialog("help", workspace.show_help, {ui::narrow() ? 380 : 900, 0})) return;
  ui::narrow() ? list_fingers() : list_mouse_and_keys();
  ImGui::Spacing();
  if (ui::button("Close")) workspace.show_help = false;
  ImGui::EndPopup();
}

}  // namespace wobble
