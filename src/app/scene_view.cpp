#include "app/scene_view.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace wobble {
namespace {

void zoom(Camera& camera, float factor) { camera.distance = std::clamp(camera.distance * factor, 1e-2F, 1e5F); }

bool is_editing(const Workspace& workspace) {
  return workspace.side_panel == SidePanel::edit && workspace.show_panels && workspace.tool == ToolKind::grab;
}

// Returns the lower edge of the bar.
float offer_modes(Tool& tool, Rect view) {
  if (tool.modes().empty()) return view.low.y;
  ui::begin_card("modes", view.low + px(ui::narrow() ? 4 : 8), {0, 0}, 0);
  for (std::size_t index = 0; index < tool.modes().size(); ++index) {
    if (index > 0) ImGui::SameLine(0, px(ui::narrow() ? 2 : 6));
    if (ui::button(tool.modes()[index].name, tool.modes()[index].help, tool.mode == index)) tool.mode = index;
  }
  const Rect bar{to_glm(ImGui::GetWindowPos()), to_glm(ImGui::GetWindowPos()) + to_glm(ImGui::GetWindowSize())};
  ui::mark("modes", bar);
  ImGui::End();
  return bar.high.y;
}

}  // namespace

SceneView::SceneView()
    : tools_{make_grab_tool(), make_pin_tool(), make_cut_tool(),  make_throw_tool(),
             make_blow_tool(), make_tie_tool(), make_probe_tool()} {}

void SceneView::lay_out(const Workspace& workspace, Rect rect) {
  views_.clear();
  for (const Viewport& part : split_view({.size = rect.size()}, workspace.runs().panes.size(), workspace.view)) {
    const glm::vec2 low(rect.low.x + static_cast<float>(part.corner.x),
                        rect.high.y - static_cast<float>(part.corner.y + part.size.y));
    views_.push_back({camera_in(workspace.runs(), workspace.view), {low, low + glm::vec2(part.size)}});
  }
}

void SceneView::pan(Camera& camera, glm::vec2 moved) const {
  camera.target +=
      view_of(pane_).scale_at(view_of(pane_).camera.target) * (camera.axes() * glm::vec3(-moved.x, moved.y, 0));
}

void SceneView::move_camera(Camera& camera) const {
  const ImGuiIO& io = ImGui::GetIO();
  const glm::vec2 moved = ImGui::IsItemActive() && !ImGui::IsItemActivated() ? to_glm(io.MouseDelta) : glm::vec2(0);
  if (orbiting_ || ImGui::IsMouseDown(ImGuiMouseButton_Middle)) {
    camera.yaw = std::remainder(camera.yaw - 0.35F * moved.x / px(1), 360.0F);
    camera.pitch = std::clamp(camera.pitch + 0.35F * moved.y / px(1), -89.0F, 89.0F);
  } else if (ImGui::IsMouseDown(ImGuiMouseButton_Right)) {
    pan(camera, moved);
  }
  if (!ImGui::IsItemHovered()) return;
  const Pinch pinch = std::exchange(ui::context().pinch, std::nullopt).value_or(Pinch{});
  pan(camera, pinch.shift);
  zoom(camera, std::pow(0.88F, io.MouseWheel) / pinch.spread);
}

// The view is one button beneath the panels, so a click that lands on a panel cannot reach it.
void SceneView::follow_mouse(Workspace& workspace, const Looks& looks) {
  const glm::vec2 pointer = to_glm(ImGui::GetMousePos());
  const bool pointing = ImGui::IsItemHovered() && dragging_ == nullptr && !orbiting_;
  if (pointing) {
    const auto under = std::ranges::find_if(views_, [&](const PaneView& view) { return view.rect.contains(pointer); });
    if (under != views_.end()) pane_ = under - views_.begin();
  }
  pane_ = std::min(pane_, views_.size() - 1);
  const Frame& frame = workspace.frame(pane_);
  const Pick under = pointing || dragging_ != nullptr ? pick(frame, looks, views_[pane_], pointer) : Pick{};
  const Gesture gesture{workspace,
                        frame,
                        views_[pane_],
                        pointer,
                        to_glm(ImGui::GetIO().MouseClickedPos[0]),
                        under,
                        *ImGui::GetWindowDrawList()};
  Tool& tool =
      is_editing(workspace) && handle_.draw(gesture) ? handle_ : *tools_[static_cast<std::size_t>(workspace.tool)];

  if (pointing && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
    orbiting_ = !tool.press(gesture);
    dragging_ = orbiting_ ? nullptr : &tool;
  } else if (dragging_ != nullptr) {
    dragging_->drag(gesture);
  } else if (pointing && !ImGui::IsAnyMouseDown() && &tool != &handle_) {
    tool.hover(gesture);
  }
  move_camera(workspace.view.camera);
  if (ImGui::IsMouseDown(ImGuiMouseButton_Left)) return;
  orbiting_ = false;
  if (dragging_ != nullptr) std::exchange(dragging_, nullptr)->release(gesture);
}

void SceneView::draw(Workspace& workspace, const Looks& looks, Rect rect) {
  lay_out(workspace, rect);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {0, 0});
  ui::begin_panel("view", rect,
                  ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
  ImGui::PopStyleVar();
  ImGui::InvisibleButton(
      "scene", to_imgui(rect.size()),
      ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight | ImGuiButtonFlags_MouseButtonMiddle);
  ui::mark("view");
  const std::pair in_use{workspace.tool, workspace.view_state().openings};
  if (std::exchange(in_use_, in_use) != in_use || workspace.dismissing) {
    for (const std::unique_ptr<Tool>& tool : tools_) tool->cancel();
  }
  follow_mouse(workspace, looks);
  lay_out(workspace, rect);
  Tool& tool = is_editing(workspace) ? handle_ : *tools_[static_cast<std::size_t>(workspace.tool)];
  if (workspace.show_panels) rect.low.y = offer_modes(tool, rect);
  for (std::size_t pane = 0; pane < workspace.runs().panes.size(); ++pane) {
    ui::mark(fmt::format("pane {}", pane + 1), view_of(pane).rect);
    annotate_pane(workspace, pane, view_of(pane), rect.low.y);
  }
  annotate_view(workspace, rect);
  ImGui::End();
}

}  // namespace wobble
