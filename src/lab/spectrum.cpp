#include "lab/spectrum.h"

#include <bit>
#include <numbers>
#include <unsupported/Eigen/FFT>

namespace wobble {

std::vector<glm::dvec2> spectrum_of(std::span<const glm::dvec2> points) {
  constexpr std::size_t padding = 8;  // Zeros after the points put more frequencies across each peak.
  if (points.size() < 4) return {};
  const auto steps = static_cast<double>(points.size() - 1);
  const auto window = [&](std::size_t k) {
    return std::pow(std::sin(std::numbers::pi * static_cast<double>(k) / steps), 2) / (steps / 2);
  };
  double mean = 0;  // Above the first point, so that a constant leaves no rounding.
  for (std::size_t k = 0; k < points.size(); ++k) mean += window(k) * (points[k].y - points[0].y);
  std::vector<double> samples(padding * std::bit_ceil(points.size()));
  for (std::size_t k = 0; k < points.size(); ++k) samples[k] = window(k) * (points[k].y - points[0].y - mean);
  std::vector<std::complex<double>> transform;
  Eigen::FFT<double>().fwd(transform, samples);

  const double spacing = steps / ((points.back().x - points.front().x) * static_cast<double>(samples.size()));
  std::vector<glm::dvec2> spectrum;
  double peak = 0;
  std::size_t last = 0;
  for (std::size_t k = 0; k <= samples.size() / 2; ++k) {
    const double amplitude = spectrum.emplace_back(spacing * static_cast<double>(k), 2 * std::abs(transform[k])).y;
    peak = std::max(peak, amplitude);
    if (amplitude >= peak / 100) last = k;
  }
  spectrum.resize(std::min(spectrum.size(), last + last / 2 + 1));
  return spectrum;
}

}  // namespace wobble
