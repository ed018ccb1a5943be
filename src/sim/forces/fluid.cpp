#include "sim/forces/fluid.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/forces/fluid.cpp"
#include <hwy/foreach_target.h>

#include "sim/elements/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

inline constexpr float sphere_drag = 0.47F;
inline constexpr float cylinder_drag = 1.2F;

// The fluid's velocity as each particle meets it. Gusts are three slow waves that travel with the wind.
void relative_flow(const Fluid& fluid, const Stage& stage, glm::vec4* flow) {
  const float speed = glm::length(fluid.velocity);
  const bool gusty = fluid.gust > 0 && speed > 0;
  const glm::mat3 axes = gusty ? glm::mat3(rotation_toward(fluid.velocity)) : glm::mat3(1);
  const auto phase = [&](double hertz) {
    return static_cast<float>(2 * std::numbers::pi * std::fmod(hertz * stage.time, 1.0));
  };
  const glm::vec3 phases{phase(0.23), phase(0.61), phase(0.97)};
  for (std::size_t i = 0; i < stage.particles.count; i += lane_count) {
    Vec wind = broadcast(fluid.velocity);
    if (gusty) {
      const Vec x = vector_of(load(stage.pose.position + i) + load(stage.pose.offset + i));
      const Real down = dot(x, broadcast(axes[1]));
      const Real aside = dot(x, broadcast(axes[0] + axes[2]));
      const Real slow = sin(phases.x - 0.5F * down);
      const Real middle = sin(phases.y - 1.7F * down + 0.9F * aside);
      const Real quick = sin(phases.z - 3.1F * down - 1.3F * aside);
      const Vec swirl = (0.65F * slow + 0.35F * middle) * broadcast(axes[1]) +
                        (0.2F * quick - 0.2F * middle) * broadcast(axes[0]) +
                        (0.3F * quick + 0.15F * middle) * broadcast(axes[2]);
      wind = wind + fluid.gust * speed * swirl;
    }
    store(pack(wind - load_vector(&stage.velocity[i])), flow + i);
  }
}

// A flat plate at the angle α to the flow u has the drag sin²α and the lift sin α cos α, times ρ |u|² area / 2.
void push_facets(const ElementRun& run, const Fluid& fluid, bool closed, Pose pose, const glm::vec4* flow,
                 glm::vec4* result) {
  for_each_slice_of<ElementKind::facet>(run, [&](const auto& slice) WOBBLE_KERNEL {
    const auto edges = slice.edges(pose.position, pose.offset);
    const Vec twice_area = cross(edges[0], edges[1]);
    const Vec normal = direction(twice_area);
    const Vec u = (1.0F / 3) * vector_of(slice.read(flow, 0) + slice.read(flow, 1) + slice.read(flow, 2));
    const Real speed = length(u);
    const Real through = dot(u, normal);
    const Real facing = closed ? min(through, 0.0F) : through;  // A solid's lee side feels no pressure.
    const Vec lift = facing * (speed * normal - through * safe_inverse(speed) * u);
    const Vec push = fluid.drag * facing * through * safe_inverse(speed) * u + fluid.lift * lift +
                     fluid.skin * speed * (u - through * normal);
    const Real share = select(slice.live(), fluid.density / 12 * length(twice_area), 0.0F);
    const Real drag = share * (2 * fluid.drag * abs(facing) + (fluid.lift + 2 * fluid.skin) * speed);
    WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) slice.add(result, k, share * push, drag);
  });
}

// Only the flow across a cylinder presses on it, which gives a slanted rope both drag and lift.
void push_segments(const ElementRun& run, const Fluid& fluid, float radius, Pose pose, const glm::vec4* flow,
                   glm::vec4* result) {
  for_each_slice_of<ElementKind::spring>(run, [&](const auto& slice) WOBBLE_KERNEL {
    const Vec edge = slice.edges(pose.position, pose.offset)[0];
    const Vec u = 0.5F * vector_of(slice.read(flow, 0) + slice.read(flow, 1));
    const Vec along = dot(u, direction(edge)) * direction(edge);
    const Real share = select(slice.live(), fluid.density * radius / 2 * length(edge), 0.0F);
    const Real across = share * cylinder_drag * length(u - along);
    const Real rub = share * std::numbers::pi_v<float> * fluid.skin * length(u);
    WOBBLE_UNROLL for (std::size_t k = 0; k < 2; ++k)
        slice.add(result, k, across * (u - along) + rub * along, 2.0F * (across + rub));
  });
}

void fluid_force(const Model& model, const Force& force, const Stage& stage, glm::vec4* flow, glm::vec4* result) {
  const auto& fluid = std::get<Fluid>(force.law);
  const Particles& particles = stage.particles;
  relative_flow(fluid, stage, flow);
  for (const ElementSet& skin : model.structure->skins) {
    if (!force.acts_on(skin.body)) continue;
    const BodyShape& shape = model.structure->bodies[skin.body];
    const ElementRun run = model.run_of(skin, stage.time);
    if (skin.kind == ElementKind::facet) {
      push_facets(run, fluid, shape.closed, stage.pose, flow, result);
    } else {
      push_segments(run, fluid, particles.radius[shape.particles.begin], stage.pose, flow, result);
    }
  }
  const auto push_spheres = [&](Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      if (!force.acts_on(particles.source[i])) continue;
      const float area = std::numbers::pi_v<float> * particles.radius[i] * particles.radius[i];
      const float drag = fluid.density / 2 * sphere_drag * area * glm::length(xyz(flow[i]));
      result[i] += glm::vec4(drag * xyz(flow[i]), 2 * drag);
    }
  };
  for (const BodyShape& shape : model.structure->bodies) {
    if (shape.is_loose()) push_spheres(shape.particles);
  }
  push_spheres({model.structure->start.count, particles.count});
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(fluid_force);

void add_fluid_force(const Model& model, const Force& force, const Stage& stage, Field& flow, Field& result) {
  flow.resize(result.size());
  HWY_DYNAMIC_DISPATCH(fluid_force)(model, force, stage, flow.data(), result.data());
}

}  // namespace wobble
#endif
