// Cuts whatever lies under the stroke, at any depth.
#include "app/tools/tool.h"

namespace wobble {
namespace {

class CutTool final : public Tool {
  void hover(const Gesture& g) override { g.canvas.AddCircleFilled(to_imgui(g.pointer), px(3), theme::danger); }

  bool press(const Gesture& g) override {
    stroke_ = {to_imgui(g.pointer)};
    return true;
  }

  void drag(const Gesture& g) override {
    const glm::vec2 last = to_glm(stroke_.back());
    if (glm::distance(last, g.pointer) > px(5)) {
      // Each piece begins a little way back, because the cloth has moved since the last.
      const glm::vec2 from =
          stroke_.size() > 1 ? last + px(8) * glm::normalize(to_glm(stroke_[stroke_.size() - 2]) - last) : last;
      g.workspace.send(
          command::Cut{{g.view.camera.eye(), g.view.ray(from).direction, g.view.ray(g.pointer).direction}});
      stroke_.push_back(to_imgui(g.pointer));
    }
    g.canvas.AddPolyline(stroke_.data(), static_cast<int>(stroke_.size()), theme::danger, 0, px(2));
  }

  void release(const Gesture& /*gesture*/) override { stroke_.clear(); }

  std::vector<ImVec2> stroke_;
};

}  // namespace

std::unique_ptr<Tool> make_cut_tool() { return std::make_unique<CutTool>(); }

}  // namespace wobble
