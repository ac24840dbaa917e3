#include "verify/src/stability/spectrum.hpp"

#include <Eigen/Eigenvalues>

#include "ghostcell/verify/findings.hpp"

namespace ghostcell::verify {

Spectrum::Spectrum(const Advection& advection) : size_(advection.size) {
  Eigen::MatrixXd matrix(size_, size_);
  for (int column = 0; column < size_; ++column) {
    std::vector<double> unit(size_);
    unit[column] = 1;
    const std::vector<double> rate = advection.rate(unit);
    std::copy(rate.begin(), rate.end(), &matrix(0, column));
  }
  const Eigen::ComplexSchur<Eigen::MatrixXd> schur(matrix, false);
  if (schur.info() != Eigen::Success) throw std::runtime_error("the eigenvalues did not converge");
  triangle_.assign(schur.matrixT().data(), schur.matrixT().data() + matrix.size());
}

std::vector<Complex> Spectrum::eigenvalues() const {
  std::vector<Complex> diagonal(size_);
  for (int i = 0; i < size_; ++i) diagonal[i] = triangle_[i * (size_ + 1)];
  return diagonal;
}

double Spectrum::growth(double courant) const {
  double largest = 0;
  for (const Complex lambda : eigenvalues()) largest = worse(largest, rk3_growth(courant * lambda));
  return largest;
}

// Inverse iteration with (z - T)^H (z - T), two triangular solves at a time.
double Spectrum::epsilon(Complex z) const {
  Eigen::MatrixXcd shifted = -Eigen::Map<const Eigen::MatrixXcd>(triangle_.data(), size_, size_);
  shifted.diagonal().array() += z;
  Eigen::VectorXcd vector = Eigen::VectorXcd::Ones(size_).normalized();
  double estimate = INFINITY;
  for (int iteration = 0; iteration < 100; ++iteration) {
    shifted.adjoint().triangularView<Eigen::Lower>().solveInPlace(vector);
    shifted.triangularView<Eigen::Upper>().solveInPlace(vector);
    const double length = vector.norm();
    if (!std::isfinite(length)) return 0;
    vector *= 1 / length;
    const double previous = std::exchange(estimate, 1 / std::sqrt(length));
    if (previous - estimate < 1e-3 * estimate) break;
  }
  return estimate;
}

}  // namespace ghostcell::verify
