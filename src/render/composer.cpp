#include "render/composer.h"

#include <fmt/format.h>

#include "io/lettering.h"

namespace wobble {

ViewOptions view_of(const Setup& setup) {
  return {camera_of(setup),
          setup.scene[Section::compare].flag("overlay"),
          {.strain = setup.scene[Section::look].flag("strain"),
           .stress = setup.scene[Section::look].flag("stress"),
           .liquid = static_cast<LiquidView>(setup.scene[Section::look].choice("liquid"))}};
}

Camera camera_in(const RunSet& runs, const ViewOptions& options) {
  Camera camera = options.camera;
  const glm::vec3 shift = followed_shift(*runs.panes[0]);
  camera.target +=
      options.previous.empty() ? shift : glm::mix(shift, followed_shift(*options.previous[0]), options.lag);
  return camera;
}

std::vector<Viewport> split_view(Viewport whole, std::size_t panes, const ViewOptions& options) {
  const int count = options.overlay ? 1 : static_cast<int>(panes);
  const int columns = options.stacked ? 1 : count < 3 || 4 * whole.size.x > 3 * count * whole.size.y ? count : 2;
  const glm::ivec2 grid(columns, (count + columns - 1) / columns);
  const int gap = std::max(2, whole.size.y / 360);
  const glm::ivec2 size = (whole.size - gap * (grid - 1)) / grid;
  std::vector<Viewport> views;
  views.reserve(panes);
  for (int pane = 0; pane < count; ++pane)
    views.push_back({whole.corner + (size + gap) * glm::ivec2(pane % columns, grid.y - 1 - pane / columns), size});
  return views;
}

void Composer::add_pane(const RunSet& runs, std::size_t pane, const ViewOptions& options) {
  const SharedFrame& frame = runs.panes[pane];
  const bool ghost = options.overlay && runs.panes.size() > 1;
  Treatment treatment{.opacity = ghost ? 0.55F : 1,
                      .fixtures = !ghost || pane + 1 == runs.panes.size(),
                      .liquid = options.insight.liquid,
                      .toward_eye = options.camera.axes()[2]};
  if (ghost) treatment.tint = pane_colour(pane);
  if (pane < options.previous.size() && !frame->report.divergence) {
    treatment.previous = options.previous[pane].get();
    treatment.lag = options.lag;
  }
  std::vector<glm::vec3> colours;
  std::vector<std::vector<glm::vec3>> spring_colours;
  if (options.insight.stress) {
    treatment.colours = colours = stress_colours_.of_particles(*frame, stresses_[pane]);
    treatment.spring_colours = spring_colours = stress_colours_.of_springs(stresses_[pane]);
  } else if (options.insight.strain) {
    for (const float strain : particle_strains(*frame))
      colours.push_back(heat_colour(strain / options.insight.strain_range));
    treatment.colours = colours;
  }
  // A jelly's springs are inside it.
  if (options.insight.slots != std::array<bool, 3>{}) treatment.opacity = 0.55F;
  artists_[pane].draw(*frame, treatment, drawing_);
  insights_[pane].draw(frame, options.insight, artists_[pane].looks().extent, treatment.toward_eye, drawing_);
}

void Composer::draw(const RunSet& runs, const ViewOptions& options, GLuint target, Viewport viewport) {
  const std::vector<Viewport> views = split_view(viewport, runs.panes.size(), options);
  for (std::size_t pane = 0; options.insight.stress && pane < runs.panes.size(); ++pane) {
    stresses_[pane] = stresses_of(runs.panes[pane]->model(), runs.panes[pane]->state);
    stress_colours_.widen_for(*runs.panes[pane], stresses_[pane]);
  }
  for (std::size_t view = 0; view < views.size(); ++view) {
    drawing_.clear();
    for (std::size_t pane = view; pane < (options.overlay ? runs.panes.size() : view + 1); ++pane)
      add_pane(runs, pane, options);
    renderer_.render(drawing_, camera_in(runs, options), target, views[view]);
  }
}

Picture Composer::photograph(const RunSet& runs, const ViewOptions& options, const PictureTarget& target) {
  const Viewport whole{.size = target.size()};
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer());
  glClearColor(0.11F, 0.12F, 0.14F, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  draw(runs, options, target.framebuffer(), whole);
  Picture picture = read_picture(target.framebuffer(), whole);

  const std::vector<Viewport> views = split_view(whole, runs.panes.size(), options);
  const int height = std::max(20, whole.size.y / 26);
  for (std::size_t pane = 0; (!runs.variation.path.empty() || !options.labels.empty()) && pane < runs.panes.size();
       ++pane) {
    const Viewport& view = views[options.overlay ? 0 : pane];
    const int line = options.overlay ? static_cast<int>(pane) : 0;
    const glm::ivec2 corner(view.corner.x + height / 3,
                            whole.size.y - view.corner.y - view.size.y + height / 3 + line * height * 5 / 4);
    const std::optional<Divergence>& divergence = runs.panes[pane]->report.divergence;
    stamp_label(picture,
                (options.labels.empty() ? runs.title_of(pane) : options.labels[pane]) +
                    (divergence ? fmt::format(": diverged at frame {}", divergence->frame) : ""),
                corner, height, 0.85F * pane_colour(pane));
  }
  return picture;
}

}  // namespace wobble
