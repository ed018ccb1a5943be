// Turns a frame into a drawing. It knows no integrator and no OpenGL.
#pragma once

#include "render/cut_edges.h"
#include "render/looks.h"
#include "render/subdivision.h"

namespace wobble {

struct Treatment {
  std::optional<glm::vec3> tint;                           // Replaces every body's colour.
  std::span<const glm::vec3> colours;                      // If given, one for each particle of the bodies.
  std::span<const std::vector<glm::vec3>> spring_colours;  // Likewise, by body, for a network's springs.
  float opacity = 1;
  bool fixtures = true;  // colliders and flow arrows
  LiquidView liquid = LiquidView::surface;
  // For slow motion: shows the scene this share of the way back to the previous frame.
  const Frame* previous = nullptr;
  float lag = 0;
  glm::vec3 toward_eye{0, 0, 1};
};

class Artist {
 public:
  // Adds to what the drawing holds.
  void draw(const Frame& frame, const Treatment& treatment, Drawing& drawing);

  // Of the frame drawn last.
  const Looks& looks() const { return looks_; }

 private:
  struct BodyCache {
    std::vector<Triangle> triangles;  // Numbered within the body.
    std::vector<Subdivision> rounds;
    std::optional<ShadedMesh> torn;  // Of a model.
    std::vector<Element> links;
  };

  // Colours the model that was added last, and gives each of its materials a part.
  static void dress(const ShadedMesh& shaded, const Coating& coating, Coat coat, Drawing& drawing);

  void prepare(const Frame& frame);
  void place_particles(const Frame& frame, const Treatment& treatment);
  void draw_surface(const Frame& frame, std::size_t body, const Treatment& treatment, Drawing& drawing);
  void draw_model(const Frame& frame, std::size_t body, const Coat& coat, bool recoloured, Drawing& drawing);
  void draw_rigid(const Frame& frame, std::size_t body, const Treatment& treatment, Drawing& drawing);
  void draw_joint(const Frame& frame, const Joint& joint, const Treatment& treatment, Drawing& drawing);
  void draw_rope(const Frame& frame, std::size_t body, float opacity, Drawing& drawing) const;
  void draw_hair(const Frame& frame, std::size_t body, const Treatment& treatment, Drawing& drawing) const;
  void draw_links(const Frame& frame, std::size_t body, const Treatment& treatment, Drawing& drawing) const;
  void draw_loose(const Frame& frame, Drawing& drawing) const;
  void draw_liquids(const Frame& frame, const Treatment& treatment, Drawing& drawing);
  void draw_fixtures(const Frame& frame, const Treatment& treatment, Drawing& drawing);

  std::shared_ptr<const Setup> setup_;
  Looks looks_;
  std::vector<BodyCache> bodies_;
  std::vector<Element> ties_;
  std::vector<CutVertex> cut_vertices_;
  ExpressionCache expressions_;
  std::vector<Ball> particles_;
  std::vector<MeshVertex> coarse_, fine_;
  std::vector<glm::vec3> places_, points_;
};

}  // namespace wobble
