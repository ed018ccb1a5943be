// The pieces that panels are made of. Text passed here is shown as it is, never read as a format or a label.
#pragma once

#include <functional>
#include <string_view>

#include "app/widgets/context.h"
#include "lab/titles.h"

namespace wobble::ui {

// Text.

void text(std::string_view words, ImU32 colour = theme::text);
void paragraph(std::string_view words, ImU32 colour = theme::muted);
// Breaks lines at spaces alone. ImGui would also break after the point inside a number.
std::string wrapped(std::string_view words, float width);
void title(std::string_view words);
void heading(std::string_view words);
// Cut to the width with an ellipsis.
void draw_text(glm::vec2 corner, std::string_view words, ImU32 colour, float width = 1e6F);
void draw_centred(Rect rect, std::string_view words, ImU32 colour);
float text_width(std::string_view words);
// A finger cannot hover, so the narrow layout has none.
void tooltip(std::string_view words);

// Controls.

// Starts a row: the label, then room for one widget that fills the rest. A long label takes the line above. Returns
// whether it was clicked.
bool label(std::string_view words, std::string_view help = {}, ImU32 colour = theme::muted);

float button_width(std::string_view words);
// The width of each of so many that share the rest of the line.
float share_of_line(std::size_t count);
// Keeps a button with these words on the line of the last, if it has room there.
void same_line_for(std::string_view words);
bool button(std::string_view words, std::string_view help = {}, bool lit = false, float width = 0);
bool checkbox(std::string_view words, bool& value, std::string_view help = {});
// The note is left out where there is no room for it.
bool selectable(std::string_view words, bool selected, std::string_view note = {});
// Call ImGui::EndPopup if it returns true. The list is at least `list_width` wide, if the screen is.
bool begin_combo(std::string_view name, std::string_view shown, float list_width = 0);
bool text_field(std::string_view name, std::string& value, std::string_view hint = {}, ImGuiInputTextFlags flags = 0);

enum class Icon : std::uint8_t { play, pause, step_back, step_on, restart };
bool icon_button(std::string_view name, Icon icon, std::string_view help);

// Values.

struct SliderScale {
  Interval range;
  bool logarithmic = false;
  bool from_zero = false;  // The far left of a logarithmic slider is 0.
  bool whole = false;
};

// Returns the new value when the user moves it. `shown` replaces the number while it is left alone.
std::optional<double> slider(std::string_view name, double value, const SliderScale& scale, std::string_view unit,
                             std::string_view shown = {});

// It may have its unit after it, and a decimal comma. Empty if it is no number; throws InputError if it could be two.
std::optional<double> typed_number(std::string_view text, std::string_view unit);

// Gives what is typed to `apply` on Enter or on leaving the field, or with `live` at each letter. If that throws
// InputError, the cause stands beneath, and the field has `current` again once it is left. Returns whether Enter was
// pressed and accepted.
bool value_field(std::string_view name, const std::string& current,
                 const std::function<void(const std::string&)>& apply, bool live = false,
                 std::string_view hint = "not set");

// These two go round the widget of a value. A click on the label, or a right click anywhere, opens a box in which to
// type it. If end_value returns true, fill that box, and call ImGui::EndPopup.
void begin_value(std::string_view words, std::string_view help, ImU32 colour);
bool end_value(std::string_view words, std::string_view help);

// A whole row, for a number that is no key of the scene.
struct NumberRow {
  std::string_view name, label, help, unit;
  SliderScale scale;
  Interval allowed;
  std::optional<double> scenes_value{};
  std::string_view shown{};  // As a slider's.
};
std::optional<double> number_row(const NumberRow& row, double value);

// Containers.

// A borderless window that fills `rect`. Call ImGui::End after it.
void begin_panel(const char* name, Rect rect, ImGuiWindowFlags flags = 0, ImU32 colour = theme::panel);
// The same, for one row of controls.
void begin_bar(const char* name, Rect rect, ImU32 colour = theme::panel);
// A box that scrolls. End it with ImGui::EndChild().
void begin_list(const char* name, float height, ImU32 colour);

// A small window that floats over the view and takes the clicks on it. A width of 0 fits it. Call ImGui::End after it.
void begin_card(const std::string& name, glm::vec2 anchor, glm::vec2 pivot, float width);

// A popup at the last item, or at the top of the screen. Call ImGui::EndPopup if it returns true.
bool begin_menu(const char* name, float width, bool at_top = false);

// A window in the middle that holds the input. Call ImGui::EndPopup if it returns true.
bool begin_dialog(const char* name, bool& open, glm::vec2 size);

// Closes the uppermost list, menu or box. Returns false if there is none, or a dialog is above it.
bool close_popup();

}  // namespace wobble::ui
