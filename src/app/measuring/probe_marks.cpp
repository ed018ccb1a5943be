#include "app/measuring/probe_marks.h"

#include <fmt/format.h>
#include <numbers>

#include "app/measuring/reading_text.h"
#include "scene/words.h"
#include "sim/probes/geometry.h"

namespace wobble {
namespace {

constexpr ImU32 instrument_colour = IM_COL32(255, 205, 84, 255);
constexpr ImU32 outline_colour = IM_COL32(20, 24, 32, 150);

class ProbeMarks {
 public:
  ProbeMarks(const Workspace& workspace, std::size_t pane, const PaneView& view)
      : workspace_(workspace),
        pane_(pane),
        view_(view),
        frame_(workspace.frame(pane)),
        canvas_(*ImGui::GetWindowDrawList()) {}

  void draw(std::size_t number) {
    const Probe& probe = frame_.model().probes()[number];
    const ProbeReading reading = read_probe(frame_.model(), frame_.state, number);
    if (!probe.fault.empty() || !reading.place) return;
    const Table& table = frame_.scene()[{Section::probe, number}];
    glm::dvec3 place = probe.point.source != no_index ? place_of(probe.point) : *reading.place;
    if (table.optional_number("trail").value_or(0) > 0) draw_path(table, place);
    if (probe.kind == ProbeKind::free_body) return draw_free_body(number, place);
    if (probe.kind == ProbeKind::distance) place = draw_ruler(place_of(probe.other), place);
    if (probe.kind == ProbeKind::angle && !probe.own_turn)
      place = draw_protractor(probe, place, glm::radians(reading.values[0]));
    if (probe.kind == ProbeKind::gate) place = draw_gate(probe);
    if (const std::optional<glm::vec2> point = view_.to_screen(place)) {
      dot(*point, px(3), instrument_colour);
      label(*point, caption(probe, reading), theme::text);
    }
  }

  // They come last, so that no line crosses them.
  void draw_labels() const {
    for (const auto& [rect, words, colour] : labels_) {
      canvas_.AddRectFilled(to_imgui(rect.low), to_imgui(rect.high), theme::veil, px(4));
      ui::draw_text(rect.low + glm::vec2(px(5), px(2)), words, colour);
    }
  }

 private:
  struct Label {
    Rect rect;
    std::string words;
    ImU32 colour;
  };

  // As the view shows it, which may be part of a frame behind.
  glm::dvec3 place_of(const ProbePoint& point) const {
    const auto in = [&](const Frame& frame) {
      return motion_of(frame.model(), frame.state, point).value_or(PointMotion()).place;
    };
    const std::vector<SharedFrame>& previous = workspace_.view_state().previous;
    return pane_ < previous.size() && previous[pane_]->setup == frame_.setup
               ? glm::mix(in(frame_), in(*previous[pane_]), double{workspace_.lag})
               : in(frame_);
  }

  // Of the reading that is plotted, if one is.
  std::string caption(const Probe& probe, const ProbeReading& reading) const {
    const std::span channels = channels_of(probe.kind);
    for (std::size_t part = 0; part < channels.size(); ++part) {
      const std::string name = probe.name + std::string(channels[part].suffix);
      if (std::ranges::count(workspace_.probe_plot.curves, name) > 0)
        return fmt::format("{}  {}", abridged(name),
                           reading_text(reading.values[part], reading.values[0], channels[part].unit));
    }
    if (probe.kind != ProbeKind::position)
      return fmt::format("{}  {}", abridged(probe.name), reading_text(reading.values[0], 0, channels[0].unit));
    const auto part = [&](std::size_t k) { return reading_text(reading.values[k], reading.values[0]); };
    return fmt::format("{}  {}, {}, {} m", abridged(probe.name), part(1), part(2), part(3));
  }

