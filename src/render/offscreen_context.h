#pragma once

namespace wobble {

// An OpenGL 3.3 context that needs no display, through surfaceless EGL. Throws NoGraphics.
class OffscreenContext {
 public:
  OffscreenContext();
  ~OffscreenContext();
  OffscreenContext(const OffscreenContext&) = delete;
  OffscreenContext& operator=(const OffscreenContext&) = delete;

 private:
  void* display_ = nullptr;
};

}  // namespace wobble
