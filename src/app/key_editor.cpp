#include "app/key_editor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "lab/values_in_force.h"
#include "scene/colour.h"
#include "scene/words.h"
#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

// The frame may be from before an edit, or of a pane with a value of its own.
std::optional<ValueInForce> shown_in_force(const Workspace& workspace, const KeyPath& key) {
  const Table& table = workspace.scene()[key.table];
  const Scene& shown = workspace.frame().scene();
  const std::optional<TableId> id =
      repeats(key.table.section) ? shown.find(key.table.section, table.name()) : key.table;
  if (!id || shown[*id].gives(key.key) != table.gives(key.key)) return std::nullopt;
  if (key.table.section == Section::solver && table.optional_number(key.key)) return std::nullopt;
  if (key.table.section == Section::look && key.key == "floor" && !table.gives(key.key))
    return ValueInForce{looks_of(*workspace.frame().setup).backdrop.floor, "the scene"};
  std::optional<ValueInForce> found = value_in_force(workspace.frame(), {*id, key.key});
  for (const SharedFrame& pane : workspace.runs().panes) {
    if (found && key.key == "iterations")
      found->value = std::max<double>(found->value->number(), pane->model().solver.iterations);
  }
  return found;
}

void draw_hidden_row(std::string_view label) {
  ui::label(label);
  ImGui::AlignTextToFramePadding();
  ui::text("for you to find", theme::muted);
}

class KeyRow {
 public:
  KeyRow(Workspace& workspace, const KeyPath& key)
      : workspace_(workspace),
        key_(key),
        table_(workspace.scene()[key.table]),
        parameter_(*table_.parameter(key.key)),
        derived_(shown_in_force(workspace, key)),
        value_(!derived_         ? table_.find(key.key)
               : derived_->value ? &*derived_->value
                                 : nullptr),
        path_(workspace.scene().path_of(key)) {}

  void draw(const std::string& label) const {
    const std::string help =
        fmt::format("{}{}", parameter_.help, derived_ ? " It is now set by " + derived_->source + '.' : "");
    const std::string title = parameter_.unit.empty() ? path_ : fmt::format("{}, in {}", path_, parameter_.unit);
    const bool varied = path_ == workspace_.runs().variation.path;
    const bool settable = !varied && (!derived_ || derived_->can_be_set);
    ui::begin_value(label, title + '\n' + help, table_.gives(key_.key) && !derived_ ? theme::text : theme::muted);
    if (settable) {
      widget();
    } else {
      ImGui::AlignTextToFramePadding();
      const bool has_number = !varied && value_ != nullptr && value_->is_number();
      ui::text(varied       ? "differs by pane"
               : has_number ? fmt::format("{} {}", number_text(value_->number()), parameter_.unit)
                            : "set by " + derived_->source,
               theme::muted);
    }
    if (!ui::end_value(title, help)) return;
    if (settable) box();
    ImGui::EndPopup();
  }

 private:
  void set(std::optional<Value> next) const { workspace_.set(key_, std::move(next)); }

  // Throws InputError, and then nothing is sent.
  void set_checked(const Value& next) const {
    Table(table_).set(key_.key, next);
    set(next);
  }

  // Where the help names a default, leaving the key out does not switch anything off.
  const char* unset_word() const {
    return derived_ || parameter_.help.find("default") != std::string_view::npos ? "Auto" : "Off";
  }

  void number() const {
    const bool automatic = parameter_.kind == Kind::whole_or_auto;
    const bool known = value_ != nullptr && value_->is_number() && (!automatic || value_->number() > 0);
    const ui::SliderScale scale{parameter_.slider, parameter_.logarithmic,
                                parameter_.logarithmic && parameter_.allowed.low == 0, parameter_.kind != Kind::number};
    // A button beside the slider gives the choice back to the program.
    const bool has_button = automatic || !parameter_.default_value;
    if (has_button) ImGui::SetNextItemWidth(-px(54));
    const double now = known ? value_->number() : parameter_.slider.low;
    if (const auto moved = ui::slider(path_, now, scale, parameter_.unit, known ? "" : automatic ? "none" : "not set"))
      set(*moved);
    if (!has_button) return;
    ImGui::SameLine();
    const bool given = table_.gives(key_.key) && table_.optional_number(key_.key) && !derived_;
    if (ui::button(automatic || key_.key == "density" ? "Auto" : unset_word(), {}, !given, -1)) {
      const double first = known || automatic ? now : std::lerp(parameter_.slider.low, parameter_.slider.high, 0.2);
      set(given ? std::nullopt : std::optional<Value>(first));
    }
    ui::mark(path_ + " auto");
  }

