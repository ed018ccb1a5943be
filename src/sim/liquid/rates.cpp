#include "sim/liquid/rates.h"

#include <cmath>

namespace wobble {
namespace {

// Calls visit(liquid) for each source that is one.
template <class Visit>
void for_each_liquid(const Model& model, const Visit& visit) {
  for (const SourceTraits& source : model.sources) {
    if (source.liquid) visit(*source.liquid);
  }
}

// Means over the particles.
struct LiquidMeans {
  double squared_speed = 0;  // m²/s²
  double head = 0;           // m²/s²: pressure over density
  double depth = 0;          // m²/s²: the same if all stood under the highest
  double fastest = 0;        // m/s

  LiquidMeans(const Model& model, const State& state) {
    const Particles& particles = state.particles;
    float highest = -std::numeric_limits<float>::infinity();
    float largest = 0;
    double count = 0;
    for (std::size_t i = state.first_emitted(); i < particles.count; ++i) {
      const std::optional<Liquid>& liquid = model.sources[particles.source[i]].liquid;
      if (!liquid) continue;
      const float squared = glm::dot(particles.velocity[i], particles.velocity[i]);
      const float potential = -glm::dot(model.world.gravity, xyz(particles.position[i]));
      count += 1;
      squared_speed += squared;
      head += particles.pressure[i] / liquid->density;
      depth -= potential;
      highest = std::max(highest, potential);
      largest = std::max(largest, squared);
    }
    if (count == 0) return;
    squared_speed /= count;
    head /= count;
    depth = depth / count + highest;
    fastest = std::sqrt(largest);
  }
};

// The speed of sound that keeps the compression within its tolerance.
double wanted_sound_speed(const Model& model, double head, double squared_speed) {
  const double spacing = model.liquid_spacing;
  const double factor = tolerance_factor(model.solver.quality);
  head = std::max(head, spacing * std::max(glm::length(model.world.gravity), 0.01F));
  for_each_liquid(
      model, [&](const Liquid& liquid) { head = std::max(head, liquid.surface_tension / (liquid.density * spacing)); });
  // A flow at Mach M is compressed by M²/2.
  const double for_impact =
      std::min(std::sqrt(squared_speed / (2 * tuning::tolerated_error)), tuning::quickest_step_rate * spacing);
  return std::max(std::sqrt(head / tuning::tolerated_compression), for_impact) / std::sqrt(factor);
}

}  // namespace

double liquid_load(const Model& model, std::size_t body) {
  float densest = 0;
  for_each_liquid(model, [&](const Liquid& liquid) { densest = std::max(densest, liquid.density); });
  const BodyShape& shape = model.topology->bodies[body];
  // The layer stands off from a small body, so it is larger than the body's surface and has a longer lever.
  const double standoff = std::pow(1 + 0.5 * model.liquid_spacing / shape.rigid->outer_radius, 4);
  return densest * model.liquid_spacing * standoff * shape.rigid->area / shape.mass;
}

LiquidRates liquid_rates(const Model& model, const State& state) {
  const double spacing = model.liquid_spacing;
  const LiquidMeans means(model, state);
  LiquidRates rates{.fastest = means.fastest};
  double given = 0;
  float lightest = std::numeric_limits<float>::infinity();
  float densest = 0;
  double viscosity = 0;
  for (auto source = static_cast<Source>(model.sources.size()); source-- > 0;) {
    const std::optional<Liquid>& liquid = model.sources[source].liquid;
    if (!liquid) continue;
    rates.source = source;
    rates.sound_speed = std::max<double>(rates.sound_speed, state.sources[source].sound_speed);
    given = std::max<double>(given, liquid->sound_speed.value_or(0));
    lightest = std::min(lightest, liquid->density);
    densest = std::max(densest, liquid->density);
    viscosity = std::max<double>(viscosity, liquid->viscosity / liquid->density);
    rates.capillary = std::max(rates.capillary, liquid->surface_tension / (liquid->density * std::pow(spacing, 3)));
  }
  rates.sound_speed = std::max(rates.sound_speed,
                               wanted_sound_speed(model, rates.sound_speed > 0 ? 0 : means.depth, means.squared_speed));
  if (given > 0) rates.sound_speed = given;
  rates.least_viscosity = tuning::numerical_viscosity * spacing * rates.sound_speed;
  rates.damping_time = tuning::pressure_damping * spacing / rates.sound_speed;
  // A light particle next to heavy ones feels their pressure.
  rates.stiffness = tuning::acoustic_rate * (1 + densest / lightest) / 2 * std::pow(rates.sound_speed / spacing, 2);
  rates.mixed = densest > lightest;
  double load = 0;
  for (const Source body : model.topology->rigid_bodies) load = std::max(load, liquid_load(model, body));
  rates.damping =
      (tuning::viscous_rate * std::max(viscosity, rates.least_viscosity) + 6 * load * viscosity) / (spacing * spacing);
  return rates;
}

void remember_sound_speed(const Model& model, const LiquidRates& rates, State& state) {
  const LiquidMeans means(model, state);
  const double wanted = wanted_sound_speed(model, means.head, means.squared_speed);
  // Each change sends a wave through the liquid, so it is changed seldom and slowly.
  const double frame = rates.sound_speed / (model.solver.frame_rate * model.liquid_spacing);
  double speed = rates.sound_speed;
  if (tuning::short_sound * wanted > speed)
    speed = std::min(tuning::short_sound * wanted, speed * std::exp(frame / tuning::sound_rise_time));
  // A deep liquid rings for a time that goes with the square of its layers. Falling sooner would keep it ringing.
  const double layers = 2 * tuning::tolerated_compression * speed * speed /
                        (std::max(glm::length(model.world.gravity), 0.01F) * model.liquid_spacing);
  if (wanted < tuning::short_sound * tuning::short_sound * speed)
    speed *= std::exp(-frame / std::max(tuning::sound_fall_time, layers * layers));
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    if (model.sources[source].liquid) state.sources[source].sound_speed = static_cast<float>(speed);
  }
}

}  // namespace wobble
