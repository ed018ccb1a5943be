#include "lab/fit/curve_fit.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <numeric>

#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

constexpr int early_iterations = 6;
constexpr int final_iterations = 50;

double root_mean_square(std::span<const double> values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(std::max<std::size_t>(values.size(), 1)));
}

// About its mean. A curve that hardly varies is measured by its size.
double spread_of(const MeasuredCurve& curve) {
  double mean = 0;
  for (const glm::dvec2& point : curve.points) mean += point.y / static_cast<double>(curve.points.size());
  std::vector<double> offsets;
  for (const glm::dvec2& point : curve.points) offsets.push_back(point.y - mean);
  return std::max({root_mean_square(offsets), 1e-3 * std::abs(mean), 1e-9});
}

std::size_t points_until(std::span<const MeasuredCurve> curves, double time) {
  std::size_t count = 0;
  for (const MeasuredCurve& curve : curves)
    count += std::ranges::count_if(curve.points, [&](const glm::dvec2& point) { return point.x <= time; });
  return count;
}

}  // namespace

CurveFit::CurveFit(const Scene& scene, std::vector<MeasuredCurve> curves, std::span<const std::string> paths,
                   int threads)
    : scene_(scene), curves_(std::move(curves)), workers_(threads) {
  if (paths.empty() || paths.size() > most_fitted_keys)
    throw InputError("", fmt::format("choose from 1 to {} keys to fit", most_fitted_keys));
  Simulator simulator(1);
  const Frame start = first_frame(scene, simulator);
  for (const std::string& path : paths) {
    const FreeKey& key = keys_.emplace_back(start, path);
    if (std::ranges::count(keys_, key.path(), &FreeKey::path) > 1)
      throw InputError("vary " + key.path(), "it is given twice");
  }
  double duration = 0;
  for (const MeasuredCurve& curve : curves_) {
    duration = std::max(duration, curve.points.back().x);
    weights_.push_back(1 / spreads_.emplace_back(spread_of(curve)));
  }
  if (duration * start.model().solver.frame_rate > most_fitted_frames)
    throw InputError("", fmt::format("the data last {:g} s, and the limit is {:g} frames; if their times are not in s, "
                                     "give the unit in the header",
                                     duration, most_fitted_frames));
  if (points_until(curves_, duration) <= keys_.size()) throw InputError("", "a fit needs more measurements than keys");
  for (const double share : {1.0 / 32, 1.0 / 8, 1.0 / 2}) {
    if (points_until(curves_, share * duration) >= 4 * (keys_.size() + 1)) stages_.push_back({share * duration});
  }
  stages_.push_back({duration});
  // Each curve's own scatter is known only after a fit.
  if (curves_.size() > 1) stages_.push_back({duration, true});
  errors_.assign(keys_.size(), std::numeric_limits<double>::infinity());
  Table& solver = scene_[Section::solver];
  solver.set("sleep", false);
  if (!solver.gives("quality")) solver.set("quality", "fine");
  begin_stage();
}

std::vector<FreeKey> CurveFit::keys_at(const LeastSquares::Numbers& point) const {
  std::vector<FreeKey> keys = keys_;
  for (std::size_t k = 0; k < point.size(); ++k) keys[k] = keys[k].changed(point[k]);
  return keys;
}

void CurveFit::begin_stage() { trials_.emplace_back(scene_, keys_, curves_, stages_[stage_].duration); }

// Automatic substeps would change with the keys, by jumps that spoil a derivative. So a first run chooses them for all.
void CurveFit::begin_search(const Trial& pilot) {
  if (!pilot.failure().empty()) throw InputError("", "the scene cannot be compared with the data: " + pilot.failure());
  searched_ = scene_;
  if (!scene_[Section::solver].optional_number("substeps"))
    searched_[Section::solver].set("substeps", pilot.substeps());
  if (stages_[stage_].weighs_by_miss) {
    double largest = 0;
    for (std::size_t k = 0; k < curves_.size(); ++k) {
      weights_[k] = 1 / std::max(root_mean_square(pilot.misses()[k]), 1e-4 * spreads_[k]);
      largest = std::max(largest, weights_[k] * spreads_[k]);
    }
    for (double& weight : weights_) weight /= largest;
  }
  // A key that a short stretch says little about must not wander off. A change of 1 costs a hundredth of the misfit.
  const bool early = stages_[stage_].duration < stages_.back().duration;
  restraint_ = 0;
  const LeastSquares::Numbers first = residuals_of(pilot, {});
  if (early) restraint_ = 0.1 * root_mean_square(first) * std::sqrt(static_cast<double>(first.size()));
  search_ = std::make_unique<LeastSquares>(keys_.size(), first.size() + (restraint_ > 0 ? keys_.size() : 0),
                                           early ? early_iterations : final_iterations);
}