  void tuple() const {
    if (value_ == nullptr) return field();
    const bool whole = parameter_.kind == Kind::two_wholes || parameter_.kind == Kind::three_wholes;
    const auto count = static_cast<int>(value_->items().size());
    std::array<double, 3> numbers{};
    for (int k = 0; k < count; ++k) numbers[k] = value_->items()[k].number();
    const std::array before = numbers;
    const auto speed = static_cast<float>(parameter_.slider.high - parameter_.slider.low) / px(whole ? 400 : 1000);
    // As many decimals as a drag can tell apart, unless that would hide a small value.
    const bool fine = std::ranges::any_of(numbers, [](double x) { return x != 0 && std::abs(x) < 0.05; });
    const char* format = whole ? "%.0f" : fine ? "%.3f" : speed > 0.2F ? "%.0f" : "%.2f";
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {px(2), ImGui::GetStyle().FramePadding.y});
    ImGui::DragScalarN("##tuple", ImGuiDataType_Double, numbers.data(), count, speed, &parameter_.allowed.low,
                       &parameter_.allowed.high, format, ImGuiSliderFlags_AlwaysClamp);
    ImGui::PopStyleVar();
    ui::mark(path_);
    if (numbers != before) set(Value::list(std::vector<Value>(numbers.begin(), numbers.begin() + count)));
  }

  void colour() const {
    const std::size_t source =
        key_.table.index + (key_.table.section == Section::emitter ? workspace_.scene().all(Section::body).size() : 0);
    glm::vec3 shade = value_ != nullptr ? parse_colour(value_->text()).value_or(glm::vec3(1)) : palette_colour(source);
    if (ImGui::ColorButton("##colour", {shade.r, shade.g, shade.b, 1}, ImGuiColorEditFlags_NoTooltip,
                           {ImGui::CalcItemWidth(), 0}))
      ImGui::OpenPopup("picker");
    ui::mark(path_);
    if (!ui::begin_menu("picker", px(276))) return;
    const float side = ui::narrow() ? ImGui::GetFrameHeight() : px(18);
    for (const std::string_view name : colour_names()) {
      const glm::vec3 swatch = parse_colour(name).value_or(shade);
      if (ImGui::GetContentRegionAvail().x < side) ImGui::NewLine();
      if (ImGui::ColorButton(std::string(name).c_str(), {swatch.r, swatch.g, swatch.b, 1},
                             ImGuiColorEditFlags_NoTooltip, {side, side}))
        set(std::string(name));
      ImGui::SameLine(0, px(2));
    }
    ImGui::NewLine();
    ImGui::SetNextItemWidth(-1);
    if (ImGui::ColorPicker3("##picker", &shade.r, ImGuiColorEditFlags_NoSidePreview | ImGuiColorEditFlags_NoInputs))
      set(colour_text(shade));
    ImGui::EndPopup();
  }

  // Returns whether Enter was pressed and accepted.
  bool accepts_typing(const std::string& name) const {
    constexpr std::size_t longest_list = 500;
    if (value_ != nullptr && value_->is_list() && value_->items().size() > longest_list) {
      ImGui::AlignTextToFramePadding();
      ui::text(fmt::format("{} values, in the file", value_->items().size()), theme::muted);
      return false;
    }
    const bool live = parameter_.kind == Kind::formula;
    const auto apply = [&](const std::string& text) {
      text.empty() && !live ? set(std::nullopt) : set_checked(typed_value(workspace_.scene(), key_, text));
    };
    return ui::value_field(name, value_ != nullptr ? without_inner_paths(plain_text(*value_)) : "", apply, live);
  }

  void field() const { accepts_typing(path_); }

  void expressions() const {
    if (value_ == nullptr) {
      if (ui::button("Add formulas", {}, false, -1)) set(Value::list({"0", "0", "0"}));
      return;
    }
    ImGui::AlignTextToFramePadding();
    ui::text(fmt::format("in {}", parameter_.words), theme::muted);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::string letter(1, static_cast<char>('x' + axis));
      ImGui::AlignTextToFramePadding();
      ui::text(letter, theme::muted);
      ImGui::SameLine(px(14));
      ImGui::SetNextItemWidth(-1);
      const auto apply = [&](const std::string& text) {
        std::vector<Value> items(value_->items().begin(), value_->items().end());
        items[axis] = text;
        set_checked(Value::list(std::move(items)));
      };
      ui::value_field(path_ + ' ' + letter, value_->items()[axis].text(), apply, true);
    }
  }

  void widget() const {
    switch (parameter_.kind) {
      case Kind::flag:
        if (bool on = value_->flag(); ui::checkbox("", on)) set(on);
        return ui::mark(path_);
      case Kind::number:
      case Kind::whole:
      case Kind::whole_or_auto:
        return number();
      case Kind::vector:
      case Kind::two_numbers:
      case Kind::two_wholes:
      case Kind::three_wholes:
        return tuple();
      case Kind::choice:
        if (const auto chosen = choose_option(path_, parameter_, value_->text())) set(*chosen);
        return;
      case Kind::colour:
        return colour();
      case Kind::expressions:
        return expressions();
      default:
        return field();
    }
  }

  void box() const {
    if (accepts_typing(path_ + " exactly")) ImGui::CloseCurrentPopup();
    // As opened, the table had this name, unless it has been added since.
    const Scene& opened = *workspace_.view_state().opened;
    const auto id = repeats(key_.table.section) ? opened.find(key_.table.section, table_.name()) : key_.table;
    const bool from_file = id && opened[*id].gives(key_.key);
    if (ui::selectable("Reset to the scene's value", false))
      set(from_file ? std::optional(*opened[*id].find(key_.key)) : std::nullopt);
    if (from_file && ui::selectable("Reset to the default", false)) set(std::nullopt);
  }

  Workspace& workspace_;
  const KeyPath& key_;
  const Table& table_;
  const Parameter& parameter_;
  std::optional<ValueInForce> derived_;
  const Value* value_;  // Null if it is off.
  std::string path_;
};

}  // namespace

