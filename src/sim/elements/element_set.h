// Elements of one kind and one material, stored in batches that share no particle.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "sim/field.h"

namespace wobble {

// The last two store no energy: a facet is a triangle that wind and water push on, and a touch is a pair of spheres.
enum class ElementKind : std::uint8_t {
  spring,
  muscle,
  triangle_stretch,
  triangle_shear,
  hinge,
  rod,
  tetrahedron_shape,
  tetrahedron_volume,
  facet,
  touch
};

// Which of a body's materials a set takes. `gauge` edges carry no force; they only measure and limit strain.
enum class Family : std::uint8_t { stretch, stretch_v, shear, bend, muscle, gauge, tie };
inline constexpr std::size_t family_count = 6;

inline constexpr std::size_t max_corners = 4;
inline constexpr std::size_t max_constants = 10;

struct ElementLayout {
  std::size_t corners;
  std::size_t constants;
};

constexpr ElementLayout layout_of(ElementKind kind) {
  constexpr std::array<ElementLayout, 10> layouts{
      {{2, 1}, {2, 3}, {3, 3}, {3, 5}, {4, 4}, {3, 1}, {4, 10}, {4, 2}, {3, 0}, {2, 6}}};
  return layouts[static_cast<std::size_t>(kind)];
}

struct Element {
  std::array<Index, max_corners> particles{};
  std::array<float, max_constants> rest{};  // Each kind's header says what these are.
  std::uint32_t colour = 0;                 // A wish: granted unless a neighbour has it already.
};

struct Material {
  float stiffness = 0;            // 0 switches the family off.
  float damping = 0;              // In the stiffness's unit times seconds.
  std::optional<float> strength;  // 0 to 1, for pbd and relaxation; else derived from the stiffness.
  float rest_scale = 1;           // bu or bv of a triangle
  float amplitude = 0;            // of a muscle, as a share of its rest length
  float frequency = 0;            // of a muscle, Hz
};

// What every element of a set shares at one moment.
struct Drive {
  float rest_scale = 1;
  float sine = 0;  // A muscle's amplitude times the sine of its phase.
  float cosine = 0;
};

struct Batch {
  std::array<Index, max_corners> first{};
  std::uint16_t live = 0;   // One bit a lane. A dead lane reads valid particles and changes nothing.
  bool contiguous = false;  // Lane n has the particles first + n, so they load without indices.
};

struct ElementSet {
  ElementKind kind = ElementKind::spring;
  Family family = Family::stretch;
  std::size_t body = 0;
  std::size_t tie = 0;  // Which, if that is its family.
  std::size_t count = 0;
  bool in_threads = false;     // The structure also has these elements as threads.
  std::vector<Batch> batches;  // In colour order.
  Aligned<Index> particles;    // [batch][corner][lane]
  Aligned<float> rest;         // [batch][constant][lane]
  float unit_rate = 0;         // Bounds the squared angular frequency at rest, for a stiffness of 1.

  bool gauges_strain() const {
    return kind == ElementKind::spring && (family == Family::stretch || family == Family::gauge);
  }
  Element element(std::size_t batch, std::size_t lane) const;
  std::vector<Element> elements() const;
};

// Some consecutive batches of a set, as a kernel takes them.
struct ElementRun {
  const ElementSet& set;
  Range batches;
  const Material& material;
  Drive drive;
};

// Colours the elements and packs them into batches.
ElementSet make_element_set(ElementKind kind, Family family, std::size_t body, std::vector<Element> elements);

Drive drive_at(const Material& material, double time);

}  // namespace wobble
