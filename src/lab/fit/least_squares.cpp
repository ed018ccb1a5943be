#include "lab/fit/least_squares.h"

#include <array>
#include <map>
#include <unsupported/Eigen/LevenbergMarquardt>
#include <utility>

namespace wobble {
namespace {

using Numbers = LeastSquares::Numbers;

// Returning -1 stops the minimiser.
struct KnownResiduals : Eigen::DenseFunctor<double> {
  using DenseFunctor::DenseFunctor;

  const Numbers* at(const InputType& point) {
    const Numbers key(point.begin(), point.end());
    if (const auto found = known.find(key); found != known.end()) return &found->second;
    wanted.push_back(key);
    return nullptr;
  }

  Eigen::Map<const ValueType> as_vector(const Numbers& residuals) const { return {residuals.data(), values()}; }

  int operator()(const InputType& point, ValueType& residuals) {
    constexpr double least_step = 1e-6;  // Single precision tells no less apart.
    const Numbers* found = centre.size() > 0 && (point - centre).norm() < least_step ? nullptr : at(point);
    if (found == nullptr) return -1;
    residuals = found->empty() ? ValueType::Constant(values(), 1e100).eval() : as_vector(*found).eval();
    return 0;
  }

  // By central differences, or to one side where the other is not allowed. The step is far above the runs' rounding.
  int df(const InputType& point, JacobianType& result) {
    constexpr double step = 2e-3;
    centre = point;
    jacobian.setZero(values(), inputs());
    for (int k = 0; k < inputs(); ++k) {
      std::array sides{at(point - step * InputType::Unit(inputs(), k)),
                       at(point + step * InputType::Unit(inputs(), k))};
      if (!wanted.empty()) continue;
      const double width = sides[0]->empty() || sides[1]->empty() ? step : 2 * step;
      for (const Numbers*& side : sides) side = side->empty() ? at(point) : side;
      jacobian.col(k) = (as_vector(*sides[1]) - as_vector(*sides[0])) / width;
    }
    result = jacobian;
    return wanted.empty() ? 0 : -1;
  }

  std::map<Numbers, Numbers> known;
  std::vector<Numbers> wanted;
  InputType centre;
  JacobianType jacobian;
};

using Minimiser = Eigen::LevenbergMarquardt<KnownResiduals>;

}  // namespace

struct LeastSquares::Parts {
  KnownResiduals problem;
  Eigen::VectorXd point;
  int most_iterations;
  std::unique_ptr<Minimiser> minimiser;
  int iterations = -1;  // Until it has been started.
  bool finished = false;
};

LeastSquares::LeastSquares(std::size_t unknowns, std::size_t residuals, int most_iterations)
    : parts_(std::make_unique<Parts>(Parts{{static_cast<int>(unknowns), static_cast<int>(residuals)},
                                           Eigen::VectorXd::Zero(static_cast<int>(unknowns)),
                                           most_iterations})) {
  Minimiser& minimiser = *(parts_->minimiser = std::make_unique<Minimiser>(parts_->problem));
  minimiser.setExternalScaling(true);
  minimiser.diag().setOnes(parts_->point.size());
  minimiser.setFactor(0.5);  // The first step's greatest length.
  minimiser.setFtol(1e-5);
}

LeastSquares::~LeastSquares() = default;

// An iteration is tried on a copy of the minimiser, until all of its points are known.
std::vector<Numbers> LeastSquares::ask() {
  auto& [problem, point, most_iterations, minimiser, iterations, finished] = *parts_;
  while (!finished) {
    auto trial = std::make_unique<Minimiser>(*minimiser);
    const auto status = iterations < 0 ? trial->minimizeInit(point) : trial->minimizeOneStep(point);
    if (!problem.wanted.empty()) break;
    minimiser = std::move(trial);
    ++iterations;
    finished = iterations > 0 && (status != Eigen::LevenbergMarquardtSpace::Running || iterations == most_iterations);
    std::erase_if(problem.known, [kept = best()](const auto& entry) { return entry.first != kept; });
  }
  return std::exchange(problem.wanted, {});
}

void LeastSquares::tell(const Numbers& point, Numbers residuals) {
  parts_->problem.known[point] = std::move(residuals);
}

int LeastSquares::iterations() const { return std::max(parts_->iterations, 0); }

Numbers LeastSquares::best() const { return {parts_->point.begin(), parts_->point.end()}; }

Numbers LeastSquares::residuals() const { return parts_->problem.known.at(best()); }

// The covariance is s² (JᵀJ)⁻¹, where s² is the residuals' sum of squares over the degrees of freedom.
std::vector<LeastSquares::Uncertainty> LeastSquares::uncertainties() const {
  const KnownResiduals& problem = parts_->problem;
  const double variance = problem.as_vector(residuals()).squaredNorm() / (problem.values() - problem.inputs());
  const auto length_of = [&](int k) { return std::max(problem.jacobian.col(k).norm(), 1e-100); };
  Eigen::MatrixXd correlations(problem.inputs(), problem.inputs());
  for (int i = 0; i < problem.inputs(); ++i) {
    for (int j = 0; j < problem.inputs(); ++j)
      correlations(i, j) =
          i == j ? 1 + 1e-10 : problem.jacobian.col(i).dot(problem.jacobian.col(j)) / (length_of(i) * length_of(j));
  }
  const KnownResiduals::QRSolver factors(correlations);
  std::vector<Uncertainty> all;
  for (int k = 0; k < problem.inputs(); ++k) {
    const Eigen::VectorXd column = factors.solve(Eigen::VectorXd(Eigen::VectorXd::Unit(problem.inputs(), k)));
    all.push_back(
        {std::sqrt(variance * column[k]) / length_of(k), length_of(k) / std::sqrt(problem.values()), column[k]});
  }
  return all;
}

}  // namespace wobble
