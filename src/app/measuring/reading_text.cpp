#include "app/measuring/reading_text.h"

#include <fmt/format.h>

#include "lab/titles.h"

namespace wobble {

std::string reading_text(double value, double size, std::string_view unit) {
  if (std::isnan(value)) return "–";
  const double largest = std::max(std::abs(value), std::isnan(size) ? 0 : std::abs(size));
  const int decimals =
      std::clamp(3 - static_cast<int>(std::floor(std::log10(std::max(largest, 1e-9)))), 0, largest < 0.01 ? 5 : 3);
  const double last_digit = std::pow(10.0, -decimals);
  const std::string number = largest < 1e7
                                 ? fmt::format("{:.{}f}", std::round(value / last_digit) * last_digit + 0.0, decimals)
                                 : number_text(value);
  return fmt::format("{}{}{}", number, unit.empty() || unit.starts_with("°") ? "" : " ", unit);
}

std::string title_of(Agent agent, const Scene& scene) {
  const auto name_in = [&](Section section, std::size_t index) {
    return scene.has({section, index}) ? scene[{section, index}].name() : "other";
  };
  const std::size_t bodies = scene.all(Section::body).size();
  switch (agent.kind) {
    case Agent::Kind::source:
      return agent.number < bodies ? name_in(Section::body, agent.number)
                                   : name_in(Section::emitter, agent.number - bodies);
    case Agent::Kind::collider:
      return name_in(Section::collider, agent.number);
    case Agent::Kind::joint:
      return name_in(Section::joint, agent.number);
    case Agent::Kind::tie:
      return name_in(Section::tie, agent.number);
    case Agent::Kind::force:
      return name_in(Section::force, agent.number);
    case Agent::Kind::gravity:
      return "weight";
    case Agent::Kind::damping:
      return "damping";
    case Agent::Kind::pins:
      return "pins";
    case Agent::Kind::hand:
      return "hand";
    case Agent::Kind::liquid:
      return "liquid";
    default:
      return "other";
  }
}

}  // namespace wobble
