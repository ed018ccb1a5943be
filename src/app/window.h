// The operating system's window, and the input that is not Dear ImGui's.
#pragma once

#include <glm/vec2.hpp>
#include <string>
#include <vector>

struct GLFWwindow;

namespace wobble {

struct KeyPress {
  int key = 0;  // GLFW's code
  int modifiers = 0;
  bool repeated = false;
};

struct WindowEvents {
  std::vector<KeyPress> keys;
  std::vector<std::string> dropped_files;
  bool any = false;
};

class Window {
 public:
  // Throws NoGraphics.
  Window();
  ~Window();
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;

  GLFWwindow* handle() const { return window_; }
  glm::ivec2 pixels() const;
  bool minimised() const;
  void set_title(const std::string& title);
  void present() const;

  // Whether the user has asked to close it since the last call.
  bool take_close_request() const;

  // Returns at the first event or wake-up, or after the timeout.
  WindowEvents wait(double seconds);
  // From any thread.
  static void wake();

 private:
  void watch_input();

  GLFWwindow* window_ = nullptr;
  WindowEvents events_;
  std::string title_;
};

}  // namespace wobble
