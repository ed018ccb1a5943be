#include "app/widgets.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace wobble::ui {
namespace {

constexpr float label_width = 104;

struct Identity {
  explicit Identity(std::string_view name) { ImGui::PushID(static_cast<int>(std::hash<std::string_view>()(name))); }
  ~Identity() { ImGui::PopID(); }
  Identity(const Identity&) = delete;
  Identity& operator=(const Identity&) = delete;
};

void draw_centred(Rect rect, std::string_view words, ImU32 colour) {
  const float width = std::min(text_width(words), rect.size().x - px(6));
  draw_text(rect.centre() - glm::vec2(width, ImGui::GetFontSize()) / 2.0F, words, colour, width + 1);
}

}  // namespace

void track_landmarks(Landmarks* landmarks) { ImGui::GetIO().UserData = landmarks; }

void mark(std::string_view name, Rect rect) {
  static_cast<Landmarks*>(ImGui::GetIO().UserData)->insert_or_assign(std::string(name), rect);
}

void mark(std::string_view name) {
  if (ImGui::IsItemVisible()) mark(name, item_rect());
}

Rect item_rect() { return {to_glm(ImGui::GetItemRectMin()), to_glm(ImGui::GetItemRectMax())}; }

float text_width(std::string_view words) {
  return words.empty() ? 0 : ImGui::CalcTextSize(words.data(), words.data() + words.size()).x;
}

void text(std::string_view words, ImU32 colour) {
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  ImGui::TextUnformatted(std::string(words).c_str());
  ImGui::PopStyleColor();
}

std::string wrapped(std::string_view words, float width) {
  std::string text(words);
  std::size_t line = 0;
  std::size_t space = 0;  // The last one at which the line may break, if it is beyond `line`.
  for (std::size_t at = 0; at <= text.size(); ++at) {
    if (at < text.size() && text[at] != ' ' && text[at] != '\n') continue;
    if (space > line && text_width(std::string_view(text).substr(line, at - line)) > width - px(2)) {
      text[space] = '\n';
      line = space + 1;
    }
    if (at < text.size() && text[at] == '\n') line = at + 1;
    // A number stays with its unit.
    if (at > 0 && (text[at - 1] < '0' || text[at - 1] > '9')) space = at;
  }
  return text;
}

void paragraph(std::string_view words, ImU32 colour) {
  ImGui::PushTextWrapPos(0);  // For a word that is longer than a line.
  text(wrapped(words, ImGui::GetContentRegionAvail().x), colour);
  ImGui::PopTextWrapPos();
}

void title(std::string_view words) {
#if IMGUI_VERSION_NUM >= 19200
  ImGui::PushFont(ImGui::GetIO().Fonts->Fonts[1], 0);
#else
  ImGui::PushFont(ImGui::GetIO().Fonts->Fonts[1]);
#endif
  paragraph(words, theme::text);
  ImGui::PopFont();
}

void heading(std::string_view words) {
  ImGui::Dummy({0, px(3)});
  title(words);
}

void draw_text(glm::vec2 corner, std::string_view words, ImU32 colour, float width) {
  std::string shown(words.substr(0, std::min<std::size_t>(words.find('\n'), 300)));
  if (text_width(shown) > width) {
    while (!shown.empty() &&
           (text_width(shown + "…") > width || (static_cast<unsigned char>(shown.back()) & 0x80U) != 0))
      shown.pop_back();
    shown += "…";
  }
  ImGui::GetWindowDrawList()->AddText({std::round(corner.x), std::round(corner.y)}, ImGui::GetColorU32(colour),
                                      shown.c_str());
}

void tooltip(std::string_view words) {
  if (words.empty() || !ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) || ImGui::IsAnyMouseDown()) return;
  ImGui::PushStyleVar(ImGuiStyleVar_Alpha, 1);
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(px(320));
  text(wrapped(words, px(300)));
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
  ImGui::PopStyleVar();
}

void label(std::string_view words, std::string_view help, ImU32 colour) {
  const float width = px(label_width);
  const bool fits = text_width(words) <= width;
  if (fits) {
    ImGui::Dummy({width, ImGui::GetFrameHeight()});
    draw_text(item_rect().low + glm::vec2(0, ImGui::GetStyle().FramePadding.y), words, colour);
  } else {
    paragraph(words, colour);
  }
  mark(fmt::format("label {}", words));
  tooltip(help);
  if (fits) ImGui::SameLine(0, px(4));
  ImGui::SetNextItemWidth(-1);
}

