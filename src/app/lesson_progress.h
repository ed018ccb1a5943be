// Where the pupil is in the scene's lesson.
#pragma once

#include "lab/lesson.h"

namespace wobble {

class Workspace;

enum class SidePanel : std::uint8_t { none, edit, compare, inside, method, time, measure };

class LessonProgress {
 public:
  explicit LessonProgress(Workspace& workspace) : workspace_(workspace) {}

  // After the workspace has a newly opened scene.
  void begin();
  // Once a turn of the window's loop.
  void update();

  bool active() const;
  // These need an active lesson.
  std::size_t index() const { return index_; }
  const Table& step() const;
  bool done() const { return watch_.done(); }
  const std::string& mistake() const { return mistake_; }
  SidePanel panel() const;
  bool shows_plot() const;
  // How many steps have been set up, in any lesson.
  std::uint64_t set_ups() const { return set_ups_; }

  // Whether the step waits for a change that it can make itself.
  bool can_show() const { return active() && !done() && (step().gives("answer") || step().type() == "measure"); }
  void show_answer();
  // Whether its value is what the pupil is to find.
  bool hides(const KeyPath& key) const;

  // For a step of type measure: the pupil's number, and what was said of it.
  void check_entry();
  std::optional<double> entry;
  std::string_view verdict;

  // Sets up all that the step needs, whatever has been done since.
  void go_to(std::size_t index);
  void open_next_lesson();
  void leave() { left_ = true; }

 private:
  Workspace& workspace_;
  std::size_t index_ = 0;
  std::uint64_t set_ups_ = 0;
  bool left_ = false;
  StepWatch watch_;
  std::string mistake_;
};

}  // namespace wobble