  // Beside the point, inside the view, and below any that is in the way.
  void label(glm::vec2 point, std::string words, ImU32 colour) {
    if (!view_.rect.contains(point)) return;
    const glm::vec2 size(ui::text_width(words) + px(10), ImGui::GetFontSize() + px(4));
    glm::vec2 low = glm::round(
        glm::max(glm::min(point + glm::vec2(px(10), -size.y - px(4)), view_.rect.high - size), view_.rect.low));
    const auto is_in_the_way = [&](const Label& other) {
      return glm::all(glm::lessThan(low, other.rect.high)) && glm::all(glm::lessThan(other.rect.low, low + size));
    };
    for (auto other = labels_.begin(); (other = std::ranges::find_if(labels_, is_in_the_way)) != labels_.end();)
      low.y = other->rect.high.y + px(2);
    labels_.push_back({{low, low + size}, std::move(words), colour});
  }

  void dot(glm::vec2 point, float radius, ImU32 colour) const {
    canvas_.AddCircleFilled(to_imgui(point), radius + px(1), outline_colour);
    canvas_.AddCircleFilled(to_imgui(point), radius, colour);
  }

  void line(std::span<const glm::dvec3> places, ImU32 colour, float width) const {
    std::vector<ImVec2> points;
    for (const glm::dvec3& place : places) {
      const std::optional<glm::vec2> point = view_.to_screen(place);
      if (point && (points.empty() || glm::distance(*point, to_glm(points.back())) > 1))
        points.push_back(to_imgui(*point));
    }
    canvas_.AddPolyline(points.data(), static_cast<int>(points.size()), outline_colour, 0, px(width + 1.5F));
    canvas_.AddPolyline(points.data(), static_cast<int>(points.size()), colour, 0, px(width));
  }

  void draw_path(const Table& table, const glm::dvec3& head) const {
    const double now = frame_.state.time - workspace_.lag / frame_.model().solver.frame_rate;
    const std::optional<double> strobe = table.optional_number("strobe");
    const double length = table.number("trail");
    ChannelReader reader(table.name());
    std::vector<glm::dvec3> path;
    std::vector<glm::dvec3> flashes;
    double before = 0;
    for (const auto& sample : workspace_.view_state().series) {
      const std::optional<Reading>& reading = sample->panes[pane_];
      const ProbeReading* own =
          reading && sample->time <= now && sample->time >= now - length ? reader.reading_in(*reading) : nullptr;
      if (own == nullptr || !own->place) continue;
      const double flash = strobe ? *strobe * std::floor(sample->time / *strobe + 1e-9) : -1;
      if (!path.empty() && flash > before + 1e-9)
        flashes.push_back(glm::mix(path.back(), *own->place, (flash - before) / (sample->time - before)));
      path.push_back(*own->place);
      before = sample->time;
    }
    path.push_back(head);
    line(path, instrument_colour, 1.3F);
    for (const glm::dvec3& place : flashes) {
      if (const std::optional<glm::vec2> point = view_.to_screen(place)) dot(*point, px(3), IM_COL32_WHITE);
    }
  }

  // These three return where the label goes.
  glm::dvec3 draw_ruler(const glm::dvec3& from, const glm::dvec3& to) const {
    const double scale = view_.scale_at((from + to) / 2.0);
    const double length = glm::distance(from, to);
    const glm::dvec3 along = direction_or(to - from, {1, 0, 0});
    const glm::dvec3 across = scale * px(4) * glm::cross(along, glm::dvec3(view_.camera.axes()[2]));
    const double step = std::pow(10, std::ceil(std::log10(std::max(scale * px(5), length / 200))));
    for (int tick = 0; tick * step < length; ++tick) {
      const glm::dvec3 place = from + tick * step * along;
      line(std::array{place, place + (tick % 5 == 0 ? 2.0 : 1.0) * across}, instrument_colour, 1);
    }
    line(std::array{from - 2.0 * across, from, to, to + 2.0 * across}, instrument_colour, 1.6F);
    return (from + to) / 2.0;
  }

  glm::dvec3 draw_protractor(const Probe& probe, const glm::dvec3& tip, double angle) const {
    constexpr int steps = 32;
    const glm::dvec3 vertex = place_of(probe.other);
    const double radius = std::min<double>(view_.scale_at(vertex) * px(70), 0.6 * glm::distance(vertex, tip));
    const auto at = [&](double turn) {
      return vertex + radius * (std::cos(turn) * probe.zero + std::sin(turn) * glm::cross(probe.axis, probe.zero));
    };
    std::vector<glm::dvec3> arc;
    for (int k = 0; k <= steps; ++k) arc.push_back(at(std::fmod(angle, 2 * std::numbers::pi) * k / steps));
    line(arc, instrument_colour, 2);
    line(std::array{vertex + 1.3 * radius * probe.zero, vertex}, instrument_colour, 1);
    line(std::array{vertex, tip}, instrument_colour, 1);
    return at(0);
  }

