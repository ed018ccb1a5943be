#include "sim/kernels/constraint_list.h"

#include <bit>

#include "sim/elements/traits.h"

namespace wobble {
namespace {

template <class Traits>
void add_condition(const ElementRun& run, std::size_t batch, std::size_t lane, const Field& position,
                   const Field& offset, ConstraintList& all) {
  constexpr ElementType type = type_of<Traits>;
  const std::array corners = run.set.element(batch, lane).particles;
  const auto place = [&](std::size_t k) { return glm::dvec3(position[corners[k]]) + glm::dvec3(offset[corners[k]]); };
  HWY_NAMESPACE::Edges<double, type.corners> edges;
  for (std::size_t k = 1; k < type.corners; ++k) {
    const glm::dvec3 edge = k + type.directors < type.corners ? place(k) - place(0) : place(k);
    edges[k - 1] = {edge.x, edge.y, edge.z};
  }
  const float* rest = run.rest();
  std::array<double, type.constants> constants{};
  for (std::size_t k = 0; k < type.constants; ++k)
    constants[k] = rest[(batch * type.constants + k) * batch_width + lane];

  const auto c = Traits::evaluate(edges, std::bit_cast<typename Traits::template Rest<double>>(constants), run.drive);
  all.values.push_back(static_cast<float>(c.value));
  for (std::size_t k = 0; k < type.corners; ++k) {
    const auto gradient = HWY_NAMESPACE::at_corner<type.directors>(c.gradient, k);
    all.particles.push_back(corners[k]);
    all.gradients.emplace_back(gradient.x, gradient.y, gradient.z);
  }
}

}  // namespace

ConstraintList list_constraints(const ElementRun& run, const Field& position, const Field& offset) {
#define WOBBLE_ADDER(name, Traits) add_condition<Traits>,
  constexpr std::array adders{WOBBLE_ELEMENTS(WOBBLE_ADDER)};
#undef WOBBLE_ADDER
  const auto add = adders.at(static_cast<std::size_t>(run.set.type.kind));
  ConstraintList all;
  for (std::size_t batch = run.batches.begin; batch < run.batches.end; ++batch) {
    for (std::uint32_t bits = run.set.batches[batch].live; bits != 0; bits &= bits - 1)
      add(run, batch, std::countr_zero(bits), position, offset, all);
  }
  return all;
}

}  // namespace wobble
