#include "lab/undo_stack.h"

#include <utility>

namespace wobble {

void UndoStack::remember(Checkpoint before) {
  if (std::exchange(in_gesture_, true) && !undo_.empty()) {
    if (undo_.back().bodies.empty()) undo_.back().bodies = std::move(before.bodies);
    return;
  }
  undo_.push_back(std::move(before));
  redo_.clear();
  // The oldest is the scene as it was opened, which is kept.
  if (undo_.size() > most_undo_steps) undo_.erase(undo_.begin() + 1);
}

void UndoStack::travel(std::deque<Checkpoint>& from, std::deque<Checkpoint>& to, const Move& move) {
  if (from.empty()) return;
  in_gesture_ = false;
  // It is taken off first, since the move may restart the run.
  const Checkpoint goal = std::move(from.back());
  from.pop_back();
  Checkpoint left = move(goal);
  to.push_back(std::move(left));
}

void UndoStack::forget_bodies(const Scene& present) {
  for (std::deque<Checkpoint>* steps : {&undo_, &redo_}) {
    std::deque<Checkpoint> kept;
    for (; !steps->empty(); steps->pop_back()) {
      Checkpoint& step = steps->back();
      if (step.bodies.empty() || step.scene != (kept.empty() ? present : kept.front().scene))
        kept.push_front({std::move(step.scene)});
    }
    *steps = std::move(kept);
  }
}

}  // namespace wobble
