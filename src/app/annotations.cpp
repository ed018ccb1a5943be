// What is written over the scene.
#include <fmt/format.h>

#include "app/measuring/probe_marks.h"
#include "app/panels/panels.h"
#include "app/scene_view.h"
#include "scene/words.h"

namespace wobble {
namespace {

void report_trouble(Workspace& workspace, std::size_t pane, const PaneView& view, const Trouble& trouble) {
  const float stack = workspace.view.overlay ? static_cast<float>(pane) * px(110) : 0;
  ui::begin_card(fmt::format("trouble {}", pane), {view.rect.centre().x, view.rect.high.y - px(8) - stack}, {0.5F, 1},
                 std::min(px(520), view.rect.size().x - px(16)));
  draw_trouble(workspace, pane, trouble);
  ImGui::End();
}

void draw_label(const Workspace& workspace, std::size_t pane, const PaneView& view, float top) {
  const std::string label =
      workspace.runs().title_of(pane) + (workspace.frame(pane).report.divergence ? ": blew up" : "");
  const glm::vec2 corner(view.rect.low.x + px(8), std::max(view.rect.low.y, top) + px(8) +
                                                      (workspace.view.overlay ? static_cast<float>(pane) * px(28) : 0));
  const float width = std::min(ui::text_width(label), view.rect.size().x - px(32));
  ImGui::GetWindowDrawList()->AddRectFilled(to_imgui(corner), to_imgui(corner + glm::vec2(width + px(16), px(24))),
                                            to_imgui(0.85F * pane_colour(pane)), px(5));
  ui::draw_text(corner + glm::vec2(px(8), px(4)), label, IM_COL32_WHITE, width + 1);
}

// The one that is chosen if it is out of sight, and else the first if all are.
std::optional<std::size_t> lost_body(const Workspace& workspace, const Frame& frame, const PaneView& view) {
  constexpr std::size_t samples = 200;
  const Particles& particles = frame.state.particles;
  const auto is_seen = [&](Range range) {
    for (std::size_t i = range.begin; i < range.end; i += range.size() / samples + 1) {
      if (frame.model().topology->is_rotation(i)) continue;
      const glm::vec3 place = xyz(particles.position[i]);
      const std::optional<glm::vec2> point = view.to_screen(place);
      const float size = particles.radius[i] / view.scale_at(place);
      if (point && Rect{view.rect.low - size, view.rect.high + size}.contains(*point)) return true;
    }
    return range.size() == 0;
  };
  const std::vector<BodyShape>& bodies = frame.model().topology->bodies;
  std::size_t body = 0;
  if (workspace.selection.section == Section::body && workspace.scene().has(workspace.selection)) {
    const std::optional<TableId> shown =
        frame.scene().find(Section::body, workspace.scene()[workspace.selection].name());
    body = shown ? shown->index : bodies.size();
  }
  if (body >= bodies.size() || is_seen(bodies[body].particles)) return std::nullopt;
  if (workspace.selection.section != Section::body && is_seen({0, particles.count})) return std::nullopt;
  return body;
}

void point_to_lost_body(Workspace& workspace, const Frame& frame, const PaneView& view) {
  const std::optional<std::size_t> body = lost_body(workspace, frame, view);
  if (!body) return;
  const glm::vec3 seen = (centre_of(frame, *body) - view.camera.eye()) * view.camera.axes();
  const glm::vec2 way = glm::vec2(seen) != glm::vec2(0) ? glm::normalize(glm::vec2(seen.x, -seen.y)) : glm::vec2(0, 1);
  const glm::vec2 room = (view.rect.size() / 2.0F - px(8)) / glm::max(glm::abs(way), 1e-6F);
  const glm::vec2 tip = view.rect.centre() + std::min(room.x, room.y) * way;
  const glm::vec2 base = tip - px(22) * way;
  const glm::vec2 aside = px(12) * glm::vec2(-way.y, way.x);
  ImGui::GetWindowDrawList()->AddTriangleFilled(to_imgui(tip), to_imgui(base + aside), to_imgui(base - aside),
                                                theme::fill);

  const std::string& name = frame.model().sources[*body].name;
  const std::string label = "Follow " + abridged(name);
  const glm::vec2 pivot = 0.5F + 0.5F * way / std::max(std::abs(way.x), std::abs(way.y));
  ui::begin_card("lost", base - px(4) * way, pivot, 0);
  if (ui::button(label, "It is out of sight. The camera goes to it, and stays with it.", true))
    workspace.following = Following{name};
  ImGui::End();
}

void offer_to_stop_following(Workspace& workspace, Rect rect) {
  ui::begin_card("following", rect.high - px(8), {1, 1}, 0);
  if (ui::button("Stop following", "The camera stays where it is. F frames the whole scene."))
    workspace.following.reset();
  ImGui::End();
}

// Takes its room from the top right of `rect`.
void draw_legend(Rect& rect, const std::function<glm::vec3(float)>& colour_at,
                 const std::array<std::string, 3>& words) {
  constexpr int stops = 12;
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const glm::vec2 corner(rect.high.x - px(216), rect.cut_top(px(50)).low.y + px(8));
  canvas.AddRectFilled(to_imgui(corner), to_imgui(corner + glm::vec2(px(208), px(46))), theme::veil, px(6));
  for (int stop = 0; stop < stops; ++stop) {
    const float share = static_cast<float>(stop) / stops;
    const ImU32 left = to_imgui(colour_at(share));
    const ImU32 right = to_imgui(colour_at(share + 1.0F / stops));
    const glm::vec2 low = corner + glm::vec2(px(10 + 188 * share), px(9));
    canvas.AddRectFilledMultiColor(to_imgui(low), to_imgui(low + glm::vec2(px(188.0F / stops), px(10))), left, right,
                                   right, left);
  }
  for (std::size_t k = 0; k < words.size(); ++k)
    ui::draw_text(corner + glm::vec2(px(10) + (px(188) - ui::text_width(words[k])) * static_cast<float>(k) / 2, px(23)),
                  words[k], k == 1 ? theme::muted : theme::text);
}

void draw_legends(const Workspace& workspace, Rect rect) {
  const InsightOptions& insight = workspace.view.insight;
  if (insight.strain && !insight.stress)
    draw_legend(rect, heat_colour, {"0", "strain", number_text(100 * insight.strain_range) + "%"});
  for (std::size_t index = 0; insight.stress && index < workspace.stress_ranges.size(); ++index) {
    const auto kind = static_cast<StressKind>(index);
    const bool signs = kind == StressKind::tension;
    const double range = workspace.stress_ranges[index];
    if (range == 0) continue;
    const int thousands = std::clamp(static_cast<int>(std::log10(range) + 1e-6) / 3, 0, 3);
    const std::string size = number_text(range / std::pow(1000, thousands));
    draw_legend(
        rect, [&](float share) { return stress_colour(kind, signs ? 2 * share - 1 : share); },
        {signs ? '-' + size : "0", signs ? "tension" : "stress",
         fmt::format("{} {}{}", size, std::array{"", "k", "M", "G"}[thousands], std::array{"N", "N/m", "Pa"}[index])});
  }
}

}  // namespace

void annotate_pane(Workspace& workspace, std::size_t pane, const PaneView& view, float top) {
  const Frame& frame = workspace.frame(pane);
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  canvas.PushClipRect(to_imgui(view.rect.low), to_imgui(view.rect.high), true);
  if (!workspace.modes.showing()) mark_probes(workspace, pane, view);
  if (!workspace.runs().variation.path.empty()) draw_label(workspace, pane, view, top);
  const bool inspecting =
      workspace.side_panel == SidePanel::inside || (workspace.show_plots && workspace.plot == PlotKind::phase);
  if (const auto inspected =
          inspecting ? find_particle(frame.model(), frame.state, workspace.view_state().inspected) : std::nullopt) {
    ring_particle(canvas, view, frame, *inspected, theme::caution);
  }
  if (const std::optional<Grab>& grab = frame.state.grab) {
    const auto from = view.to_screen(xyz(frame.state.particles.position[grab->particle]));
    const auto to = view.to_screen(grab->target);
    if (from && to) canvas.AddLine(to_imgui(*from), to_imgui(*to), theme::accent, px(1.5F));
    ring_particle(canvas, view, frame, grab->particle, theme::accent, grab->offset);
  }
  if (const auto& divergence = frame.report.divergence;
      divergence && divergence->particle < frame.state.particles.count)
    ring_particle(canvas, view, frame, divergence->particle, theme::danger);
  // On a phone the report is in the sheet.
  const std::optional<Trouble> trouble = workspace.trouble(pane);
  if (trouble && !(ui::narrow() && workspace.show_panels)) report_trouble(workspace, pane, view, *trouble);
  if (pane == 0 && !trouble && !frame.report.divergence && !workspace.following && workspace.show_panels)
    point_to_lost_body(workspace, frame, view);
  canvas.PopClipRect();
}

void annotate_view(Workspace& workspace, Rect rect) {
  draw_legends(workspace, rect);
  if (workspace.tool == ToolKind::probe) workspace.notify(std::string(workspace.instrument.help));
  if (workspace.following && workspace.show_panels) offer_to_stop_following(workspace, rect);
  if (workspace.studio.recording())
    ImGui::GetWindowDrawList()->AddRect(to_imgui(rect.low + px(1)), to_imgui(rect.high - px(1)), theme::danger, 0, 0,
                                        px(3));
  if (workspace.notice && workspace.notice->until < Publication::Clock::now()) workspace.notice.reset();
  if (!workspace.notice) return;
  const float width = std::min({ui::text_width(workspace.notice->text) + px(28), px(560), rect.size().x - px(16)});
  ui::begin_card("notice", {rect.centre().x, rect.low.y + px(10)}, {0.5F, 0}, width);
  ui::paragraph(workspace.notice->text, workspace.notice->error ? theme::danger : theme::text);
  ui::mark("notice");
  if (ImGui::IsWindowHovered() && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) workspace.notice.reset();
  ImGui::End();
}

}  // namespace wobble
