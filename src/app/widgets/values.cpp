#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/widgets.h"
#include "app/widgets/drag_scroll.h"
#include "app/widgets/identity.h"
#include "io/meshes/readers.h"
#include "scene/words.h"

namespace wobble::ui {

std::optional<double> slider(std::string_view name, double value, const SliderScale& scale, std::string_view unit,
                             std::string_view shown) {
  const Identity identity(name);
  const bool tapped =
      ImGui::InvisibleButton("##slider", {std::max(ImGui::CalcItemWidth(), 1.0F), ImGui::GetFrameHeight()});
  mark(name);
  const Rect rect = item_rect();
  const auto warp = [&](double x) { return scale.logarithmic ? std::log(std::max(x, 1e-300)) : x; };
  const double low = warp(scale.range.low);
  const double span = warp(scale.range.high) - low;

  std::optional<double> moved;
  // A finger may be about to scroll, so it counts only once it goes sideways, or is lifted.
  const bool sliding =
      ImGui::IsItemActive() && (!narrow() || ImGui::GetIO().MouseDragMaxDistanceSqr[0] > std::pow(scroll_slack(), 2));
  if (sliding || (narrow() && tapped)) {
    const double share = std::clamp((ImGui::GetMousePos().x - rect.low.x) / rect.size().x, 0.0F, 1.0F);
    double next = scale.logarithmic ? std::exp(low + share * span) : low + share * span;
    // Rounded to what a pixel can tell apart, so that saved scenes have short numbers.
    const double digits = scale.whole ? 0 : std::ceil(-std::log10(scale.logarithmic ? next / 20 : span / 100));
    next = digits > 0 ? std::round(next * std::pow(10, digits)) / std::pow(10, digits)
                      : std::round(next / std::pow(10, -digits)) * std::pow(10, -digits);
    next = scale.from_zero && share == 0 ? 0 : std::clamp(next, scale.range.low, scale.range.high);
    if (!sliding || ImGui::IsItemActivated() || ImGui::GetIO().MouseDelta.x != 0) moved = next;
    value = next;
    if (!scale.whole || next > 0) shown = {};
  }

  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const float rounding = ImGui::GetStyle().FrameRounding;
  const float edge = rect.low.x + rect.size().x * static_cast<float>(std::clamp((warp(value) - low) / span, 0.0, 1.0));
  canvas.AddRectFilled(to_imgui(rect.low), to_imgui(rect.high),
                       ImGui::GetColorU32(ImGui::IsItemHovered() ? theme::hovered : theme::field), rounding);
  canvas.PushClipRect(to_imgui(rect.low), {edge, rect.high.y}, true);
  canvas.AddRectFilled(to_imgui(rect.low), to_imgui(rect.high), ImGui::GetColorU32(theme::fill), rounding);
  canvas.PopClipRect();
  draw_centred(rect,
               !shown.empty() ? std::string(shown)
                              : fmt::format("{}{}{}", number_text(value), unit.empty() || unit == "°" ? "" : " ",
                                            unit.starts_with("1/") ? unit.substr(1) : unit),
               theme::text);
  if (ImGui::IsItemHovered() || ImGui::IsItemActive()) ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
  return moved;
}

std::optional<double> typed_number(std::string_view text, std::string_view unit) {
  text = trimmed_line(text);
  if (!unit.empty() && text.ends_with(unit)) text = trimmed_line(text.substr(0, text.size() - unit.size()));
  std::string plain(text);
  const std::size_t comma = plain.find(',');
  if (comma != std::string::npos) plain[comma] = '.';
  const std::optional<double> number = number_from(plain);
  if (number && comma != std::string::npos && plain.size() == comma + 4 && std::abs(*number) >= 1)
    throw InputError("", fmt::format("{} could be {} or {}; write a point, or no comma", text, *number,
                                     number_text(1000 * *number, 15)));
  return number;
}

bool value_field(std::string_view name, const std::string& current,
                 const std::function<void(const std::string&)>& apply, bool live, std::string_view hint) {
  auto& typing = context().typing;
  const ImGuiID id = ImGui::GetID(name.data(), name.data() + name.size());
  if (typing.field == id && std::exchange(typing.try_again, false)) ImGui::SetKeyboardFocusHere();
  std::string text = current;
  const bool edited = text_field(name, text, hint, live ? 0 : ImGuiInputTextFlags_AutoSelectAll);
  if (ImGui::IsItemActivated()) typing = {id, current, typing.field == id ? typing.mistake : ""};
  if (typing.field != id) return false;

  if (edited || ImGui::IsItemActive()) typing.text = text;
  const std::string& typed = typing.text;
  const bool finished = ImGui::IsItemDeactivated() && !context().cancelled;
  const bool entered = finished && context().entered;
  if ((live ? edited : finished) && typed != current) {
    typing.mistake.clear();
    try {
      apply(typed);
    } catch (const InputError& error) {
      typing.mistake = error.what();
      typing.try_again = entered;
    }
  } else if (live ? edited : entered || context().cancelled) {
    typing.mistake.clear();
  }
  if (typing.mistake.empty()) return entered;
  paragraph(typing.mistake, theme::danger);
  mark("mistake");
  return false;
}

void begin_value(std::string_view words, std::string_view help, ImU32 colour) {
  ImGui::BeginGroup();
  if (label(words, fmt::format("{}\nClick to type a value.", help), colour)) ImGui::OpenPopup("box");
}

bool end_value(std::string_view words, std::string_view help) {
  ImGui::EndGroup();
  if (ImGui::IsItemHovered() && ImGui::IsMouseReleased(ImGuiMouseButton_Right)) ImGui::OpenPopup("box");
  // A phone's keyboard covers the lower half.
  if (!begin_menu("box", px(narrow() ? 420 : 276), narrow())) return false;
  title(words);
  paragraph(help);
  if (ImGui::IsWindowAppearing()) {
    context().typing = {};
    ImGui::SetKeyboardFocusHere();
  }
  ImGui::SetNextItemWidth(-1);
  return true;
}

std::optional<double> number_row(const NumberRow& row, double value) {
  const Identity identity(row.name);
  begin_value(row.label, row.help, theme::text);
  std::optional<double> next = slider(row.name, value, row.scale, row.unit, row.shown);
  if (!end_value(fmt::format("{}, in {}", row.label, row.unit), row.help)) return next;
  const auto apply = [&](const std::string& text) {
    const std::optional<double> number = typed_number(text, row.unit);
    if (!number || !(*number >= row.allowed.low && *number <= row.allowed.high)) {
      throw InputError("", fmt::format("\"{}\" is not a number from {} to {}", abridged(text),
                                       number_text(row.allowed.low), number_text(row.allowed.high)));
    }
    next = number;
  };
  if (value_field(fmt::format("{} exactly", row.name), number_text(value, 6), apply)) ImGui::CloseCurrentPopup();
  if (row.scenes_value && selectable("Reset to the scene's value", false)) next = row.scenes_value;
  ImGui::EndPopup();
  return next;
}

}  // namespace wobble::ui