  glm::dvec3 draw_gate(const Probe& probe) const {
    constexpr int steps = 40;
    const glm::dvec3 centre = probe.position.value();
    const glm::dvec3 aside =
        direction_or(glm::cross(probe.axis, glm::dvec3(view_.camera.axes()[2])), any_across(probe.axis));
    const double radius = probe.radius.value_or(view_.scale_at(centre) * px(50));
    std::vector<glm::dvec3> ring;
    for (int k = 0; k <= steps; ++k)
      ring.push_back(centre + radius * (turn_by(2 * std::numbers::pi * k / steps * probe.axis) * aside));
    line(ring, instrument_colour, 2);
    return ring[0];
  }

  void arrow(const glm::dvec3& from, const glm::dvec3& vector, ImU32 colour, std::string words) {
    const std::optional<glm::vec2> tail = view_.to_screen(from);
    const std::optional<glm::vec2> tip = view_.to_screen(from + vector);
    if (!tail || !tip || glm::distance(*tail, *tip) < px(3)) return;
    const glm::vec2 head = std::min(px(11), glm::distance(*tail, *tip)) * glm::normalize(*tip - *tail);
    const glm::vec2 aside = 0.45F * glm::vec2(-head.y, head.x);
    canvas_.AddLine(to_imgui(*tail), to_imgui(*tip - head), outline_colour, px(4.5F));
    canvas_.AddLine(to_imgui(*tail), to_imgui(*tip - 0.9F * head), colour, px(2.8F));
    canvas_.AddTriangleFilled(to_imgui(*tip), to_imgui(*tip - head + aside), to_imgui(*tip - head - aside), colour);
    if (view_.rect.contains(*tail))
      label(glm::clamp(*tip + glm::vec2(0, px(14)), view_.rect.low, view_.rect.high - 1.0F), std::move(words), colour);
  }

  // The weight has one length, unless an arrow would then be far too long.
  void draw_free_body(std::size_t number, const glm::dvec3& centre) {
    const std::vector<Load> loads = free_body_of(frame_.model(), frame_.state, number);
    const glm::dvec3 shift =
        centre -
        motion_of(frame_.model(), frame_.state, frame_.model().probes()[number].point).value_or(PointMotion()).place;
    glm::dvec3 sum(0);
    double unit = 1e-12;
    for (const Load& load : loads) {
      sum += load.force;
      unit = std::max(unit, glm::length(load.force) / (load.by.kind == Agent::Kind::gravity ? 1 : 2.5));
    }
    const double scale = view_.scale_at(centre) * std::min(px(70), view_.rect.size().y / 6) / unit;
    const auto words = [&](const std::string& name, const glm::dvec3& force) {
      return fmt::format("{}  {}", abridged(name), reading_text(glm::length(force), unit, "N"));
    };
    for (const Load& load : loads) {
      const glm::dvec3 from = load.place.w > 0 ? glm::dvec3(load.place) / load.place.w + shift : centre;
      arrow(from, scale * load.force,
            load.by.kind == Agent::Kind::gravity ? IM_COL32(120, 180, 255, 255) : theme::danger,
            words(title_of(load.by, frame_.scene()), load.force));
    }
    arrow(centre, scale * sum, theme::good, words("m a", sum));
  }

  const Workspace& workspace_;
  std::size_t pane_;
  const PaneView& view_;
  const Frame& frame_;
  ImDrawList& canvas_;
  std::vector<Label> labels_;
};

}  // namespace

void mark_probes(const Workspace& workspace, std::size_t pane, const PaneView& view) {
  ProbeMarks marks(workspace, pane, view);
  for (std::size_t probe = 0; probe < workspace.frame(pane).model().probes().size(); ++probe) marks.draw(probe);
  marks.draw_labels();
}

}  // namespace wobble