bool is_offered(const Parameter& parameter) {
  return parameter.key != "version" && !(in_browser && parameter.key == "device");
}

Value typed_value(const Scene& scene, const KeyPath& key, const std::string& text) {
  const Parameter& parameter = *scene[key.table].parameter(key.key);
  switch (parameter.kind) {
    case Kind::text:
    case Kind::formula:
      return text;
    case Kind::number:
    case Kind::whole:
    case Kind::whole_or_auto:
      if (const std::optional<double> number = ui::typed_number(text, parameter.unit)) return *number;
      break;
    case Kind::vector:
    case Kind::two_numbers:
    case Kind::two_wholes:
    case Kind::three_wholes:
    case Kind::numbers:
      if (Value list = scene.typed_value(key, '[' + text + ']'); list.is_list() && text.find('[') == std::string::npos)
        return list;
      break;
    default:
      break;
  }
  return scene.typed_value(key, text);
}

std::optional<std::string> choose_option(std::string_view name, const Parameter& parameter, std::string_view current) {
  const bool integrators = parameter.key == "integrator";
  if (!ui::begin_combo(name, choice_title(current), px(integrators ? 640 : 160))) return std::nullopt;
  std::optional<std::string> picked;
  for (const std::string_view option : split_words(parameter.words)) {
    const IntegratorType* type = integrators ? find_integrator(option) : nullptr;
    if (ui::selectable(choice_title(option), option == current, type != nullptr && !ui::narrow() ? type->advice : ""))
      picked = option;
    ui::mark(option);
    if (type != nullptr) ui::tooltip(fmt::format("{}\n\n{}", type->formula, type->summary));
  }
  ImGui::EndPopup();
  return picked;
}

void draw_key_menu(const Scene& scene, std::span<const Section> sections,
                   const std::function<void(const KeyPath&)>& offer) {
  ImGuiStorage& memory = *ImGui::GetStateStorage();
  const ImGuiID unfolded = ImGui::GetID("unfolded");
  int number = 0;
  for (const Section section : sections) {
    for (std::size_t index = 0; index < scene.all(section).size(); ++index) {
      const TableId id{section, index};
      ImGui::PushID(++number);
      const bool open = memory.GetInt(unfolded) == number;
      if (ui::button(table_title(scene, id), {}, open, -1)) memory.SetInt(unfolded, open ? 0 : number);
      for (const Parameter* parameter : open ? scene[id].parameters() : std::vector<const Parameter*>())
        offer({id, std::string(parameter->key)});
      ImGui::PopID();
    }
  }
}

void draw_key_row(Workspace& workspace, const KeyPath& key, std::string_view label) {
  const Parameter* parameter = workspace.scene()[key.table].parameter(key.key);
  if (parameter == nullptr || !is_offered(*parameter)) return;
  ImGui::PushID(static_cast<int>(key.table.section) * 10'000 + static_cast<int>(key.table.index));
  ImGui::PushID(key.key.c_str());
  const std::string words = label.empty() ? label_for(key.key) : std::string(label);
  workspace.lesson.hides(key) ? draw_hidden_row(words) : KeyRow(workspace, key).draw(words);
  ImGui::PopID();
  ImGui::PopID();
}

void draw_gravity_row(Workspace& workspace) {
  const KeyPath key{{Section::world, 0}, "gravity"};
  if (workspace.lesson.hides(key)) return draw_hidden_row("Gravity");
  const glm::dvec3 gravity = workspace.scene()[key.table].vector(key.key);
  const glm::dvec3 opened = (*workspace.view_state().opened)[key.table].vector(key.key);
  const ui::NumberRow row{
      .name = "world.gravity strength",
      .label = "Gravity",
      .help = "The acceleration of free fall: 9.81 on Earth, and 1.62 on the Moon. Its direction is under Edit.",
      .unit = "m/s²",
      .scale = {{0, 30}},
      .allowed = {0, workspace.scene()[key.table].parameter(key.key)->allowed.high},
      .scenes_value = glm::length(opened)};
  const std::optional<double> strength = ui::number_row(row, glm::length(gravity));
  if (!strength) return;
  const glm::dvec3 toward = glm::length(gravity) > 0 ? gravity : opened;
  workspace.set(key, *strength * (glm::length(toward) > 0 ? toward / glm::length(toward) : glm::dvec3(0, -1, 0)) + 0.0);
}

}  // namespace wobble
