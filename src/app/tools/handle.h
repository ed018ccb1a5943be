// While the Edit panel is open: three arrows that move the chosen table, and marks for the tables that have no shape.
#pragma once

#include "app/tools/tool.h"

namespace wobble {

class Handle final : public Tool {
 public:
  // Returns whether the pointer is on a part of it.
  bool draw(const Gesture& g);

  bool press(const Gesture& g) override;
  void drag(const Gesture& g) override;
  void release(const Gesture& g) override;

 private:
  glm::vec3 reach(const Gesture& g) const;

  std::optional<int> axis_;  // 3 is the middle, which moves in the camera's plane.
  std::optional<TableId> mark_;
  std::optional<Scene> before_;
  glm::vec3 anchor_{0}, start_{0}, shift_{0};
};

}  // namespace wobble
