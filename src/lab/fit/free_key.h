// A key that a fit may change.
#pragma once

#include "lab/frame.h"

namespace wobble {

class FreeKey {
 public:
  // The path is as for --set. Of a vector it means the length, or with .x, .y or .z after it that component. Throws
  // InputError.
  FreeKey(const Frame& frame, const std::string& path);

  const std::string& path() const { return path_; }
  std::string_view unit() const { return unit_; }
  double value() const { return value_; }

  // A key that cannot be negative is multiplied by exp(change), and any other is moved by so much of its size.
  FreeKey changed(double change) const;
  // Of the value, by the change.
  double slope() const { return positive_ ? value_ : size_; }

  // Throws InputError if the key cannot take its value.
  void apply(Scene& scene) const;

 private:
  std::string path_, key_path_;
  std::string_view unit_;
  double value_ = 0;
  double size_ = 1;
  bool positive_ = false;
  std::optional<int> axis_;
  glm::dvec3 vector_{0};  // As the scene has it.
};

bool can_be_fitted(const Parameter& parameter);

}  // namespace wobble
