// Elements of one kind and one material, stored in batches that share no particle.
#pragma once

#include <array>
#include <span>

#include "sim/elements/element.h"

namespace wobble {

struct Batch {
  std::array<Index, max_corners> first{};
  std::uint16_t live = 0;      // One bit a lane. A dead lane reads valid particles and changes nothing.
  bool contiguous = false;     // Lane n has the particles first + n, so they load without indices.
  bool starts_colour = false;  // Otherwise its live lanes share no particle with the batches back to one that does.
};

struct ElementSet {
  ElementType type;
  MaterialSlot slot = MaterialSlot::stretch;
  std::size_t body = 0;
  std::size_t tie = 0;  // Which, if its slot is `tie`.
  std::size_t count = 0;
  bool in_chains = false;              // The topology also has these elements as chains.
  std::vector<Batch> batches;          // In colour order.
  Aligned<Index> particles;            // [batch][corner][lane]
  Aligned<float> rest;                 // [batch][constant][lane]
  std::vector<Index> plastic_offsets;  // [batch][lane]: where the state has its rest data. Empty if it never yields.
  float unit_rate = 0;                 // Bounds the squared angular frequency at rest, for a stiffness of 1.
  float typical_rate = 0;              // The same, leaving out the few smallest triangles of a cloth.

  bool measures_strain() const {
    return type.kind == ElementKind::spring && (slot == MaterialSlot::stretch || slot == MaterialSlot::strain_edge);
  }
  // Adds to the number of every particle.
  void shift(Index by);
  Element element(std::size_t batch, std::size_t lane) const;
  std::vector<Element> elements() const;
};

// A triangle that wind and water push on.
struct Facet {
  static constexpr ElementKind kind = ElementKind::none;
  static constexpr std::size_t corners = 3;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {};
};

// Some consecutive batches of a set, as a kernel takes them.
struct ElementRun {
  const ElementSet& set;
  Range batches;
  const Material& material;
  Drive drive;
  const float* plastic_rest = nullptr;  // In place of the set's.

  const float* rest() const { return plastic_rest != nullptr ? plastic_rest : set.rest.data(); }
};

// Colours the elements and packs them into batches.
ElementSet make_element_set(ElementType type, MaterialSlot slot, std::size_t body, std::vector<Element> elements);

}  // namespace wobble
