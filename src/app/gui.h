// Dear ImGui, set up for a window and kept at the screen's scale.
#pragma once

#include <span>

#include "app/window.h"

namespace wobble {

class Gui {
 public:
  explicit Gui(const Window& window);
  ~Gui();
  Gui(const Gui&) = delete;
  Gui& operator=(const Gui&) = delete;

  // `presses` are the keys pressed since the last frame.
  void begin_frame(std::span<const KeyPress> presses);
  static void end_frame();

 private:
  GLFWwindow* window_;
  float scale_ = 0;
};

}  // namespace wobble
