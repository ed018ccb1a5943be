#include "app/window.h"

#include <GLFW/glfw3.h>

#include <utility>

#include "render/gl.h"

namespace wobble {
namespace {

[[noreturn]] void refuse(const std::string& cause, const std::string& remedy) {
  const char* detail = nullptr;
  glfwGetError(&detail);
  const std::string message = cause + (detail != nullptr ? " (" + std::string(detail) + "). " : ". ") + remedy;
  glfwTerminate();
  throw NoGraphics(message);
}

// A key's code names its place on an American keyboard, but a shortcut is the letter printed on it.
int printed_key(int key, int scancode) {
  const char* name = glfwGetKeyName(key, scancode);
  return name != nullptr && name[0] >= 'a' && name[0] <= 'z' ? GLFW_KEY_A + name[0] - 'a' : key;
}

}  // namespace

Window::Window() {
  if (glfwInit() == GLFW_FALSE)
    refuse("there is no display", "These work without one: wobble list, check, run, compare, export and render.");
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
  glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
  glfwWindowHint(GLFW_DEPTH_BITS, 0);
  glfwWindowHint(GLFW_STENCIL_BITS, 0);
  glfwWindowHintString(GLFW_X11_CLASS_NAME, "wobble");
  window_ = glfwCreateWindow(1280, 720, "Wobble", nullptr, nullptr);
  if (window_ != nullptr) glfwMakeContextCurrent(window_);
  if (window_ == nullptr || gladLoadGL(glfwGetProcAddress) == 0) {
    refuse("this display has no OpenGL 3.3", "These work without it: wobble list, check, run, compare and export.");
  }
  glfwSetWindowSizeLimits(window_, 860, 480, GLFW_DONT_CARE, GLFW_DONT_CARE);
  glfwSwapInterval(1);
  watch_input();
}

Window::~Window() { glfwTerminate(); }

void Window::watch_input() {
  glfwSetWindowUserPointer(window_, &events_);
  static constexpr auto events_of = [](GLFWwindow* window) -> WindowEvents& {
    auto& events = *static_cast<WindowEvents*>(glfwGetWindowUserPointer(window));
    events.any = true;
    return events;
  };
  glfwSetKeyCallback(window_, [](GLFWwindow* window, int key, int scancode, int action, int modifiers) {
    WindowEvents& events = events_of(window);
    if (action != GLFW_RELEASE)
      events.keys.push_back({printed_key(key, scancode), modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_SHIFT | GLFW_MOD_ALT),
                             action == GLFW_REPEAT});
  });
  glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** paths) {
    events_of(window).dropped_files.assign(paths, paths + count);
  });
  const auto notice = [](GLFWwindow* window, auto...) { events_of(window); };
  glfwSetCursorPosCallback(window_, notice);
  glfwSetCursorEnterCallback(window_, notice);
  glfwSetMouseButtonCallback(window_, notice);
  glfwSetScrollCallback(window_, notice);
  glfwSetCharCallback(window_, notice);
  glfwSetFramebufferSizeCallback(window_, notice);
  glfwSetWindowRefreshCallback(window_, notice);
  glfwSetWindowFocusCallback(window_, notice);
  glfwSetWindowContentScaleCallback(window_, notice);
  glfwSetWindowCloseCallback(window_, notice);
}

glm::ivec2 Window::pixels() const {
  glm::ivec2 size;
  glfwGetFramebufferSize(window_, &size.x, &size.y);
  return size;
}

bool Window::minimised() const {
  return glfwGetWindowAttrib(window_, GLFW_ICONIFIED) != 0 || pixels().x == 0 || pixels().y == 0;
}

void Window::set_title(const std::string& title) {
  if (std::exchange(title_, title) != title) glfwSetWindowTitle(window_, title.c_str());
}

void Window::present() const { glfwSwapBuffers(window_); }

bool Window::take_close_request() const {
  const bool asked = glfwWindowShouldClose(window_) != 0;
  glfwSetWindowShouldClose(window_, GLFW_FALSE);
  return asked;
}

WindowEvents Window::wait(double seconds) {
  seconds > 0 ? glfwWaitEventsTimeout(seconds) : glfwPollEvents();
  return std::exchange(events_, {});
}

void Window::wake() { glfwPostEmptyEvent(); }

}  // namespace wobble