LeastSquares::Numbers CurveFit::residuals_of(const Trial& trial, const LeastSquares::Numbers& point) const {
  LeastSquares::Numbers residuals;
  if (!trial.failure().empty()) return residuals;
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    for (const double miss : trial.misses()[k]) residuals.push_back(weights_[k] * miss);
  }
  for (std::size_t k = 0; restraint_ > 0 && k < point.size(); ++k) residuals.push_back(restraint_ * point[k]);
  return residuals;
}

void CurveFit::ask() {
  points_ = search_->ask();
  for (const LeastSquares::Numbers& point : points_)
    trials_.emplace_back(searched_, keys_at(point), curves_, stages_[stage_].duration);
  if (!points_.empty()) return;
  keys_ = keys_at(search_->best());
  ++stage_ < stages_.size() ? begin_stage() : conclude();
  search_.reset();
}

bool CurveFit::step() {
  workers_.for_each_uneven(trials_.size(), [&](std::size_t k) {
    if (!trials_[k].finished()) trials_[k].advance();
  });
  if (trials_.empty() || !std::ranges::all_of(trials_, &Trial::finished)) return !trials_.empty();
  if (!search_) begin_search(trials_[0]);
  for (std::size_t k = 0; k < points_.size(); ++k) {
    if (points_[k] == search_->best() && !trials_[k].failure().empty())
      throw InputError("", "the scene cannot be run at fixed substeps: " + trials_[k].failure());
    search_->tell(points_[k], residuals_of(trials_[k], points_[k]));
  }
  trials_.clear();
  ask();
  return !trials_.empty();
}

void CurveFit::conclude() {
  constexpr double least_effect = 2e-3;    // Of the data's spread. The rounding of the runs gives a tenth of that.
  constexpr double most_inflation = 5000;  // Two keys then have a correlation of 0.9999.
  const std::vector<LeastSquares::Uncertainty> uncertainties = search_->uncertainties();
  std::vector<std::string> alike;
  for (std::size_t k = 0; k < keys_.size(); ++k) {
    if (uncertainties[k].effect < least_effect) {
      warnings_.push_back(fmt::format("the readings hardly depend on {}, so its value is not known", keys_[k].path()));
    } else if (uncertainties[k].inflation > most_inflation) {
      alike.push_back(keys_[k].path());
    } else {
      errors_[k] = keys_[k].slope() * uncertainties[k].standard_error;
    }
  }
  if (!alike.empty())
    warnings_.push_back(
        fmt::format("{} cannot be told apart, since one makes up for a change in another; give one its known value, "
                    "and leave it out",
                    fmt::join(alike, " and ")));
  if (search_->iterations() == final_iterations)
    warnings_.emplace_back("the values were still changing when the fit ended");
  const LeastSquares::Numbers residuals = search_->residuals();
  for (std::size_t k = 0, first = 0; k < curves_.size(); first += curves_[k++].points.size()) {
    misses_.push_back(root_mean_square(std::span(residuals).subspan(first, curves_[k].points.size())) / weights_[k]);
    if (misses_[k] > spreads_[k] / 2)
      warnings_.push_back(
          fmt::format("the best run does not follow \"{}\"; check the scene's start and the units, or try other keys "
                      "or starting values",
                      abridged(curves_[k].channel)));
  }
}

// How many iterations a stage will take is not known, so each counts for half of what is left of it.
double CurveFit::share_done() const {
  double done = 0;
  double all = 0;
  for (std::size_t k = 0; k < stages_.size(); ++k) {
    const double cost = std::max(stages_[k].duration, 1e-9);
    all += cost;
    done += cost * (k < stage_ ? 1 : k == stage_ && search_ ? 1 - std::exp2(-search_->iterations()) : 0);
  }
  return done / all;
}

std::vector<FittedKey> CurveFit::keys() const {
  std::vector<FittedKey> fitted;
  for (const FreeKey& key : keys_at(search_ ? search_->best() : LeastSquares::Numbers()))
    fitted.push_back({key.path(), std::string(key.unit()), key.value(), errors_[fitted.size()]});
  return fitted;
}

void CurveFit::apply(Scene& scene) const {
  for (const FreeKey& key : keys_at(search_ ? search_->best() : LeastSquares::Numbers())) key.apply(scene);
}

}  // namespace wobble
