// What the panels, the tools and the shortcuts share.
#pragma once

#include <bitset>

#include "app/document.h"
#include "app/file_chooser.h"
#include "app/lesson_progress.h"
#include "app/measuring/fitting.h"
#include "app/measuring/mode_list.h"
#include "app/studio.h"
#include "app/widgets.h"
#include "lab/probe_curves.h"
#include "lab/quantities.h"
#include "lab/runner.h"
#include "render/composer.h"

namespace wobble {

enum class ToolKind : std::uint8_t { grab, pin, cut, throw_ball, blow, tie, probe };
inline constexpr std::size_t tool_count = 7;

enum class MeasurePage : std::uint8_t { probes, modes, fit };

// The instrument that the probe tool places.
struct Instrument {
  std::string_view name, type, help;
  bool with_path = false;
};

// In the run's own time, so that it follows slow motion and the timeline.
struct Stopwatch {
  std::optional<double> started, stopped;  // s

  double reading(double now) const {
    return started ? std::clamp(now, *started, stopped.value_or(std::max(now, *started))) - *started : 0;
  }
};

struct Notice {
  std::string text;
  bool error = false;
  Publication::Clock::time_point until;
};

// The body that the camera stays with.
struct Following {
  std::string body;
  std::optional<glm::vec3> centre;  // m, as last drawn, from where the scene's own camera would have gone
};

// Leaves out the folders that mean nothing to the user: that of the built-in scenes, and those in a page's memory.
std::string without_inner_paths(std::string text);

class Workspace {
 public:
  // Throws InputError.
  Workspace(const Start& start, int threads);

  // Takes the latest view state. Returns whether it is a new one.
  bool refresh();

  const Publication& news() const { return *news_; }
  const ViewState& view_state() const { return news_->view_state; }
  const RunSet& runs() const { return view_state().runs; }
  // With every edit. While the timeline is back, a frame may show an earlier one.
  const Scene& scene() const { return *view_state().scene; }
  const Frame& frame(std::size_t pane = 0) const { return *runs().panes[pane]; }
  // Empty too if the user has hidden it.
  std::optional<Trouble> trouble(std::size_t pane) const;
  bool busy() const { return runner_.busy(); }

  // Whether the view state shows every command that has been sent.
  bool settled() const { return settled_; }

  void send(Command command);
  // Ends the gesture, so that the next edit is a new step to undo.
  void end_gesture();
  // Makes a change that adds a table, finds that table a free place, and selects it when it is there.
  void add(const std::function<void(Scene&)>& change);
  // A table of the scene that the frame shows.
  void select_shown(const Frame& frame, TableId id);
  void set(const KeyPath& key, std::optional<Value> value) { send(command::SetValue{key, std::move(value)}); }
  // Shows it in the plot, alone or beside the others.
  void plot_reading(const std::string& name, bool beside = false);
  // The plot that the [compare] table or a step asks for.
  void take_plot(const Table& table);

  void notify(std::string text, bool error = false);

  // Shows the error, if the work throws one, and returns whether it went well.
  bool attempt(const std::function<void()>& work);

  ViewOptions view;
  SidePanel side_panel = SidePanel::none;
  bool show_panels = true;
  bool show_plots = false;
  bool show_gallery = false;
  bool show_help = false;
  bool dismissing = false;  // Escape was pressed in this frame.
  bool quitting = false;
  ToolKind tool = ToolKind::grab;
  PlotKind plot = PlotKind::energy;
  ProbePlot probe_plot;
  MeasurePage measure_page = MeasurePage::probes;
  Instrument instrument;
  Stopwatch stopwatch;
  float lag = 0;                         // The share of a frame by which the view is behind the latest.
  std::array<float, 3> stress_ranges{};  // As last drawn.
  TableId selection{Section::body, 0};
  std::optional<Notice> notice;
  std::optional<Following> following;
  std::bitset<most_panes> hidden_troubles;  // Until the next edit or restart.
  FileChooser chooser;
  Document document{*this};
  Studio studio{*this};
  LessonProgress lesson{*this};
  ModeList modes{*this};
  Fitting fitting{*this};

 private:
  void greet_scene();

  Runner runner_;
  std::shared_ptr<const Publication> news_;
  bool profiling_ = false;
  bool settled_ = true;
  bool in_gesture_ = false;
  std::optional<Scene> before_adding_;
};

}  // namespace wobble
