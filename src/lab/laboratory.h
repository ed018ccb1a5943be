// A running experiment: its runs, its past, and the commands that steer it. It knows no clock and no thread.
#pragma once

#include "lab/history.h"
#include "lab/undo_stack.h"

namespace wobble {

// All that the window needs to draw.
struct ViewState {
  // With every edit so far, wherever the timeline stands. That of `runs` is the scene as it was at their frame.
  std::shared_ptr<const Scene> scene;
  Variation variation;  // Likewise.
  RunSet runs;
  std::vector<SharedFrame> previous;  // The panes a frame earlier, while playing.
  Series series;
  std::int64_t first_tick = 0;
  std::int64_t last_tick = 0;
  bool playing = false;
  double speed = 1;
  ParticleId inspected;
  std::shared_ptr<const Scene> opened;  // As it was when opened.
  std::uint64_t openings = 0;
  std::string refusal;  // Why the last refused command was refused.
  std::uint64_t refusals = 0;
  bool can_undo = false;
  bool can_redo = false;
};

class Laboratory {
 public:
  // Throws InputError.
  explicit Laboratory(const Start& start, int threads = 0, std::size_t most_bytes = history_bytes);

  // A command that cannot be carried out changes nothing, and the view state says why.
  void apply(const Command& command);

  // One frame on. Where the history has a future, that is repeated.
  void advance();

  const Scene& scene() const { return *now_.scene; }
  const RunSet& runs() const { return now_.runs; }
  const History& history() const { return history_; }
  bool playing() const { return now_.playing; }
  // In the last frame nothing could move, and there is no future to repeat.
  bool at_rest() const;
  double speed() const { return now_.speed; }
  ViewState view_state() const;

 private:
  void carry_out(const Command& command);
  void open(Start start);
  void edit(const Intervention& intervention);
  void change_scene(const command::ReplaceScene& order);
  void travel(void (UndoStack::*way)(const UndoStack::Move&));
  bool undo_in_the_future(const command::ReplaceScene& goal);
  void set_up(const command::SetUp& order);
  void inspect(ParticleId particle);
  void replay();
  command::ReplaceScene checkpoint() const;
  void restart(const Scene& scene, const Variation& variation, bool with_reference);
  void intervene(const Intervention& intervention);
  void leave_device();
  void seek(std::int64_t tick);
  void edit_after_divergence(const command::ReplaceScene& order);
  void go_on_from_sound_frame(const Scene& scene, const Variation& variation, Range panes);
  void recover(const command::Recover& order);

  RunStepper stepper_;
  History history_;
  ViewState now_;
  UndoStack undo_;
};

}  // namespace wobble
