#include "app/key_editor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scene/colour.h"
#include "scene/words.h"
#include "sim/integrators/integrator.h"

namespace wobble {

struct KeyEditor::Row {
  Workspace& workspace;
  const KeyPath& key;
  const Table& table;
  const Parameter& parameter;
  const Value* value;  // Null if it is off.
  std::string path;

  void set(std::optional<Value> next) const { workspace.set(key, std::move(next)); }

  void number() const {
    const bool automatic = parameter.kind == Kind::whole_or_auto;
    const bool given = value != nullptr && value->is_number();
    const ui::SliderScale scale{parameter.slider, parameter.logarithmic,
                                parameter.logarithmic && parameter.allowed.low == 0, parameter.kind != Kind::number};
    int iterations = 0;
    for (const SharedFrame& pane : workspace.runs().panes)
      iterations = std::max(iterations, pane->model().solver.iterations);
    const double in_use = key.key == "substeps" ? workspace.frame().report.plan.substeps : iterations;
    // A button beside the slider gives the choice back to the program.
    const bool has_button = automatic || !parameter.default_value;
    if (has_button) ImGui::SetNextItemWidth(-px(54));
    const std::string unset = !automatic ? "not set" : in_use > 0 ? ui::number_text(in_use) : "none";
    const double fallback = automatic ? std::max(in_use, 1.0) : parameter.slider.low;
    if (const auto moved =
            ui::slider(path, given ? value->number() : fallback, scale, parameter.unit, given ? "" : unset))
      set(*moved);
    ImGui::OpenPopupOnItemClick("menu");
    if (!has_button) return;
    ImGui::SameLine();
    if (ui::button(automatic ? "Auto" : "Off", {}, !given, -1)) {
      set(given ? std::nullopt
                : std::optional<Value>(automatic ? fallback
                                                 : std::lerp(parameter.slider.low, parameter.slider.high, 0.2)));
    }
    ui::mark(path + " auto");
  }

  void tuple() const {
    const bool whole = parameter.kind == Kind::two_wholes || parameter.kind == Kind::three_wholes;
    const int count = parameter.kind == Kind::two_wholes || parameter.kind == Kind::two_numbers ? 2 : 3;
    std::array<double, 3> numbers{};
    for (int k = 0; value != nullptr && k < count; ++k) numbers[k] = value->items()[k].number();
    const auto speed = static_cast<float>(parameter.slider.high - parameter.slider.low) / px(whole ? 400 : 1000);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {px(2), ImGui::GetStyle().FramePadding.y});
    const bool changed = ImGui::DragScalarN("##tuple", ImGuiDataType_Double, numbers.data(), count, speed,
                                            &parameter.allowed.low, &parameter.allowed.high,
                                            whole || speed > 0.2F ? "%.0f" : "%.2f", ImGuiSliderFlags_AlwaysClamp);
    ImGui::PopStyleVar();
    ui::mark(path);
    if (changed) set(Value::list(std::vector<Value>(numbers.begin(), numbers.begin() + count)));
  }

  void choice() const {
    if (key.key == "integrator") {
      if (const auto chosen = choose_integrator(path, value->text())) set(*chosen);
      return;
    }
    if (!ui::begin_combo(path, value->text())) return;
    for (const std::string_view option : split_words(parameter.words)) {
      if (ui::selectable(option, option == value->text())) set(std::string(option));
    }
    ImGui::EndCombo();
  }

