// The ways back from each edit, and forward again.
#pragma once

#include <deque>

#include "lab/command.h"

namespace wobble {

inline constexpr std::size_t most_undo_steps = 10'000;

class UndoStack {
 public:
  // It has bodies only where the scene alone would not bring them back.
  using Checkpoint = command::ReplaceScene;
  // Goes to a checkpoint, and returns the one that it left.
  using Move = std::function<Checkpoint(const Checkpoint&)>;

  bool can_undo() const { return !undo_.empty(); }
  bool can_redo() const { return !redo_.empty(); }

  // The edits of one gesture are one step.
  void remember(Checkpoint before);
  void end_gesture() { in_gesture_ = false; }
  void undo(const Move& move) { travel(undo_, redo_, move); }
  void redo(const Move& move) { travel(redo_, undo_, move); }
  // After a restart the bodies are whole, so a step that only cut them has nothing left to do.
  void forget_bodies(const Scene& present);

 private:
  void travel(std::deque<Checkpoint>& from, std::deque<Checkpoint>& to, const Move& move);

  std::deque<Checkpoint> undo_, redo_;
  bool in_gesture_ = false;
};

}  // namespace wobble
