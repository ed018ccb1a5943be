#include "lab/fit/free_key.h"

#include "lab/values_in_force.h"
#include "scene/edits.h"
#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {

bool can_be_fitted(const Parameter& parameter) {
  return parameter.kind == Kind::number || parameter.kind == Kind::vector;
}

FreeKey::FreeKey(const Frame& frame, const std::string& path) {
  const Scene& scene = frame.scene();
  const std::string origin = "vary " + abridged(path);
  if (path.find('=') != std::string::npos)
    throw InputError(origin, "give the key alone; it starts from the scene's value");
  KeyPath key = scene.resolve(path, origin);
  path_ = scene.path_of(key);
  for (int axis = 0; axis < 3 && !axis_; ++axis) {
    if (key.key.ends_with(std::array{".x", ".y", ".z"}[axis])) axis_ = axis;
  }
  if (axis_) key.key.resize(key.key.size() - 2);
  key_path_ = scene.path_of(key);
  const Table& table = scene[key.table];
  const Parameter* parameter = table.parameter(key.key);
  if (parameter == nullptr) Table(table).set(key.key, 0, origin);  // Its message suggests a known key.
  if (parameter == nullptr || !can_be_fitted(*parameter) || (axis_ && parameter->kind != Kind::vector) ||
      key.table.section == Section::solver)
    throw InputError(origin, "only a number or a vector of the model can be fitted");
  const std::optional<ValueInForce> derived = value_in_force(frame, key);
  if (derived && !derived->can_be_set)
    throw InputError(origin, "it has no effect, since it is set by " + derived->source);
  const Value* start = derived && derived->value ? &*derived->value : table.find(key.key);
  if (start == nullptr) throw InputError(origin, "the scene gives it no value to start from");

  unit_ = parameter->unit;
  if (start->is_list()) vector_ = start->vector();
  value_ = start->is_list() ? (axis_ ? vector_[*axis_] : glm::length(vector_)) : start->number();
  if (start->is_list() && !axis_ && value_ == 0)
    throw InputError(origin, "it is zero, and so has no direction; add .x, .y or .z");
  positive_ = parameter->allowed.low >= 0 || (start->is_list() && !axis_);
  size_ = std::max(std::abs(value_), (parameter->slider.high - parameter->slider.low) / 20);
  if (positive_ && value_ == 0)
    value_ = parameter->logarithmic ? std::sqrt(parameter->slider.low * parameter->slider.high) : size_;
}

FreeKey FreeKey::changed(double change) const {
  FreeKey next = *this;
  next.value_ = positive_ ? value_ * std::exp(change) : value_ + change * size_;
  return next;
}

void FreeKey::apply(Scene& scene) const {
  const KeyPath key = scene.resolve(key_path_, "");
  Table& table = scene[key.table];
  Value next = value_;
  if (axis_) {
    // Another of its components may have been set already.
    glm::dvec3 vector = table.gives(key.key) ? table.vector(key.key) : vector_;
    vector[*axis_] = value_;
    next = vector;
  } else if (vector_ != glm::dvec3(0)) {
    next = value_ * glm::normalize(vector_) + 0.0;
  }
  if (const std::optional<std::string_view> rival = rival_of(table, key.key)) table.reset(*rival);
  table.set(key.key, next);
}

}  // namespace wobble
