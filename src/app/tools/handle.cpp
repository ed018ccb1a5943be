#include "app/tools/handle.h"

#include <algorithm>

#include "scene/edits.h"

namespace wobble {
namespace {

constexpr std::array<ImU32, 3> axis_colours{IM_COL32(235, 80, 70, 255), IM_COL32(70, 185, 95, 255),
                                            IM_COL32(60, 130, 240, 255)};
constexpr ImU32 outline = IM_COL32(20, 24, 32, 160);

float distance_to_segment(glm::vec2 point, glm::vec2 a, glm::vec2 b) {
  return glm::distance(
      point, a + std::clamp(glm::dot(point - a, b - a) / std::max(glm::dot(b - a, b - a), 1.0F), 0.0F, 1.0F) * (b - a));
}

std::optional<TableId> draw_marks(const Gesture& g) {
  const Scene& scene = g.workspace.scene();
  std::optional<TableId> pointed_at;
  for (const Section section : {Section::emitter, Section::force}) {
    for (std::size_t index = 0; index < scene.all(section).size(); ++index) {
      const TableId id{section, index};
      const std::optional<glm::dvec3> anchor = anchor_of(scene, id);
      const std::optional<glm::vec2> place =
          anchor && id != g.workspace.selection ? g.view.to_screen(*anchor) : std::nullopt;
      if (!place) continue;
      if (glm::distance(*place, g.pointer) < px(10)) pointed_at = id;
      g.canvas.AddNgonFilled(to_imgui(*place), px(9), outline, 4);
      g.canvas.AddNgonFilled(to_imgui(*place), px(6.5F), pointed_at == id ? IM_COL32_WHITE : theme::caution, 4);
    }
  }
  return pointed_at;
}

}  // namespace

bool Handle::draw(const Gesture& g) {
  if (!before_) axis_.reset();
  mark_ = draw_marks(g);
  const std::optional<glm::dvec3> anchor = anchor_of(g.workspace.scene(), g.workspace.selection);
  const std::optional<glm::vec2> centre = anchor ? g.view.to_screen(*anchor) : std::nullopt;
  if (!centre) return mark_.has_value();
  if (!before_) anchor_ = *anchor;
  for (int axis = 0; axis < 3; ++axis) {
    const glm::vec2 tip =
        g.view.to_screen(glm::vec3(*anchor) + px(64) * g.view.scale_at(*anchor) * glm::mat3(1)[axis]).value_or(*centre);
    if (glm::distance(tip, *centre) < px(12)) continue;  // It points at the eye.
    if (!before_ && distance_to_segment(g.pointer, *centre, tip) < px(7)) axis_ = axis;
    const ImU32 colour = axis_ == axis ? theme::caution : axis_colours[axis];
    const glm::vec2 along = px(5) * glm::normalize(tip - *centre);
    const glm::vec2 aside(-along.y, along.x);
    g.canvas.AddLine(to_imgui(*centre), to_imgui(tip), outline, px(5));
    g.canvas.AddLine(to_imgui(*centre), to_imgui(tip), colour, px(3));
    g.canvas.AddTriangleFilled(to_imgui(tip + 2.0F * along), to_imgui(tip - along + 1.2F * aside),
                               to_imgui(tip - along - 1.2F * aside), colour);
    ui::mark(std::string("handle ") + static_cast<char>('x' + axis), {tip - 2.0F * along, tip - 2.0F * along});
  }
  if (!before_ && glm::distance(g.pointer, *centre) < px(9)) axis_ = 3;
  g.canvas.AddCircleFilled(to_imgui(*centre), px(7.5F), outline);
  g.canvas.AddCircleFilled(to_imgui(*centre), px(6), axis_ == 3 ? theme::caution : IM_COL32_WHITE);
  return axis_ || mark_;
}

// The point on the chosen axis, or in the camera's plane, that is nearest to the pointer's ray.
glm::vec3 Handle::reach(const Gesture& g) const {
  if (axis_.value_or(3) == 3) return g.view.point_beside(g.pointer, anchor_);
  const Ray ray = g.view.ray(g.pointer);
  const glm::vec3 axis = glm::mat3(1)[*axis_];
  const glm::vec3 across = axis - glm::dot(axis, ray.direction) * ray.direction;
  return anchor_ + glm::dot(ray.origin - anchor_, across) / std::max(glm::dot(across, across), 1e-3F) * axis;
}

bool Handle::press(const Gesture& g) {
  if (!axis_) {
    g.workspace.selection = mark_.value_or(g.workspace.selection);
    return true;
  }
  before_ = g.workspace.scene();
  start_ = reach(g);
  shift_ = glm::vec3(0);
  return true;
}

void Handle::drag(const Gesture& g) {
  if (!before_ || !before_->has(g.workspace.selection)) return;
  const glm::vec3 shift = glm::round(200.0F * (reach(g) - start_)) / 200.0F;
  if (std::exchange(shift_, shift) == shift) return;
  g.workspace.attempt([&] {
    Scene scene = *before_;
    translate(scene, g.workspace.selection, shift);
    g.workspace.send(command::ReplaceScene{std::move(scene)});
  });
}

void Handle::release(const Gesture& /*gesture*/) { before_.reset(); }

}  // namespace wobble