bool button(std::string_view words, std::string_view help, bool lit, float width) {
  const Identity identity(words);
  if (lit) {
    for (const ImGuiCol part : {ImGuiCol_Button, ImGuiCol_ButtonHovered}) ImGui::PushStyleColor(part, theme::fill);
  }
  const bool pressed =
      ImGui::Button("##button", {width != 0 ? width : text_width(words) + px(20), ImGui::GetFrameHeight()});
  if (lit) ImGui::PopStyleColor(2);
  draw_centred(item_rect(), words, theme::text);
  mark(words);
  tooltip(help);
  return pressed;
}

bool checkbox(std::string_view words, bool& value, std::string_view help) {
  const bool changed = ImGui::Checkbox(std::string(words).c_str(), &value);
  mark(words);
  tooltip(help);
  return changed;
}

bool selectable(std::string_view words, bool selected, std::string_view note) {
  const Identity identity(words);
  const bool chosen = ImGui::Selectable("##item", selected, 0, {0, ImGui::GetFontSize() + px(2)});
  const Rect rect = item_rect();
  const float top = rect.centre().y - ImGui::GetFontSize() / 2;
  const float note_width = text_width(note);
  draw_text({rect.low.x + px(6), top}, words, theme::text, rect.size().x - note_width - px(16));
  draw_text({rect.high.x - note_width - px(6), top}, note, selected ? theme::text : theme::muted);
  mark(words);
  return chosen;
}

bool begin_combo(std::string_view name, std::string_view shown) {
  const glm::vec2 corner = to_glm(ImGui::GetCursorScreenPos());
  const Rect rect{corner, corner + glm::vec2(ImGui::CalcItemWidth(), ImGui::GetFrameHeight())};
  ImDrawList* canvas = ImGui::GetWindowDrawList();
  const bool open = ImGui::BeginCombo(fmt::format("##{}", name).c_str(), "",
                                      ImGuiComboFlags_NoArrowButton | ImGuiComboFlags_HeightLargest);
  const ImVec4 clip(rect.low.x, rect.low.y, rect.high.x - px(20), rect.high.y);
  canvas->AddText(nullptr, 0, to_imgui(corner + to_glm(ImGui::GetStyle().FramePadding)),
                  ImGui::GetColorU32(theme::text), std::string(shown).c_str(), nullptr, 0, &clip);
  const glm::vec2 tip(rect.high.x - px(12), rect.centre().y + px(2.5F));
  canvas->AddTriangleFilled(to_imgui(tip), to_imgui(tip + glm::vec2(px(-4), px(-5))),
                            to_imgui(tip + glm::vec2(px(4), px(-5))), theme::muted);
  mark(name, rect);
  return open;
}

bool text_field(std::string_view name, std::string& value, std::string_view hint, ImGuiInputTextFlags flags) {
  const Identity identity(name);
  const auto grow = [](ImGuiInputTextCallbackData* data) {
    auto& buffer = *static_cast<std::string*>(data->UserData);
    buffer.resize(data->BufTextLen);
    data->Buf = buffer.data();
    return 0;
  };
  const bool changed = ImGui::InputTextWithHint("##text", std::string(hint).c_str(), value.data(), value.capacity() + 1,
                                                flags | ImGuiInputTextFlags_CallbackResize, grow, &value);
  mark(name);
  return changed;
}

bool icon_button(std::string_view name, Icon icon, std::string_view help) {
  const Identity identity(name);
  const bool pressed = ImGui::Button("##icon", {px(32), ImGui::GetFrameHeight()});
  mark(name);
  tooltip(help);
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const glm::vec2 centre = item_rect().centre();
  const float way = icon == Icon::step_back ? -1 : 1;
  const auto at = [&](float x, float y) { return to_imgui(centre + px(1) * glm::vec2(way * x, way * y)); };
  const auto bar = [&](float x) {
    canvas.AddQuadFilled(at(x, -5), at(x + 3, -5), at(x + 3, 5), at(x, 5), theme::text);
  };
  if (icon == Icon::play) {
    canvas.AddTriangleFilled(at(-4, -6), at(6, 0), at(-4, 6), theme::text);
  } else if (icon == Icon::pause) {
    bar(-5);
    bar(2);
  } else if (icon == Icon::restart) {
    canvas.PathArcTo(at(0, 0), px(5.5F), -2.3F, 2.7F);
    canvas.PathStroke(theme::text, 0, px(1.8F));
    canvas.AddTriangleFilled(at(-6.5F, -7), at(-1, -1.5F), at(-6.5F, -1.5F), theme::text);
  } else {
    canvas.AddTriangleFilled(at(-5, -5), at(2, 0), at(-5, 5), theme::text);
    bar(2);
  }
  return pressed;
}

