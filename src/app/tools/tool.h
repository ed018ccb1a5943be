// What the left button does in the view.
#pragma once

#include "app/picking.h"
#include "app/workspace.h"
#include "lab/joining.h"

namespace wobble {

// The pointer over one pane, in one frame of the window.
struct Gesture {
  Workspace& workspace;
  const Frame& frame;
  PaneView view;
  glm::vec2 pointer;
  glm::vec2 pressed_at;
  Pick under;
  ImDrawList& canvas;

  glm::vec3 position(Index particle) const { return xyz(frame.state.particles.position[particle]); }
  ParticleId id(Index particle) const { return identify(frame.model(), frame.state, particle); }
  bool is_pinned(Index particle) const {
    return frame.state.particles.position[particle].w == 0 &&
           !frame.model().sources[frame.state.particles.source[particle]].tracer;
  }
  bool is_rigid(Index particle) const { return frame.model().topology->is_rigid(particle); }
  JoinPoint join_point() const {
    if (!under.particle) return {.collider = under.collider, .place = under.point};
    const bool rigid = is_rigid(*under.particle);
    return {.particle = id(*under.particle),
            .place =
                rigid ? glm::vec3(pose_of(frame.state.particles, *under.particle).to_local(under.point)) : under.point};
  }
  bool dragged() const { return glm::distance(pointer, pressed_at) > px(4); }
};

struct ToolMode {
  std::string_view name, help;
};

class Tool {
 public:
  Tool() = default;
  virtual ~Tool() = default;
  Tool(const Tool&) = delete;
  Tool& operator=(const Tool&) = delete;

  // The ways in which it can work, if it has several.
  virtual std::span<const ToolMode> modes() const { return {}; }
  // Rings the particle under the pointer.
  virtual void hover(const Gesture& gesture);
  // Returns false to leave the drag to the camera.
  virtual bool press(const Gesture& gesture) = 0;
  virtual void drag(const Gesture& /*gesture*/) {}
  virtual void release(const Gesture& /*gesture*/) {}
  // Forgets what is half made.
  virtual void cancel() {}

  std::size_t mode = 0;
};

// On a rigid body, the point at `offset` in its own frame.
void ring_particle(ImDrawList& canvas, const PaneView& view, const Frame& frame, Index particle, ImU32 colour,
                   const glm::vec3& offset = glm::vec3(0));

std::unique_ptr<Tool> make_grab_tool();
std::unique_ptr<Tool> make_pin_tool();
std::unique_ptr<Tool> make_cut_tool();
std::unique_ptr<Tool> make_throw_tool();
std::unique_ptr<Tool> make_blow_tool();
std::unique_ptr<Tool> make_tie_tool();
std::unique_ptr<Tool> make_probe_tool();

}  // namespace wobble
