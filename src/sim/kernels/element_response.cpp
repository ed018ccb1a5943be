#include "sim/kernels/element_response.h"

#include "sim/elements/traits.h"

namespace wobble {
namespace {

template <class Traits>
ElementResponse respond(const ElementRun& run, std::size_t element, const CornerVectors& places,
                        const CornerVectors* velocities) {
  namespace lanes = HWY_NAMESPACE;
  constexpr ElementType type = type_of<Traits>;
  using OwnEdges = lanes::Edges<double, type.corners>;
  const auto edges_of = [&](const CornerVectors& corners) {
    OwnEdges edges;
    for (std::size_t k = 1; k < type.corners; ++k) {
      const glm::dvec3 edge = k + type.directors < type.corners ? corners[k] - corners[0] : corners[k];
      edges[k - 1] = {edge.x, edge.y, edge.z};
    }
    return edges;
  };
  const auto spread = [&](const OwnEdges& edges, CornerVectors& corners) {
    for (std::size_t k = 0; k < type.corners; ++k) {
      const auto own = lanes::at_corner<type.directors>(edges, k);
      corners[k] = {own.x, own.y, own.z};
    }
  };
  std::array<double, type.constants> constants{};
  for (std::size_t k = 0; k < type.constants; ++k)
    constants[k] = run.rest()[(element / batch_width * type.constants + k) * batch_width + element % batch_width];
  const auto c =
      Traits::evaluate(edges_of(places), std::bit_cast<typename Traits::template Rest<double>>(constants), run.drive);
  ElementResponse response{c.value};
  spread(c.gradient, response.gradient);
  if (velocities == nullptr) return response;
  const OwnEdges moves = edges_of(*velocities);
  response.rate = lanes::inner(c.gradient, moves);
  spread(lanes::damper_times(c, 1.0, moves), response.damper);
  return response;
}

}  // namespace

ElementResponse response_of(const ElementRun& run, std::size_t element, const CornerVectors& places,
                            const CornerVectors* velocities) {
#define WOBBLE_RESPONDER(name, Traits) respond<Traits>,
  static constexpr std::array responders{WOBBLE_ELEMENTS(WOBBLE_RESPONDER)};
  return responders.at(static_cast<std::size_t>(run.set.type.kind))(run, element, places, velocities);
}

}  // namespace wobble
