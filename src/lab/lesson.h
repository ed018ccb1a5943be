// A scene's [[step]] tables: what each changes, and when it has been done. All of this throws InputError.
#pragma once

#include "lab/run_set.h"

namespace wobble {

// Makes the changes that a step's key `set` or `answer` lists.
void apply_changes(const Table& step, std::string_view key, Scene& scene);

// Gives the scene what the step expects: the keys as `lesson` has them, changed by the steps before and their answers,
// and then by its own `set`. With `whole` that is every key of the lesson's tables, and else those that a step sets.
// What the pupil has added stays, and so does a key that an earlier step asked for and has no answer to.
void set_up_step(Scene& scene, const Scene& lesson, std::size_t step, bool whole);

// The choice of `panel` or `plot` that holds at a step, where "same" looks back. It is "same" if no step has one.
std::string choice_at(const Scene& scene, std::size_t step, std::string_view key);

// The step whose choice that is.
const Table& step_choosing(const Scene& scene, std::size_t step, std::string_view key);

// The keys that the pupil is asked to change.
std::vector<KeyPath> keys_asked_for(const Scene& scene, const Table& step);

// Goes through the steps with their answers, and looks for keys that do not exist.
void check_lesson(const Scene& scene);

// Watches one step.
class StepWatch {
 public:
  // Call it whenever the runs have changed. Once done, it stays so.
  bool observe(const Table& step, const RunSet& runs);
  // The pupil's answer to a step of type measure. Returns whether it is near enough.
  bool offer(const Table& step, double number);
  bool done() const { return done_; }

 private:
  bool has_acted(const Table& step, const RunSet& runs);

  std::optional<double> since_;  // s, when the conditions came true
  std::optional<std::size_t> cracks_;
  std::optional<glm::vec3> taken_at_;  // m, where the hand began
  bool acted_ = false;
  bool done_ = false;
};

}  // namespace wobble