std::optional<double> slider(std::string_view name, double value, const SliderScale& scale, std::string_view unit,
                             std::string_view shown) {
  const Identity identity(name);
  ImGui::InvisibleButton("##slider", {std::max(ImGui::CalcItemWidth(), 1.0F), ImGui::GetFrameHeight()});
  mark(name);
  const Rect rect = item_rect();
  const auto warp = [&](double x) { return scale.logarithmic ? std::log(std::max(x, 1e-300)) : x; };
  const double low = warp(scale.range.low);
  const double span = warp(scale.range.high) - low;

  std::optional<double> moved;
  if (ImGui::IsItemActive()) {
    const double share = std::clamp((ImGui::GetMousePos().x - rect.low.x) / rect.size().x, 0.0F, 1.0F);
    double next = scale.logarithmic ? std::exp(low + share * span) : low + share * span;
    // Rounded to what a pixel can tell apart, so that saved scenes have short numbers.
    const double digits = scale.whole ? 0 : std::ceil(-std::log10(scale.logarithmic ? next / 20 : span / 100));
    next = digits > 0 ? std::round(next * std::pow(10, digits)) / std::pow(10, digits)
                      : std::round(next / std::pow(10, -digits)) * std::pow(10, -digits);
    next = scale.from_zero && share == 0 ? 0 : std::clamp(next, scale.range.low, scale.range.high);
    if (ImGui::IsItemActivated() || ImGui::GetIO().MouseDelta.x != 0) moved = next;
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

void begin_panel(const char* name, Rect rect, ImGuiWindowFlags flags) {
  ImGui::SetNextWindowPos(to_imgui(rect.low));
  ImGui::SetNextWindowSize(to_imgui(rect.size()));
  ImGui::Begin(name, nullptr,
               flags | ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoNav | ImGuiWindowFlags_NoBringToFrontOnFocus |
                   ImGuiWindowFlags_NoFocusOnAppearing);
}

void begin_list(const char* name, float height, ImU32 colour) {
  ImGui::PushStyleColor(ImGuiCol_ChildBg, colour);
#if IMGUI_VERSION_NUM >= 19000
  ImGui::BeginChild(name, {0, height}, ImGuiChildFlags_AlwaysUseWindowPadding);
#else
  ImGui::BeginChild(name, {0, height}, false, ImGuiWindowFlags_AlwaysUseWindowPadding);
#endif
  ImGui::PopStyleColor();
}

void begin_card(const std::string& name, glm::vec2 anchor, glm::vec2 pivot, float width) {
  ImGui::SetNextWindowPos(to_imgui(anchor), ImGuiCond_Always, to_imgui(pivot));
  ImGui::SetNextWindowSize({width, 0});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, px(6));
  ImGui::PushStyleColor(ImGuiCol_WindowBg, theme::veil);
  ImGui::Begin(name.c_str(), nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing |
                   ImGuiWindowFlags_NoNav);
  ImGui::PopStyleColor();
  ImGui::PopStyleVar();
}

bool begin_dialog(const char* name, bool& open, glm::vec2 size) {
  if (open && !ImGui::IsPopupOpen(name)) ImGui::OpenPopup(name);
  const glm::vec2 screen = to_glm(ImGui::GetIO().DisplaySize);
  ImGui::SetNextWindowPos(to_imgui(screen / 2.0F), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSize({std::min(px(size.x), screen.x - px(24)), std::min(px(size.y), screen.y - px(24))});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, {px(18), px(16)});
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, px(8));
  const bool shown = ImGui::BeginPopupModal(
      name, nullptr, ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
  ImGui::PopStyleVar(2);
  if (shown && !open) ImGui::CloseCurrentPopup();
  return shown;
}

std::string number_text(double value) {
  return std::abs(value) >= 1e4 && std::abs(value) < 1e7 ? fmt::format("{:.0f}", value)
                                                         : fmt::format("{:.4g}", value + 0.0);
}

}  // namespace wobble::ui
