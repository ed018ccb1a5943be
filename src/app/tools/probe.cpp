// Places the chosen instrument: most by a click, and a ruler, a protractor or a gate by a stroke.
#include "app/measuring/probe_targets.h"
#include "lab/pinning.h"
#include "scene/edits.h"
#include "scene/words.h"

namespace wobble {
namespace {

// The world's axis that is nearest to it.
glm::dvec3 nearest_axis(const glm::vec3& direction) {
  const glm::vec3 size = glm::abs(direction);
  const int axis = size.x > std::max(size.y, size.z) ? 0 : size.y > size.z ? 1 : 2;
  return std::copysign(1.0, direction[axis]) * glm::dmat3(1)[axis] + 0.0;
}

std::size_t chosen_body(const Gesture& g) {
  const TableId selection = g.workspace.selection;
  return selection.section == Section::body && selection.index < g.frame.model().bodies.size() ? selection.index : 0;
}

// The ends of a stroke through empty space lie as deep in the view as the chosen body.
glm::vec3 depth_point(const Gesture& g) {
  return g.frame.model().bodies.empty() ? g.view.camera.target : centre_of(g.frame, chosen_body(g));
}

bool is_stroke(const Instrument& instrument) { return lists_word("distance angle gate", instrument.type); }

class ProbeTool final : public Tool {
  bool press(const Gesture& g) override {
    first_ = g.workspace.instrument.type == "gate" ? ProbeEnd{.place = g.view.point_beside(g.pointer, depth_point(g))}
                                                   : end_under(g, depth_point(g));
    return true;
  }

  void drag(const Gesture& g) override {
    hover(g);
    if (is_stroke(g.workspace.instrument))
      g.canvas.AddLine(to_imgui(g.view.to_screen(first_.place).value_or(g.pressed_at)), to_imgui(g.pointer),
                       theme::caution, px(2));
  }

  bool aim_stroke(const Gesture& g, Table& probe) const {
    if (probe.type() == "angle") probe.set("axis", nearest_axis(g.view.camera.axes()[2]));
    if (!g.dragged()) {
      if (probe.type() != "angle" || !first_.body || first_.particle) return false;
      probe.set("target", *first_.body);
      return true;
    }
    if (probe.type() != "gate") {
      aim_at(first_, probe, true);
      aim_at(end_under(g, first_.place), probe);
      return true;
    }
    if (g.frame.model().bodies.empty()) return false;
    const glm::vec3 last = g.view.point_beside(g.pointer, first_.place);
    const std::size_t body = chosen_body(g);
    const ParticleId inspected = g.workspace.view_state().inspected;
    const std::optional<Index> row =
        inspected.source == body ? find_particle(g.frame.model(), g.frame.state, inspected) : std::nullopt;
    const bool by_particle = row && *row < g.frame.state.first_emitted() && !g.is_rigid(*row);
    aim_at({g.frame.model().sources[body].name, by_particle ? std::optional(scene_index(g.frame, *row)) : std::nullopt},
           probe);
    probe.set("position", rounded((first_.place + last) / 2.0F));
    probe.set("normal", rounded(glm::normalize(glm::cross(last - first_.place, g.view.camera.axes()[2]))));
    probe.set("radius", std::max(rounded(glm::dvec3(glm::distance(first_.place, last) / 2)).vector().x, 1e-4));
    return true;
  }

  bool aim(const Gesture& g, Table& probe) const {
    const std::string_view type = probe.type();
    if (is_stroke(g.workspace.instrument)) return aim_stroke(g, probe);
    if (type == "force" || type == "torque") return aim_at_bearer(g, probe);
    if (type == "tension") return aim_at_link(g, probe);
    if (type == "pressure" || type == "level") {
      probe.set("position", rounded(first_.place));
      return g.frame.model().has_liquid();
    }
    if (first_.body) aim_at(lists_word("spin energy free_body", type) ? ProbeEnd{first_.body} : first_, probe);
    return first_.body || type == "energy";
  }

  void release(const Gesture& g) override {
    Workspace& workspace = g.workspace;
    const Instrument instrument = workspace.instrument;
    Table probe(Section::probe);
    probe.set("type", std::string(instrument.type));
    if (workspace.tool != ToolKind::probe) return;
    if (!aim(g, probe)) return;
    std::string stem = lower_case(instrument.name);
    std::ranges::replace(stem, ' ', '_');
    probe.set("name", workspace.scene().unused_name(stem));
    if (instrument.with_path) {
      probe.set("trail", 5);
      probe.set("strobe", 0.1);
    }
    workspace.send(command::Edit{[probe](Scene& scene, const Frame&) { scene.add(probe); }});
    workspace.tool = ToolKind::grab;
    workspace.notice.reset();
    if (instrument.type != "distance" && instrument.type != "free_body" && !instrument.with_path)
      workspace.plot_reading(probe.name() +
                             (instrument.type == "position" || instrument.type == "velocity" ? ".y" : ""));
  }

  ProbeEnd first_;
};

}  // namespace

std::unique_ptr<Tool> make_probe_tool() { return std::make_unique<ProbeTool>(); }

}  // namespace wobble
