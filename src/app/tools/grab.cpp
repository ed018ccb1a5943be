// Drags a particle, or the clicked point of a rigid body, in the plane that faces the camera. Letting go leaves it its
// speed; a pin stays where it is put.
#include "app/tools/tool.h"
#include "lab/pinning.h"

namespace wobble {
namespace {

class GrabTool final : public Tool {
  bool press(const Gesture& g) override {
    if (g.under.collider) g.workspace.select_shown(g.frame, {Section::collider, *g.under.collider});
    if (!g.under.particle) return false;
    start_ = target_ = g.under.point;
    held_ = g.is_rigid(*g.under.particle) ? g.join_point().place : glm::vec3(0);
    offset_ = start_ - g.view.point_beside(g.pointer, start_);
    const ParticleId id = g.id(*g.under.particle);
    const std::size_t bodies = g.frame.model().bodies.size();
    g.workspace.select_shown(g.frame, id.source < bodies ? TableId{Section::body, id.source}
                                                         : TableId{Section::emitter, id.source - bodies});
    g.workspace.send(command::Inspect{id});
    // While paused, a mere click only chooses the particle, and so keeps the history's future.
    waiting_ = id;
    pin_ = g.is_pinned(*g.under.particle) && !g.is_rigid(*g.under.particle) ? waiting_ : std::nullopt;
    if (g.workspace.view_state().playing) hold(g);
    return true;
  }

  void hold(const Gesture& g) {
    if (waiting_) g.workspace.send(command::Hold{*waiting_, start_, held_});
    waiting_.reset();
  }

  void drag(const Gesture& g) override {
    ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
    if (waiting_ && !g.dragged()) return;
    hold(g);
    const glm::vec3 target = g.view.point_beside(g.pointer, start_) + offset_;
    if (std::exchange(target_, target) != target)
      g.workspace.send(command::MoveHold{target, !g.workspace.view_state().playing});
  }

  void release(const Gesture& g) override {
    if (!waiting_) g.workspace.send(command::Release{});
    if (!pin_ || !g.dragged()) return;
    g.workspace.send(command::Edit{[id = *pin_, place = target_](Scene& scene, const Frame& frame) {
      if (const std::optional<Index> particle = find_particle(frame.model(), frame.state, id))
        scene = with_pins(scene, frame, std::array{PinChange{*particle, place}});
    }});
  }

  std::optional<ParticleId> waiting_, pin_;
  glm::vec3 start_{0}, offset_{0}, target_{0}, held_{0};
};

}  // namespace

std::unique_ptr<Tool> make_grab_tool() { return std::make_unique<GrabTool>(); }

}  // namespace wobble
