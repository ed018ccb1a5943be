// The pieces that panels are made of. Text passed here is shown as it is, never read as a format or a label.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "app/theme.h"
#include "scene/parameter.h"

namespace wobble::ui {

// Where each named widget was in the last frame, so that a test can find it without knowing the layout.
using Landmarks = std::map<std::string, Rect, std::less<>>;
void track_landmarks(Landmarks* landmarks);
void mark(std::string_view name);
void mark(std::string_view name, Rect rect);

Rect item_rect();

void text(std::string_view words, ImU32 colour = theme::text);
void paragraph(std::string_view words, ImU32 colour = theme::muted);
// Breaks lines at spaces alone. ImGui would also break after the point inside a number.
std::string wrapped(std::string_view words, float width);
void title(std::string_view words);
void heading(std::string_view words);
// Cut to the width with an ellipsis.
void draw_text(glm::vec2 corner, std::string_view words, ImU32 colour, float width = 1e6F);
float text_width(std::string_view words);
void tooltip(std::string_view words);

// Starts a row: the label, then room for one widget that fills the rest. A long label takes the line above.
void label(std::string_view words, std::string_view help = {}, ImU32 colour = theme::muted);

bool button(std::string_view words, std::string_view help = {}, bool lit = false, float width = 0);
bool checkbox(std::string_view words, bool& value, std::string_view help = {});
bool selectable(std::string_view words, bool selected, std::string_view note = {});
// Call ImGui::EndCombo if it returns true.
bool begin_combo(std::string_view name, std::string_view shown);
bool text_field(std::string_view name, std::string& value, std::string_view hint = {}, ImGuiInputTextFlags flags = 0);

enum class Icon : std::uint8_t { play, pause, step_back, step_on, restart };
bool icon_button(std::string_view name, Icon icon, std::string_view help);

struct SliderScale {
  Interval range;
  bool logarithmic = false;
  bool from_zero = false;  // The far left of a logarithmic slider is 0.
  bool whole = false;
};

// Returns the new value when the user moves it. `shown` replaces the number while it is left alone.
std::optional<double> slider(std::string_view name, double value, const SliderScale& scale, std::string_view unit,
                             std::string_view shown = {});

// A borderless window that fills `rect`. Call ImGui::End after it.
void begin_panel(const char* name, Rect rect, ImGuiWindowFlags flags = 0);
// A box that scrolls. End it with ImGui::EndChild().
void begin_list(const char* name, float height, ImU32 colour);

// A small window that floats over the view and takes the clicks on it. Call ImGui::End after it.
void begin_card(const std::string& name, glm::vec2 anchor, glm::vec2 pivot, float width);

// A window in the middle that holds the input. Call ImGui::EndPopup if it returns true.
bool begin_dialog(const char* name, bool& open, glm::vec2 size);

// Four significant digits, with no exponent where none is needed.
std::string number_text(double value);

}  // namespace wobble::ui