  void colour() const {
    const std::size_t source =
        key.table.index + (key.table.section == Section::emitter ? workspace.scene().all(Section::body).size() : 0);
    glm::vec3 shade = value != nullptr ? parse_colour(value->text()).value_or(glm::vec3(1)) : palette_colour(source);
    if (ImGui::ColorButton("##colour", {shade.r, shade.g, shade.b, 1}, ImGuiColorEditFlags_NoTooltip,
                           {ImGui::CalcItemWidth(), 0}))
      ImGui::OpenPopup("picker");
    if (!ImGui::BeginPopup("picker")) return;
    for (const std::string_view name : colour_names()) {
      const glm::vec3 swatch = parse_colour(name).value_or(shade);
      if (ImGui::ColorButton(std::string(name).c_str(), {swatch.r, swatch.g, swatch.b, 1},
                             ImGuiColorEditFlags_NoTooltip, {px(18), px(18)}))
        set(std::string(name));
      ImGui::SameLine(0, px(2));
    }
    ImGui::NewLine();
    ImGui::SetNextItemWidth(px(238));
    if (ImGui::ColorPicker3("##picker", &shade.r, ImGuiColorEditFlags_NoSidePreview | ImGuiColorEditFlags_NoInputs))
      set(colour_text(shade));
    ImGui::EndPopup();
  }
};

std::optional<std::string> choose_integrator(std::string_view name, std::string_view current) {
  const IntegratorType* chosen = find_integrator(current);
  const float width = std::min(px(640), ImGui::GetIO().DisplaySize.x - px(16));
  ImGui::SetNextWindowSizeConstraints({width, 0}, {width, 1e4F});
  if (!ui::begin_combo(name, chosen != nullptr ? chosen->title : current)) return std::nullopt;
  std::optional<std::string> picked;
  for (const IntegratorType& type : integrator_types()) {
    if (ui::selectable(type.title, &type == chosen, type.advice)) picked = type.name;
    ui::mark(type.name);
    ui::tooltip(fmt::format("{}\n\n{}", type.formula, type.summary));
  }
  ImGui::EndCombo();
  return picked;
}

std::string label_for(std::string_view key) {
  std::string label(key);
  std::ranges::replace_if(label, [](char letter) { return letter == '_' || letter == '.'; }, ' ');
  // A user's name can start with any letter. Short keys are symbols, and keep their case.
  if ((label.size() > 2 || label == "to") && label[0] >= 'a' && label[0] <= 'z')
    label[0] = static_cast<char>(label[0] - 'a' + 'A');
  return label;
}

// A mistake stays in the field with its cause beneath, while the scene keeps the last good value.
void KeyEditor::typed(const Row& row, const std::string& name, const std::string& current, bool live,
                      const std::function<Value(const std::string&)>& read) {
  const auto draft = drafts_.find(name);
  std::string text = draft != drafts_.end() ? draft->second.text : current;
  const bool edited = ui::text_field(name, text, "not set");
  if (edited) drafts_[name].text = text;
  if ((live && edited) || (!live && ImGui::IsItemDeactivatedAfterEdit() && drafts_.contains(name))) {
    Draft& typed_text = drafts_[name];
    typed_text.mistake.clear();
    try {
      const std::optional<Value> value =
          typed_text.text.empty() && !live ? std::nullopt : std::optional(read(typed_text.text));
      if (value) Table(row.table).set(row.key.key, *value);
      row.set(value);
    } catch (const InputError& error) {
      typed_text.mistake = error.what();
    }
  }
  const bool active = ImGui::IsItemActive();
  if (const auto kept = drafts_.find(name); kept != drafts_.end()) {
    if (!kept->second.mistake.empty()) {
      ui::paragraph(kept->second.mistake, theme::danger);
      ui::mark("mistake");
    } else if (!active && !row.workspace.busy()) {
      drafts_.erase(kept);
    }
  }
}

void KeyEditor::typed_value(const Row& row, const std::string& name) {
  constexpr std::size_t longest_list = 500;
  if (row.value != nullptr && row.value->is_list() && row.value->items().size() > longest_list) {
    ImGui::AlignTextToFramePadding();
    return ui::text(fmt::format("{} values, in the file", row.value->items().size()), theme::muted);
  }
  typed(row, name, row.value != nullptr ? plain_text(*row.value) : "", row.parameter.kind == Kind::formula,
        [&](const std::string& text) {
          return row.parameter.kind == Kind::text || row.parameter.kind == Kind::formula
                     ? Value(text)
                     : row.workspace.scene().typed_value(row.key, text);
        });
}

