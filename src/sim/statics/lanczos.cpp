#include "sim/statics/lanczos.h"

#include <Spectra/SymEigsSolver.h>

#include "sim/core/random.h"

namespace wobble {
namespace {

// Spectra needs more dimensions than it takes vectors, so zeros follow the map's own.
struct PaddedMap {
  using Scalar = double;

  Eigen::Index rows() const { return dimensions; }
  Eigen::Index cols() const { return dimensions; }
  void perform_op(const double* from, double* to) const {
    std::copy_n(from, 3 * vector.size(), &vector[0].x);
    map(vector);
    std::fill_n(to, dimensions, 0);
    std::transform(&vector[0].x, &vector[0].x + 3 * vector.size(), to, [&](double value) { return scale * value; });
  }

  const std::function<void(Vectors&)>& map;
  mutable Vectors vector;
  Eigen::Index dimensions;
  double scale = 1;
};

}  // namespace

std::vector<Vectors> largest_eigenvectors(const std::function<void(Vectors&)>& map, std::size_t size, std::size_t count,
                                          std::uint64_t seed) {
  const auto wanted = static_cast<Eigen::Index>(std::min(count, 3 * size));
  const Eigen::Index basis = 2 * wanted + 8;
  PaddedMap padded_map{map, Vectors(size), std::max(static_cast<Eigen::Index>(3 * size), basis + 1)};
  Eigen::VectorXd start(padded_map.dimensions);
  Eigen::VectorXd image(padded_map.dimensions);
  Random random(seed, 0, 0);
  for (double& entry : start) entry = random.centred();
  // Spectra's thresholds suit a map whose norm is about 1.
  padded_map.perform_op(start.data(), image.data());
  padded_map.perform_op(image.normalized().eval().data(), image.data());
  if (!(image.norm() > 0)) return {};
  padded_map.scale = 1 / image.norm();

  Spectra::SymEigsSolver<PaddedMap> solver(padded_map, wanted, basis);
  solver.init(start.data());
  solver.compute(Spectra::SortRule::LargestAlge, 40, 1e-6);
  const Eigen::MatrixXd found = solver.eigenvectors();
  std::vector<Vectors> vectors(found.cols(), Vectors(size));
  for (Eigen::Index k = 0; k < found.cols(); ++k) std::copy_n(found.col(k).data(), 3 * size, &vectors[k][0].x);
  return vectors;
}

}  // namespace wobble
