// GLFW makes windows only on the main thread, and the library has no GLFW, so this asks WGL itself.
#include "gpu/gl_context.h"

#include <fmt/format.h>
#include <windows.h>

#include <array>
#include <future>
#include <stdexcept>
#include <thread>

namespace wobble::gpu {
namespace {

template <class Pointer>
Pointer as(PROC function) {
  return reinterpret_cast<Pointer>(reinterpret_cast<GlContext::Function>(function));
}

template <class Pointer>
Pointer exported(const char* name) {
  static const HMODULE library = LoadLibraryW(L"opengl32.dll");
  if (library == nullptr) throw std::runtime_error("opengl32.dll is missing");
  return as<Pointer>(GetProcAddress(library, name));
}

#define WOBBLE_WGL(name) exported<decltype(&name)>(#name)

// Whoever sends a message to every window waits for each to answer, so this one has a thread that does nothing else.
class HiddenWindow {
 public:
  HiddenWindow() {
    std::promise<HWND> made;
    std::future<HWND> ready = made.get_future();
    thread_ = std::thread([made = std::move(made)]() mutable {
      // A window that only takes messages has no pixel format, so this is an ordinary one that is never shown.
      HWND own = CreateWindowExW(0, L"STATIC", L"", WS_POPUP, 0, 0, 1, 1, nullptr, nullptr, nullptr, nullptr);
      made.set_value(own);
      for (MSG message; own != nullptr && GetMessageW(&message, nullptr, 0, 0) > 0;) DispatchMessageW(&message);
      DestroyWindow(own);
    });
    handle = ready.get();
  }
  ~HiddenWindow() {
    if (handle != nullptr) PostThreadMessageW(GetWindowThreadProcessId(handle, nullptr), WM_QUIT, 0, 0);
    thread_.join();
  }
  HiddenWindow(const HiddenWindow&) = delete;
  HiddenWindow& operator=(const HiddenWindow&) = delete;

  HWND handle = nullptr;

 private:
  std::thread thread_;
};

}  // namespace

struct GlContext::Handles {
  ~Handles() {
    make_current(nullptr, nullptr);
    if (context != nullptr) WOBBLE_WGL(wglDeleteContext)(context);
    ReleaseDC(window.handle, surface);
  }

  decltype(&wglMakeCurrent) make_current = WOBBLE_WGL(wglMakeCurrent);
  HiddenWindow window;
  HDC surface = GetDC(window.handle);
  HGLRC context = nullptr;
};

GlContext::GlContext(int major, int minor) : handles_(std::make_unique<Handles>()) {
  auto& [make_current, window, surface, context] = *handles_;
  const PIXELFORMATDESCRIPTOR format{.nSize = sizeof(PIXELFORMATDESCRIPTOR),
                                     .nVersion = 1,
                                     .dwFlags = PFD_DRAW_TO_WINDOW | PFD_SUPPORT_OPENGL,
                                     .cColorBits = 24};
  SetPixelFormat(surface, ChoosePixelFormat(surface, &format), &format);

  // The function that takes a version is found only through an old context.
  context = WOBBLE_WGL(wglCreateContext)(surface);
  if (context != nullptr && make_current(surface, context) != 0) {
    const auto create =
        reinterpret_cast<HGLRC(WINAPI*)(HDC, HGLRC, const int*)>(function("wglCreateContextAttribsARB"));
    const std::array<int, 7> version{0x2091, major, 0x2092, minor, 0x9126, 1, 0};  // The last pair asks for core.
    const HGLRC old = context;
    context = create != nullptr ? create(surface, nullptr, version.data()) : nullptr;
    WOBBLE_WGL(wglDeleteContext)(old);
  }
  if (context == nullptr || make_current(surface, context) == 0)
    throw std::runtime_error(fmt::format("the driver does not offer OpenGL {}.{}", major, minor));
}

GlContext::~GlContext() = default;

// WGL does not know the functions of OpenGL 1.1.
GlContext::Function GlContext::function(const char* name) {
  const auto old = exported<Function>(name);
  return old != nullptr ? old : as<Function>(WOBBLE_WGL(wglGetProcAddress)(name));
}

}  // namespace wobble::gpu
