#include "app/gui.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>

#include <array>
#include <cmath>

#include "app/theme.h"
#include "io/platform/places.h"

namespace wobble {
namespace {

void load_fonts(float scale) {
  // Latin, Greek, Cyrillic, punctuation, superscripts, arrows and a few signs.
  static constexpr std::array<ImWchar, 15> ranges{0x20,   0x17f,  0x391,  0x3c9,  0x400,  0x45f,  0x2010, 0x2026,
                                                  0x2070, 0x207f, 0x2190, 0x2193, 0x2212, 0x2212, 0};
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  fonts.Clear();
  for (const Weight weight : {Weight::regular, Weight::bold}) {
    ImFontConfig config;
    config.SizePixels = std::round(theme::font_size * scale);
    config.OversampleH = 2;
    const std::filesystem::path file = font_file(weight);
    file.empty() ? fonts.AddFontDefault(&config)
                 : fonts.AddFontFromFileTTF(file.c_str(), config.SizePixels, &config, ranges.data());
  }
  ImGui_ImplOpenGL3_DestroyDeviceObjects();
}

}  // namespace

Gui::Gui(const Window& window) : window_(window.handle()) {
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui::GetIO().LogFilename = nullptr;
  ImGui::GetIO().ConfigDragClickToInputText = true;
  ImGui_ImplGlfw_InitForOpenGL(window_, true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
}

Gui::~Gui() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

void Gui::begin_frame([[maybe_unused]] std::span<const KeyPress> presses) {
  float scale = 1;
  glfwGetWindowContentScale(window_, &scale, nullptr);
  if (scale != scale_) {
    // On some systems the window's coordinates are pixels, and on others they are points already.
    int width = 1;
    int pixels = 1;
    glfwGetWindowSize(window_, &width, nullptr);
    glfwGetFramebufferSize(window_, &pixels, nullptr);
    ImGui::GetIO().FontGlobalScale = static_cast<float>(width) / static_cast<float>(pixels);
    theme::apply(scale * ImGui::GetIO().FontGlobalScale);
    load_fonts(scale);
    scale_ = scale;
  }
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
#if IMGUI_VERSION_NUM < 18700
  // These versions look at the keys once a frame, and would miss a quick press on a slow display.
  ImGuiIO& io = ImGui::GetIO();
  for (int key = GLFW_KEY_SPACE; key <= GLFW_KEY_LAST; ++key) io.KeysDown[key] = glfwGetKey(window_, key) == GLFW_PRESS;
  for (const KeyPress& press : presses) {
    if (press.key >= 0) io.KeysDown[press.key] = true;
    io.KeyCtrl = io.KeyCtrl || (press.modifiers & GLFW_MOD_CONTROL) != 0;
  }
#endif
  ImGui::NewFrame();
}

void Gui::end_frame() {
  ImGui::Render();
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

}  // namespace wobble
