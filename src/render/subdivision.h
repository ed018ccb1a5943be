// One round of Loop's subdivision (1987) of a closed surface, which rounds a coarse jelly for the eye only.
#pragma once

#include "render/drawing.h"

namespace wobble {

class Subdivision {
 public:
  Subdivision(std::span<const Triangle> triangles, std::size_t vertices);

  std::size_t vertex_count() const { return starts_.size() - 1; }
  const std::vector<Triangle>& triangles() const { return triangles_; }
  void refine(std::span<const MeshVertex> coarse, std::vector<MeshVertex>& fine) const;

 private:
  struct Share {
    Index vertex;
    float weight;
  };

  std::vector<Triangle> triangles_;
  std::vector<Share> shares_;
  std::vector<std::size_t> starts_{0};  // Each fine vertex's shares.
};

}  // namespace wobble
