// Shows one step of the scene's lesson at a time.
#include <fmt/format.h>

#include "app/panels/panels.h"

namespace wobble {
namespace {

std::string lesson_text(const std::string& text) {
  constexpr std::size_t longest = 1500;  // bytes
  return text.substr(0, longest);
}

void draw_entry(LessonProgress& lesson) {
  const Table& step = lesson.step();
  const Interval range{step.items("range")[0].number(), step.items("range")[1].number()};
  const float beside = ui::button_width("Check") + px(84);
  ImGui::BeginDisabled(lesson.done());
  ImGui::BeginChild("entry", {std::min(ImGui::GetContentRegionAvail().x - (ui::narrow() ? 0 : beside), px(440)),
                              ImGui::GetFrameHeight()});
  const ui::NumberRow row{.name = "answer",
                          .label = "Your answer",
                          .help = "Drag the slider to it.",
                          .unit = step.text("unit"),
                          .scale = {range},
                          .allowed = {-1e15, 1e15},
                          .shown = lesson.entry ? "" : "drag here"};
  if (const std::optional<double> moved = ui::number_row(row, lesson.entry.value_or(range.low)))
    std::tie(lesson.entry, lesson.verdict) = std::pair(moved, "");
  ImGui::EndChild();
  if (!ui::narrow()) ImGui::SameLine();
  if (ui::button("Check", {}, lesson.entry && !lesson.done())) lesson.check_entry();
  ImGui::EndDisabled();
  ImGui::SameLine();
  ui::text(lesson.verdict, lesson.done() ? theme::good : theme::caution);
}

// Returns whether the step is still the one that is shown.
bool draw_lesson_buttons(Workspace& workspace) {
  LessonProgress& lesson = workspace.lesson;
  const bool last = lesson.index() + 1 == workspace.scene().all(Section::step).size();
  const bool goes_on = workspace.scene()[Section::top].gives("next");
  const float line = ImGui::GetContentRegionAvail().x - 3 * ImGui::GetStyle().ItemSpacing.x;
  const float unit = ui::narrow() ? line / 284 : px(1);
  if (!ui::narrow()) ImGui::SameLine(ImGui::GetStyle().WindowPadding.x + line - 284 * unit);
  ImGui::BeginDisabled(!lesson.can_show());
  // Once it has been pressed, its tooltip would cover the explanation.
  if (ui::button("Show me", lesson.can_show() ? "Makes the change for you." : "", false, 80 * unit))
    lesson.show_answer();
  ImGui::EndDisabled();
  ImGui::SameLine();
  ImGui::BeginDisabled(lesson.index() == 0);
  const bool back = ui::button("Back", {}, false, 52 * unit);
  ImGui::EndDisabled();
  ImGui::SameLine();
  const char* onward = last ? (goes_on ? "Next lesson" : "Finish") : (lesson.done() ? "Next" : "Skip");
  const bool forward = ui::button(onward, {}, lesson.done(), 96 * unit);
  ImGui::SameLine();
  if (ui::button("Leave", "Hides the lesson. Open the scene again to take it.", false, 56 * unit) ||
      (forward && last && !goes_on))
    lesson.leave();
  if (back || (forward && !last)) lesson.go_to(back ? lesson.index() - 1 : lesson.index() + 1);
  if (forward && last && goes_on) lesson.open_next_lesson();
  return lesson.active();
}

}  // namespace

float lesson_height(const Workspace& workspace, float width) {
  const Table& step = workspace.lesson.step();
  const ImGuiStyle& style = ImGui::GetStyle();
  float height = 2 * ImGui::GetFontSize();
  width -= 2 * style.WindowPadding.x;
  for (const std::string& text : {step.text("say"), step.text("explain"), workspace.lesson.mistake()})
    height =
        std::max(height, ImGui::CalcTextSize(ui::wrapped(lesson_text(text), width).c_str(), nullptr, false, width).y);
  return 2 * style.WindowPadding.y +
         (step.type() == "measure" && !ui::narrow() ? 2.0F : 1.0F) * ImGui::GetFrameHeightWithSpacing() + height + 1;
}

void draw_lesson(Workspace& workspace) {
  const LessonProgress& lesson = workspace.lesson;
  const auto draw_number = [&] {
    ui::text(fmt::format("Step {} of {}{}", lesson.index() + 1, workspace.scene().all(Section::step).size(),
                         lesson.done() ? ": done" : ""),
             lesson.done() ? theme::good : theme::accent);
    ui::mark(fmt::format("step {}{}", lesson.index() + 1, lesson.done() ? " done" : ""));
    ui::tooltip(lesson.done() ? lesson_text(lesson.step().text("say")) : "");
  };
  if (!ui::narrow()) {
    ImGui::AlignTextToFramePadding();
    draw_number();
  }
  if (!draw_lesson_buttons(workspace)) return;
  if (ui::narrow()) draw_number();
  if (!lesson.mistake().empty()) return ui::paragraph(lesson.mistake(), theme::danger);

  const float top = ImGui::GetCursorPosY();
  const bool explains = lesson.done() && !lesson.step().text("explain").empty();
  ui::paragraph(lesson_text(lesson.step().text(explains ? "explain" : "say")), theme::text);
  // What follows must not move from under a finger when the step is done.
  const float room =
      lesson_height(workspace, ImGui::GetContentRegionAvail().x + 2 * ImGui::GetStyle().WindowPadding.x) -
      2 * ImGui::GetStyle().WindowPadding.y - ImGui::GetFrameHeight();
  if (ui::narrow())
    ImGui::Dummy({0, std::max(top + room - ImGui::GetCursorPosY() - ImGui::GetStyle().ItemSpacing.y, 0.0F)});
  if (lesson.step().type() != "measure") return;
  if (!ui::narrow())
    ImGui::SetCursorPosY(std::max(
        ImGui::GetCursorPosY(), top + room - ImGui::GetFrameHeightWithSpacing() - ImGui::GetStyle().ItemSpacing.y - 1));
  draw_entry(workspace.lesson);
}

void draw_lesson_keys(Workspace& workspace) {
  try {
    for (const KeyPath& key : keys_asked_for(workspace.scene(), workspace.lesson.step()))
      key.table.section == Section::world&& key.key == "gravity" ? draw_gravity_row(workspace)
                                                                 : draw_key_row(workspace, key);
  } catch (const InputError&) {
    return;  // The step says what is wrong with it.
  }
}

}  // namespace wobble
