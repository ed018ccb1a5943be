// A jet of air from the eye, for as long as the button is down.
#include <cmath>

#include "app/tools/tool.h"

namespace wobble {
namespace {

class BlowTool final : public Tool {
  void hover(const Gesture& g) override {
    g.canvas.AddCircle(to_imgui(g.pointer), radius(g), IM_COL32(88, 152, 240, 150), 0, px(1.5F));
  }

  bool press(const Gesture& g) override {
    blow(g);
    return true;
  }

  void drag(const Gesture& g) override {
    if (g.pointer != aimed_at_) blow(g);
    for (int ring = 0; ring < 3; ++ring) {
      const auto age = static_cast<float>(std::fmod(2 * ImGui::GetTime() + ring / 3.0, 1.0));
      g.canvas.AddCircle(to_imgui(g.pointer), age * radius(g), to_imgui({0.35F, 0.6F, 0.94F}, 1 - age), 0, px(2));
    }
  }

  void release(const Gesture& g) override { g.workspace.send(command::Release{}); }

  void blow(const Gesture& g) {
    const Ray ray = g.view.ray(aimed_at_ = g.pointer);
    g.workspace.send(command::Blow{AirJet{ray.origin, ray.direction}});
  }

  static float radius(const Gesture& g) {
    return 0.055F * g.view.camera.distance / g.view.scale_at(g.view.camera.target);
  }

  glm::vec2 aimed_at_{0};
};

}  // namespace

std::unique_ptr<Tool> make_blow_tool() { return std::make_unique<BlowTool>(); }

}  // namespace wobble