void KeyEditor::expressions(const Row& row) {
  if (row.value == nullptr) {
    if (ui::button("Add formulas", {}, false, -1)) row.set(Value::list({"0", "0", "0"}));
    return;
  }
  ImGui::AlignTextToFramePadding();
  ui::text(fmt::format("in {}", row.parameter.words), theme::muted);
  ImGui::OpenPopupOnItemClick("menu");
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::string letter(1, static_cast<char>('x' + axis));
    ImGui::AlignTextToFramePadding();
    ui::text(letter, theme::muted);
    ImGui::SameLine(ImGui::GetStyle().WindowPadding.x + px(14));
    ImGui::SetNextItemWidth(-1);
    typed(row, row.path + ' ' + letter, row.value->items()[axis].text(), true, [&](const std::string& text) {
      std::vector<Value> items(row.value->items().begin(), row.value->items().end());
      items[axis] = text;
      return Value::list(std::move(items));
    });
  }
}

void KeyEditor::widget(const Row& row) {
  switch (row.parameter.kind) {
    case Kind::flag: {
      bool on = row.value->flag();
      if (ImGui::Checkbox("##flag", &on)) row.set(on);
      return ui::mark(row.path);
    }
    case Kind::number:
    case Kind::whole:
    case Kind::whole_or_auto:
      return row.number();
    case Kind::vector:
    case Kind::two_numbers:
    case Kind::two_wholes:
    case Kind::three_wholes:
      return row.tuple();
    case Kind::choice:
      return row.choice();
    case Kind::colour:
      return row.colour();
    case Kind::expressions:
      return expressions(row);
    default:
      return typed_value(row, row.path);
  }
}

void KeyEditor::menu(const Row& row) {
  if (!ImGui::BeginPopup("menu")) return;
  ui::text(row.path, theme::muted);
  ImGui::SetNextItemWidth(px(240));
  if (ImGui::IsWindowAppearing()) ImGui::SetKeyboardFocusHere();
  typed_value(row, row.path + " exactly");
  // As opened, the table had this name, unless it has been added since.
  const Scene& opened = *row.workspace.view_state().opened;
  const auto id = repeats(row.key.table.section) ? opened.find(row.key.table.section, row.table.name()) : row.key.table;
  const bool from_file = id && opened[*id].gives(row.key.key);
  if (ui::selectable("Reset to the scene's value", false))
    row.set(from_file ? std::optional(*opened[*id].find(row.key.key)) : std::nullopt);
  if (from_file && ui::selectable("Reset to the default", false)) row.set(std::nullopt);
  ImGui::EndPopup();
}

void KeyEditor::row(Workspace& workspace, const KeyPath& key, std::string_view label) {
  if (std::exchange(openings_, workspace.view_state().openings) != workspace.view_state().openings) drafts_.clear();
  const Table& table = workspace.scene()[key.table];
  const Parameter* parameter = table.parameter(key.key);
  if (parameter == nullptr) return;
  const Row row{workspace, key, table, *parameter, table.find(key.key), workspace.scene().path_of(key)};
  ImGui::PushID(static_cast<int>(key.table.section) * 10'000 + static_cast<int>(key.table.index));
  ImGui::PushID(key.key.c_str());
  const std::string help =
      fmt::format("{}{}\n{}\nRight-click to type a value or reset it.", key.key,
                  parameter->unit.empty() ? "" : fmt::format(", in {}", parameter->unit), parameter->help);
  ImGui::BeginGroup();
  ui::label(label.empty() ? label_for(key.key) : std::string(label), help,
            table.gives(key.key) ? theme::text : theme::muted);
  if (row.path == workspace.runs().variation.path) {
    ImGui::AlignTextToFramePadding();
    ui::text("differs by pane", theme::muted);
  } else {
    widget(row);
  }
  ImGui::EndGroup();
  if (ImGui::IsItemHovered() && ImGui::IsMouseReleased(ImGuiMouseButton_Right)) ImGui::OpenPopup("menu");
  menu(row);
  ImGui::PopID();
  ImGui::PopID();
}

}  // namespace wobble
