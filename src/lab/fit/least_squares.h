// Levenberg and Marquardt's method, for residuals that take long to find: it asks for points, and is told their
// residuals. Only the source file sees Eigen.
#pragma once

#include <memory>
#include <vector>

namespace wobble {

class LeastSquares {
 public:
  using Numbers = std::vector<double>;

  // It starts at zero. A change of 1 in an unknown should be a large one. There are more residuals than unknowns.
  LeastSquares(std::size_t unknowns, std::size_t residuals, int most_iterations);
  ~LeastSquares();
  LeastSquares(const LeastSquares&) = delete;
  LeastSquares& operator=(const LeastSquares&) = delete;

  // Empty once it has finished.
  std::vector<Numbers> ask();
  // No residuals mean that the point is not allowed.
  void tell(const Numbers& point, Numbers residuals);

  int iterations() const;
  Numbers best() const;

  struct Uncertainty {
    double standard_error;
    double effect;     // The root mean square of the residuals' derivatives.
    double inflation;  // Of its variance, by the other unknowns' likeness to it. At least 1.
  };
  // These two need it to have finished.
  Numbers residuals() const;
  std::vector<Uncertainty> uncertainties() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace wobble
