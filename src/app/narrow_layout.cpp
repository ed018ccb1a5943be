// The view, and one sheet of controls under it, or beside it on a screen that lies on its side.
#include <fmt/format.h>

#include "app/layout.h"

namespace wobble {
namespace {

std::optional<std::size_t> troubled_pane(const Workspace& workspace) {
  for (std::size_t pane = 0; pane < workspace.runs().panes.size(); ++pane) {
    if (workspace.trouble(pane)) return pane;
  }
  return std::nullopt;
}

}  // namespace

void Layout::follow_workspace(Workspace& workspace) {
  const Seen now{workspace.view_state().openings, workspace.lesson.set_ups(), workspace.side_panel,
                 workspace.show_plots, troubled_pane(workspace).has_value()};
  const Seen before = std::exchange(seen_, now);
  const Tab shown = tab_;
  const Tab first = workspace.lesson.active() ? Tab::lesson : Tab::tune;
  if (now.openings != before.openings || now.set_ups != before.set_ups) {
    tab_ = now.show_plots && first != Tab::lesson ? Tab::plots : first;
    if (now.side_panel == SidePanel::edit || first != Tab::lesson)
      seen_.side_panel = workspace.side_panel = SidePanel::none;
    to_top_ = true;
  } else if (now.side_panel != before.side_panel) {
    tab_ = now.side_panel != SidePanel::none ? Tab::side_panel : first;
  } else if (now.show_plots != before.show_plots) {
    tab_ = now.show_plots ? Tab::plots : first;
  }
  if (tab_ == Tab::lesson) tab_ = first;
  // Not from under a finger that is on a slider.
  if (ImGui::IsAnyItemActive()) seen_.trouble = before.trouble;
  to_top_ = to_top_ || tab_ != shown || (seen_.trouble && !before.trouble);
  folded_ = folded_ && !to_top_;
}

// The tab that is open folds the sheet away.
void Layout::choose_tab(Workspace& workspace, Tab tab, SidePanel panel) {
  folded_ = !folded_ && tab == tab_ && (tab != Tab::side_panel || panel == workspace.side_panel);
  to_top_ = !folded_;
  tab_ = tab;
  seen_.side_panel = workspace.side_panel = panel;
  seen_.show_plots = workspace.show_plots = tab == Tab::plots || (tab == Tab::lesson && workspace.lesson.shows_plot());
}

void Layout::draw_tabs(Workspace& workspace) {
  struct Choice {
    std::string_view name;
    Tab tab;
    SidePanel panel = SidePanel::none;
  };
  static constexpr std::array<Choice, 9> all{{{"Lesson", Tab::lesson},
                                              {"Tune", Tab::tune},
                                              {"Plots", Tab::plots},
                                              {"Compare", Tab::side_panel, SidePanel::compare},
                                              {"Method", Tab::side_panel, SidePanel::method},
                                              {"Edit", Tab::side_panel, SidePanel::edit},
                                              {"Measure", Tab::side_panel, SidePanel::measure},
                                              {"Inside", Tab::side_panel, SidePanel::inside},
                                              {"Time", Tab::side_panel, SidePanel::time}}};
  const auto is_open = [&](const Choice& choice) {
    return choice.tab == tab_ && (tab_ != Tab::side_panel || choice.panel == workspace.side_panel);
  };
  const std::span<const Choice> offered = std::span(all).subspan(workspace.lesson.active() ? 0 : 1);
  const std::span<const Choice> in_sight = offered.first(5);
  const std::span<const Choice> others = offered.subspan(5);

  const float gap = px(2);
  const auto least = [](std::string_view name) {
    return std::max(ui::text_width(name) + px(5), ImGui::GetFrameHeight());
  };
  float spare = ImGui::GetContentRegionAvail().x - least("Measure");
  for (const Choice& choice : in_sight) spare -= least(choice.name) + gap;
  for (const Choice& choice : in_sight) {
    if (ui::button(choice.name, {}, is_open(choice) && !folded_, least(choice.name) + std::floor(spare / 6)))
      choose_tab(workspace, choice.tab, choice.panel);
    ImGui::SameLine(0, gap);
  }
  const auto open = std::ranges::find_if(others, is_open);
  if (ui::button(open != others.end() ? open->name : "More", {}, open != others.end() && !folded_, -1))
    ImGui::OpenPopup("more");
  ui::mark("More");
  if (!ui::begin_menu("more", px(160))) return;
  for (const Choice& choice : others) {
    if (ui::selectable(choice.name, is_open(choice))) choose_tab(workspace, choice.tab, choice.panel);
  }
  ImGui::EndPopup();
}

void Layout::draw_sheet(Workspace& workspace, Composer& composer, double frames_a_second) {
  if (const std::optional<std::size_t> pane = seen_.trouble ? troubled_pane(workspace) : std::nullopt) {
    if (workspace.runs().panes.size() > 1) ui::text(workspace.runs().title_of(*pane), to_imgui(pane_colour(*pane)));
    draw_trouble(workspace, *pane, workspace.trouble(*pane).value());
    ImGui::Separator();
  }
  ImGui::PushID(static_cast<int>(tab_));
  if (tab_ == Tab::lesson) {
    draw_lesson(workspace);
    if (workspace.lesson.active()) {
      draw_lesson_keys(workspace);
      if (workspace.lesson.shows_plot()) plots_.draw_chart(workspace, {ImGui::GetContentRegionAvail().x, px(150)});
      draw_side_panel(workspace, composer, workspace.lesson.panel());
    }
  } else if (tab_ == Tab::tune) {
    tuning_.draw(workspace);
    ImGui::Separator();
    draw_status(workspace, frames_a_second);
  } else if (tab_ == Tab::plots) {
    plots_.draw(workspace);
  } else {
    draw_side_panel(workspace, composer, workspace.side_panel);
  }
  ImGui::PopID();
}

void Layout::draw_narrow(Workspace& workspace, Composer& composer, Rect& rest, double frames_a_second) {
  follow_workspace(workspace);
  const float bar = ImGui::GetFrameHeight() + px(6);
  const bool upright = workspace.view.stacked;
  ui::begin_bar("top", rest.cut_top(bar), theme::raised);
  draw_top_bar(workspace);
  ImGui::End();

  // Panes need more of the height, and a lesson's text does.
  const bool split = workspace.runs().panes.size() > 1 && !workspace.view.overlay;
  const float share = tab_ == Tab::lesson ? 0.62F : split ? 0.4F : 0.5F;
  Rect sheet = upright ? rest.cut_bottom(bar + (folded_ ? 0 : share * (rest.size().y - 2 * bar)))
                       : rest.cut_right(std::min(px(340), 0.58F * rest.size().x));
  folded_ = folded_ && upright;
  ui::begin_bar("timeline", rest.cut_bottom(bar));
  draw_timeline(workspace);
  ImGui::End();
  ui::begin_bar("tabs", sheet.cut_top(bar), theme::raised);
  draw_tabs(workspace);
  ImGui::End();
  if (sheet.size().y < 1) return;

  ui::begin_panel("sheet", sheet, 0, tab_ == Tab::lesson ? theme::lesson : theme::panel);
  ui::mark("sheet", sheet);
  if (std::exchange(to_top_, false)) ImGui::SetScrollY(0);
  draw_sheet(workspace, composer, frames_a_second);
  ImGui::End();
}

}  // namespace wobble
